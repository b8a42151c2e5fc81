"""A report in pages: the PDF and its preview."""

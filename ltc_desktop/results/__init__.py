"""The pane of results: tabs, headline figures, and a chart or a table."""

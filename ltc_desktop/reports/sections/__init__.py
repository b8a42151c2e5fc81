"""The sections of a report, each made from the outcomes of the analyses."""

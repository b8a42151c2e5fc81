"""From survey records and observed tables to assumptions."""

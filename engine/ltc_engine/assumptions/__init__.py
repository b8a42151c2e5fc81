"""What a model assumes: declarations, tables, validation, and tables as arrays."""

"""Editable grids for tables and settings, with Excel's habits."""

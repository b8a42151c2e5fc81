"""Lengths of stay, from records of admissions and discharges."""

"""Observed transitions, counted from the waves of a survey."""

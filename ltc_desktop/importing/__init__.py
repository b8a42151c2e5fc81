"""Importing in the window: the dialog, and the commands that lead to it."""

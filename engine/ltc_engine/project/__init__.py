"""A project: its scenario tree, the edits that change it, and its file."""

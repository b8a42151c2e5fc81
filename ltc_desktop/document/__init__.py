"""The open project, its undo history and its results. No widgets."""

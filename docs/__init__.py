"""The manual, shipped with the application as its offline help."""

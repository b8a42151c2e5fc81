"""Example projects and published figures, shipped with the application."""

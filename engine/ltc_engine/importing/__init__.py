"""Reading assumption tables from users' files."""

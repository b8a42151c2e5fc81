"""How sure a result is, what moves it, and why it changes."""

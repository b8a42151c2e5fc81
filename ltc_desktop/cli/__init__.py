"""The `ltc` command. It needs no display and imports no Qt."""

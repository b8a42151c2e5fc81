"""The scenario tree and what goes with it."""

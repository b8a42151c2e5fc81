"""One-year probabilities of moving between states, from whichever basis a project uses."""

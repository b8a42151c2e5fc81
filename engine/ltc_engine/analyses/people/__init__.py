"""What the analyses share about people: who survives, in which state, and how many there are."""

"""Small building blocks that know nothing of projects or results."""

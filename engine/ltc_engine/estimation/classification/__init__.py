"""From survey answers to states, by rules that the user can edit."""

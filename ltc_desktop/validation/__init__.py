"""The examples beside the figures that their papers print."""

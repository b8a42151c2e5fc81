"""The dialogs that estimate assumptions from data."""

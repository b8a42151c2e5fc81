"""Long-term care insurance: premiums, reserves, and what a policy does to private cost."""

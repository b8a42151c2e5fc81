"""The `intensities` basis, fitted to panel records by maximum likelihood."""

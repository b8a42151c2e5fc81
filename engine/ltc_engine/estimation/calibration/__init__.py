"""The laws' parameters, fitted to prevalence."""

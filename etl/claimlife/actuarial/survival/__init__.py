"""Survival analysis of how long claims stay open, in whole days since injury."""

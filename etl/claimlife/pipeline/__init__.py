"""The stages of a refresh, and its records."""

"""A record of the life tables that a refresh used, and of how built tables were made."""

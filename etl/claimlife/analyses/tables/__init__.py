"""A record of the life tables that a refresh used, and of how built tables were made."""

from claimlife.analyses.tables.record import record_tables

STEPS = (record_tables,)

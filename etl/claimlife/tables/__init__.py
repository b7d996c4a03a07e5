"""Naming, reading, building and exporting life tables."""

from claimlife.tables.naming import load_table
from claimlife.tables.standard import STANDARD_TABLES, standard_table

__all__ = ["STANDARD_TABLES", "load_table", "standard_table"]

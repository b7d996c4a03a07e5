"""Naming, reading, building and exporting life tables."""

from claimlife.tables.naming import Library, input_files, is_fitted, load_table
from claimlife.tables.standard import STANDARD_TABLES, standard_table

__all__ = ["STANDARD_TABLES", "Library", "input_files", "is_fitted", "load_table", "standard_table"]

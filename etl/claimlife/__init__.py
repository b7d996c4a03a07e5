"""A SQL warehouse and ETL pipeline for workers' compensation actuaries."""

__version__ = "1.0.0"

"""A SQL warehouse and ETL pipeline for workers' compensation actuaries."""

"""The DuckDB file: its catalog, connections, dbt, the lock and the swap."""

"""What leaves the warehouse: text, the report, exports and PostgreSQL."""

"""Life tables, and deaths measured against them."""

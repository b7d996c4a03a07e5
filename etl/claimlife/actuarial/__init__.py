"""Pure mathematics on arrays and frames: no SQL, files or settings."""

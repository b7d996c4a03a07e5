"""Post-processors: each reads marts, calls `actuarial`, and writes results."""

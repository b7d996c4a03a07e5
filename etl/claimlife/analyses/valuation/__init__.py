"""Reserves for open claims on each basis, how they moved, and how earlier ones turned out."""

"""Smooth rates from observed deaths: by a law, a multiple of a table, or Whittaker-Henderson."""

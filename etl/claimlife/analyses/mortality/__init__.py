"""The mortality study: actual against expected deaths, then graduated rates."""

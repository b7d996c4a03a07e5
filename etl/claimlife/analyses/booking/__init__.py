"""Booked and kept valuations, and the roll-forward from one of them to the present estimate."""

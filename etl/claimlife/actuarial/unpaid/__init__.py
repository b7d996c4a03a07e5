"""What claims have yet to pay, learned from how the same book's claims have paid so far."""

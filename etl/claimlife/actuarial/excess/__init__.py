"""What excess cover is expected to pay of each occurrence, over all outcomes, and when."""

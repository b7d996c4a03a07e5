"""Excess cover: each occurrence's retention and limit, and what of the estimate lies above them."""

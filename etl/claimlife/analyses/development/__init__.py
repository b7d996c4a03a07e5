"""The triangle methods beside the claim-level estimate, and the range of the whole estimate."""

"""The triangle methods beside the claim-level estimate, and the range of the whole estimate."""

from claimlife.analyses.development.comparison import compare_with_triangles
from claimlife.analyses.development.whole_range import write_range

__all__ = ["compare_with_triangles", "write_range"]

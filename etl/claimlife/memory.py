"""Handing freed memory back to the system.

NumPy, Arrow and DuckDB each keep what they have freed, and cannot use what another keeps.
"""

import ctypes
import sys

import pyarrow as pa


def return_free_memory() -> None:
    pa.default_memory_pool().release_unused()
    # Only the GNU C library has this.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)

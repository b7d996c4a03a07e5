"""Python's garbage collector, which spends seconds on objects that are there to stay."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS = 200_000


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """For importing libraries and running dbt. Around analyses, large frames would linger."""
    before = gc.get_threshold()
    gc.set_threshold(before[0] and max(before[0], _ALLOCATIONS), *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)


@contextmanager
def sparing_what_exists() -> Iterator[None]:
    """Once libraries are imported, so that no later collection walks through them."""
    was_frozen = gc.get_freeze_count()
    gc.freeze()
    try:
        yield
    finally:
        if not was_frozen:
            gc.unfreeze()

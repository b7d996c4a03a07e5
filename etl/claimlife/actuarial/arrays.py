"""The array types that the mathematics takes and returns, and their guarded division."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def divide_or(
    top: ArrayLike, bottom: ArrayLike, otherwise: ArrayLike, *, where: ArrayLike | None = None
) -> FloatArray:
    """`top / bottom` where `bottom` is positive, or `where` if given, and `otherwise` elsewhere.

    >>> bottom = np.array([4.0, 0.0, -2.0])
    >>> divide_or(1, bottom, 9).tolist(), divide_or(1, bottom, 9, where=bottom != 0).tolist()
    ([0.25, 9.0, 9.0], [0.25, 9.0, -0.5])
    """
    top, bottom = np.asarray(top), np.asarray(bottom)
    result = np.full(np.broadcast_shapes(top.shape, bottom.shape), otherwise, dtype=np.float64)
    np.divide(top, bottom, out=result, where=bottom > 0 if where is None else np.asarray(where))
    return result

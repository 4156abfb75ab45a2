"""Array types. They stand apart from the compiler, which takes a while to load."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Places = NDArray[np.uint32]  # indices for hot loops: unsigned ones need no test for wrap-around
Singles = NDArray[np.float32]

_CACHE_LINE = 64  # bytes


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    """A copy that starts on a cache line. A vector that straddles two of them loads slowly."""
    room = np.empty(array.nbytes + _CACHE_LINE, dtype=np.uint8)
    start = -room.ctypes.data % _CACHE_LINE
    copy = room[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy

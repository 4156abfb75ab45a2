"""Cholesky's factorisation of a variable band, in blocks of 8 × 8.

A panel is eight columns, stored one after another from the row of its first diagonal entry down to its
`height`, a multiple of 8. LAPACK makes a call for each column of a band this narrow, and takes eight times as long.
"""

import numpy as np
from numba.core.codegen import get_host_cpu_features

from .arrays import Floats, Ints, Singles
from .compiled import compiled, compiled_leaf
from .lanes import Lanes, lane, load8, store, totals

# As many as fit the processor's registers. The factor is the same either way.
_COLUMNS_AT_ONCE = 8 if "+avx512f" in get_host_cpu_features() else 4
_IDENTITY, _BELOW_THE_DIAGONAL = np.eye(8).ravel(), np.triu(np.ones((8, 8)), 1).ravel()  # column by column


def panel_heights(rows: Ints, columns: Ints, count: int) -> Ints:
    """For a lower triangle with these entries, and with what its factor fills in."""
    last = np.arange(-(-count // 8))
    np.maximum.at(last, columns // 8, rows // 8)
    return 8 * (np.maximum.accumulate(last) - np.arange(len(last)) + 1)


def column_offsets(starts: Ints, heights: Ints) -> Ints:
    """An entry is stored at its column's offset plus its row."""
    panels, within = np.divmod(np.arange(8 * len(heights)), 8)
    return np.asarray(starts[panels] + within * heights[panels] - 8 * panels)


@compiled_leaf
def factorise(values: Floats, starts: Ints, heights: Ints, factor: Singles) -> bool:
    """Uses up the values. False if the matrix is not positive definite.

    The `factor` has the inverse of each diagonal block. It is in single precision, like the solves, since it serves
    only to precondition.
    """
    first = 0
    for p in range(len(heights)):
        while heights[first] <= 8 * (p - first):
            first += 1
        for row in range(0, heights[p], 8):
            for column in range(0, 8, _COLUMNS_AT_ONCE):
                _take_off_earlier_panels(values, starts, heights, first, p, row, column)
        if not _finish_panel(values, starts[p], heights[p], factor):
            return False
    return True


@compiled_leaf
def _take_off_earlier_panels(
    values: Floats, starts: Ints, heights: Ints, first: int, p: int, row: int, column: int
) -> None:
    """From eight rows of some columns of panel `p`."""
    height = heights[p]
    to = starts[p] + column * height + row
    a0, a1 = load8(values, to), load8(values, to + height)
    a2, a3 = load8(values, to + 2 * height), load8(values, to + 3 * height)
    a4 = a5 = a6 = a7 = a0
    if _COLUMNS_AT_ONCE == 8:
        a4, a5 = load8(values, to + 4 * height), load8(values, to + 5 * height)
        a6, a7 = load8(values, to + 6 * height), load8(values, to + 7 * height)
    for q in range(p - 1, first - 1, -1):
        top, stride = starts[np.uint64(q)] + 8 * (p - q), heights[np.uint64(q)]  # unsigned: no test for wrap-around
        if stride <= 8 * (p - q) + row:
            break
        for _ in range(8):
            f, v = np.uint64(top + column), load8(values, top + row)
            a0, a1 = a0 - values[f] * v, a1 - values[f + np.uint64(1)] * v
            a2, a3 = a2 - values[f + np.uint64(2)] * v, a3 - values[f + np.uint64(3)] * v
            if _COLUMNS_AT_ONCE == 8:
                a4, a5 = a4 - values[f + np.uint64(4)] * v, a5 - values[f + np.uint64(5)] * v
                a6, a7 = a6 - values[f + np.uint64(6)] * v, a7 - values[f + np.uint64(7)] * v
            top += stride
    for k, own in enumerate((a0, a1, a2, a3, a4, a5, a6, a7)):
        if k < _COLUMNS_AT_ONCE:
            store(values, to + k * height, own)


@compiled_leaf
def _finish_panel(values: Floats, at: int, height: int, factor: Singles) -> bool:
    """Its diagonal block L is factorised, with inverse diagonal entries, and the blocks below are divided by Lᵀ."""
    for k in range(8):
        own = at + k * height
        column = load8(values, own)
        for m in range(k):
            column = column - values[np.uint64(at + m * height + k)] * load8(values, at + m * height)
        if not lane(column, k) > 0.0:
            return False
        scale = 1.0 / np.sqrt(lane(column, k))
        store(values, own, scale * column * load8(_BELOW_THE_DIAGONAL, 8 * k) + scale * load8(_IDENTITY, 8 * k))
    for k in range(8):
        for row in range(8, height, 8):
            column = load8(values, at + k * height + row)
            for m in range(k):
                column = column - values[np.uint64(at + m * height + k)] * load8(values, at + m * height + row)
            column = values[np.uint64(at + k * height + k)] * column
            store(values, at + k * height + row, column)
            store(factor, at + k * height + row, column)
    # No later panel reads this block, so L⁻¹ takes its place, from the last column back.
    for k in range(7, -1, -1):
        own, column = load8(values, at + k * height), load8(_IDENTITY, 8 * k)
        for m in range(k + 1, 8):
            column = column - values[np.uint64(at + k * height + m)] * load8(values, at + m * height)
        store(values, at + k * height, lane(own, k) * column)
        store(factor, at + k * height, lane(own, k) * column)
    return True


@compiled
def solve(factor: Singles, starts: Ints, heights: Ints, forces: Floats) -> Floats:
    x = np.zeros(8 * len(heights), np.float32)
    for i in range(len(forces)):
        x[i] = forces[i]
    for p in range(len(heights)):
        at, height, first = starts[p], heights[p], 8 * p
        store(x, first, _times(factor, at, height, x, first))
        for row in range(8, height, 8):
            store(x, first + row, load8(x, first + row) - _times(factor, at + row, height, x, first))
    for p in range(len(heights) - 1, -1, -1):
        at, height, first = starts[p], heights[p], 8 * p
        store(x, first, load8(x, first) - _transposed_times(factor, at, height, x, first, 8, height))
        store(x, first, _transposed_times(factor, at, height, x, first, 0, 8))
    return x[: len(forces)].astype(np.float64)


@compiled_leaf
def _times(factor: Singles, at: int, height: int, x: Singles, first: int) -> Lanes:
    """A block times the eight entries of `x` from `first` on."""
    even = odd = 0.0 * load8(x, first)
    for k in range(0, 8, 2):
        even = even + x[np.uint64(first + k)] * load8(factor, at + k * height)
        odd = odd + x[np.uint64(first + k + 1)] * load8(factor, at + (k + 1) * height)
    return even + odd


@compiled_leaf
def _transposed_times(factor: Singles, at: int, height: int, x: Singles, first: int, start: int, stop: int) -> Lanes:
    """Each column of a panel times `x`, over these of its rows."""
    a0 = a1 = a2 = a3 = a4 = a5 = a6 = a7 = 0.0 * load8(factor, at)
    for row in range(stop - 8, start - 8, -8):  # upwards: the rows that were solved last are needed last
        v, own = load8(x, first + row), at + row
        a0, a1 = a0 + v * load8(factor, own), a1 + v * load8(factor, own + height)
        a2, a3 = a2 + v * load8(factor, own + 2 * height), a3 + v * load8(factor, own + 3 * height)
        a4, a5 = a4 + v * load8(factor, own + 4 * height), a5 + v * load8(factor, own + 5 * height)
        a6, a7 = a6 + v * load8(factor, own + 6 * height), a7 + v * load8(factor, own + 7 * height)
    return totals((a0, a1, a2, a3, a4, a5, a6, a7))

"""Cholesky's factorisation of a variable band, in blocks of 8 × 8.

A panel is eight columns, stored one after another from the row of its first diagonal entry down to its
`height`, a multiple of 8. LAPACK makes a call for each column of a band this narrow, and takes eight times as long.
"""

import numpy as np

from .arrays import Floats, Ints, Singles
from .compiled import compiled
from .lanes import load8, store, total


def panel_heights(rows: Ints, columns: Ints, count: int) -> Ints:
    """For a lower triangle with these entries, and with what its factor fills in."""
    last = np.arange(-(-count // 8))
    np.maximum.at(last, columns // 8, rows // 8)
    return 8 * (np.maximum.accumulate(last) - np.arange(len(last)) + 1)


def column_offsets(starts: Ints, heights: Ints) -> Ints:
    """An entry is stored at its column's offset plus its row."""
    panels, within = np.divmod(np.arange(8 * len(heights)), 8)
    return np.asarray(starts[panels] + within * heights[panels] - 8 * panels)


@compiled
def factorise(values: Floats, starts: Ints, heights: Ints, factor: Singles) -> bool:
    """Uses up the values. False if the matrix is not positive definite.

    The `factor` has the inverse of each diagonal entry. It is rounded to single precision, since a solve spends its
    time on fetching it from memory, and serves only to precondition.
    """
    first = 0
    for p in range(len(heights)):
        at, height = starts[p], heights[p]
        for row in range(0, height, 8):
            while row == 0 and heights[first] <= 8 * (p - first):
                first += 1
            to = at + row
            a0, a1 = load8(values, to), load8(values, to + height)
            a2, a3 = load8(values, to + 2 * height), load8(values, to + 3 * height)
            a4, a5 = load8(values, to + 4 * height), load8(values, to + 5 * height)
            a6, a7 = load8(values, to + 6 * height), load8(values, to + 7 * height)
            for q in range(p - 1, first - 1, -1):
                if heights[q] <= 8 * (p - q) + row:
                    break
                for k in range(8):
                    top = starts[q] + k * heights[q] + 8 * (p - q)
                    # Unsigned indices spare the test for wrap-around.
                    f, v = np.uint64(top), load8(values, top + row)
                    a0, a1 = a0 - values[f] * v, a1 - values[f + np.uint64(1)] * v
                    a2, a3 = a2 - values[f + np.uint64(2)] * v, a3 - values[f + np.uint64(3)] * v
                    a4, a5 = a4 - values[f + np.uint64(4)] * v, a5 - values[f + np.uint64(5)] * v
                    a6, a7 = a6 - values[f + np.uint64(6)] * v, a7 - values[f + np.uint64(7)] * v
            for k, column in enumerate((a0, a1, a2, a3, a4, a5, a6, a7)):
                store(values, to + k * height, column)
        for k in range(8):
            own = at + k * height
            if not values[own + k] > 0.0:
                return False
            scale = 1.0 / np.sqrt(values[own + k])
            for row in range(0, height, 8):
                store(values, own + row, scale * load8(values, own + row))
            for m in range(k + 1, 8):
                share, other = values[own + m], at + m * height
                for row in range(0, height, 8):
                    store(values, other + row, load8(values, other + row) - share * load8(values, own + row))
            values[own : own + k] = 0.0  # above the diagonal, where waste would grow until it overflowed
            values[own + k] = scale
        for i in range(np.uint64(at), np.uint64(at + 8 * height)):
            factor[i] = values[i]
    return True


@compiled
def solve(values: Singles, starts: Ints, heights: Ints, forces: Floats) -> Floats:
    x = np.zeros(8 * len(heights))
    for i in range(len(forces)):
        x[i] = forces[i]
    for p in range(len(heights)):
        at, height, first = starts[p], heights[p], 8 * p
        for k in range(8):
            rest = x[np.uint64(first + k)]
            for m in range(k):
                rest -= values[np.uint64(at + m * height + k)] * x[np.uint64(first + m)]
            x[np.uint64(first + k)] = rest * values[np.uint64(at + k * height + k)]
        for row in range(8, height, 8):
            below = load8(x, first + row)
            for k in range(8):
                below = below - x[np.uint64(first + k)] * load8(values, at + k * height + row)
            store(x, first + row, below)
    for p in range(len(heights) - 1, -1, -1):
        at, height, first = starts[p], heights[p], 8 * p
        for k in range(8):
            known = 0.0 * load8(values, at)
            for row in range(height - 8, 0, -8):
                known = known + load8(values, at + k * height + row) * load8(x, first + row)
            x[np.uint64(first + k)] -= total(known)
        for k in range(7, -1, -1):
            rest = x[np.uint64(first + k)]
            for m in range(7, k, -1):
                rest -= values[np.uint64(at + k * height + m)] * x[np.uint64(first + m)]
            x[np.uint64(first + k)] = rest * values[np.uint64(at + k * height + k)]
    return x[: len(forces)]

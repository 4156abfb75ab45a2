"""Where the entries of the stiffness matrix are stored, and its factor: a band, or sparse where that is wide."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from . import banded
from .arrays import Floats, Ints, Places, aligned
from .compiled import compiled

WIDEST_BAND = 700  # mean rows below the diagonal; beyond it the sparse factor is smaller and no slower


class Layout:
    """`places[g][k, i, j]` is where entry (i, j) of the k-th matrix of group g goes among the stored values.

    Only one of (i, j) and (j, i) is to be added. Entries of fixed unknowns go to a last, waste value. A matrix
    with fewer unknowns than others of its group is padded with −1, and has no places there.
    """

    def __init__(self, groups: Sequence[Ints | Places], count: int, fixed: Ints) -> None:
        self.count = count
        free = np.append(np.arange(count), -1)
        free[fixed] = -1
        unknowns = [free[group] for group in groups]
        highest = np.concatenate([each.max(axis=1, initial=0) for each in unknowns])
        lowest = np.concatenate([np.where(each < 0, count - 1, each).min(axis=1, initial=count) for each in unknowns])
        self._heights = banded.panel_heights(highest, lowest, count)
        self.is_band = bool(self._heights.mean() <= WIDEST_BAND)
        if self.is_band:
            self._starts = np.concatenate([[0], np.cumsum(8 * self._heights)])
            self.size, fixed = int(self._starts[-1]), np.append(fixed, np.arange(count, 8 * len(self._heights)))
            self._factor = aligned(np.empty(self.size, dtype=np.float32))
            offsets, self._keys = banded.column_offsets(self._starts, self._heights), np.empty(0, dtype=np.int64)
        else:
            offsets = count * np.arange(count)
            self._keys = np.unique(np.concatenate([offsets + np.arange(count), *(_keys(u, count) for u in unknowns)]))
            self.size = len(self._keys)
        self.places = [
            _places(own, (group >= 0).sum(axis=1), offsets, self._keys, self.size)
            for own, group in zip(unknowns, groups, strict=True)
        ]
        self._held = offsets[fixed] + fixed if self.is_band else np.searchsorted(self._keys, offsets[fixed] + fixed)

    def empty(self) -> Floats:
        """The values of a matrix that holds the fixed unknowns and nothing else."""
        values = aligned(np.zeros(self.size + 1))
        values[self._held] = 1.0
        return values

    def factorise(self, values: Floats) -> Callable[[Floats], Floats]:
        """Uses up the values, and returns the function that solves."""
        if self.is_band:
            if not banded.factorise(values, self._starts, self._heights, self._factor):
                raise np.linalg.LinAlgError("the stiffness matrix is not positive definite")
            return partial(banded.solve, self._factor, self._starts, self._heights)

        from scipy import sparse
        from scipy.sparse.linalg import splu

        lower = sparse.csc_array((values[:-1], np.divmod(self._keys, self.count)[::-1]), (self.count, self.count))
        try:
            whole = sparse.csc_array(lower + sparse.tril(lower, -1).T)
            return splu(whole, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve
        except RuntimeError as error:
            raise np.linalg.LinAlgError("the stiffness matrix is singular") from error


def _keys(unknowns: Ints, count: int) -> Ints:
    """Of the entries on and below the diagonal, counted column by column."""
    i, j = np.tril_indices(unknowns.shape[1])
    rows, columns = np.maximum(unknowns[:, i], unknowns[:, j]), np.minimum(unknowns[:, i], unknowns[:, j])
    return np.asarray((columns * count + rows)[columns >= 0])


@compiled
def _places(unknowns: Ints, sizes: Ints, offsets: Ints, keys: Ints, waste: int) -> Places:
    """An entry stands at its column's offset plus its row; or, if there are `keys`, where that is among them."""
    places = np.empty((len(unknowns), unknowns.shape[1], unknowns.shape[1]), np.uint32)
    for k in range(len(unknowns)):
        for i in range(sizes[k]):
            for j in range(i + 1):
                row, column = max(unknowns[k, i], unknowns[k, j]), min(unknowns[k, i], unknowns[k, j])
                place = offsets[column] + row
                if len(keys):
                    place = np.searchsorted(keys, place)
                places[k, i, j] = places[k, j, i] = waste if column < 0 else place
    return places

"""Load effects and capacities along a girder at mean values: the first thing that an engineer checks."""

from collections.abc import Iterable, Sequence

import numpy as np

from soffit.cases.girder.girder import BESIDE, DIVISIONS, Girder
from soffit.cases.girder.influence import MOMENT, SHEAR
from soffit.cases.modes import flexure, shear
from soffit.cases.modes.resistance import nominal
from soffit.fem.arrays import Floats

from .results import Station


def _bending_capacity(girder: Girder, numbers: np.ndarray, sign: int) -> Floats:
    """With its laminates or without, whichever is more."""
    face = flexure.Face(girder.section_at(girder.stations[:, numbers]), numbers, sign)
    ways = (face.check(working).resistance for working in flexure.working_laminates(girder))
    return np.fmax(np.fmax.reduce(np.broadcast_arrays(*ways)), 0.0)


def listed(girder: Girder) -> np.ndarray:
    """The numbers of the stations at every twentieth of each span, and wherever something changes."""

    def lie_on(divisions: int) -> np.ndarray:
        return np.asarray(np.abs(girder.stations.T - girder.statics.grid(divisions)).min(axis=1) < 0.1 * BESIDE)

    return np.flatnonzero(lie_on(20) | ~lie_on(DIVISIONS))


def stations(girder: Girder) -> tuple[Station, ...]:
    numbers = listed(girder)
    rising, falling = shear.resistance(girder, numbers).ways[0]
    shear_capacity = np.where(nominal(rising) <= nominal(falling), rising.resistance, falling.resistance)
    sagging, hogging = (_bending_capacity(girder, numbers, sign) for sign in (1, -1))
    return with_capacities(girder, girder.stations[:, numbers], sagging, hogging, shear_capacity)


def with_capacities(
    girder: Girder, x: Floats, sagging: Floats, hogging: Floats, shear_capacity: Floats
) -> tuple[Station, ...]:
    """Where a value jumps, each side has a row."""
    live = girder.live
    moments = girder.permanent(x), live.extreme(x, MOMENT, 1), -live.extreme(x, MOMENT, -1)
    moments_and_capacities = (*moments, sagging, hogging)
    shears = girder.permanent(x, SHEAR), live.extreme(x, SHEAR, 1), -live.extreme(x, SHEAR, -1)
    columns = x / 1e3, *(each / 1e6 for each in moments_and_capacities), *(e / 1e3 for e in (*shears, shear_capacity))
    table = np.vstack(np.broadcast_arrays(*columns)).T
    table = np.column_stack([table[:, 0].round(6), table[:, 1:].round(3)]) + 0.0
    return tuple(Station(*row) for row in without_repeats(table.tolist()))


def without_repeats(rows: Iterable[Sequence[float]]) -> list[tuple[float, ...]]:
    """Each row starts with its position. A second one there stays only if it shows a jump."""
    kept: list[tuple[float, ...]] = []
    for row in rows:
        if not (kept and row[0] == kept[-1][0] and np.allclose(row, kept[-1], 2e-3, 0.003)):
            kept.append(tuple(row))
    return kept

"""What is known of a failure mode, and what the modes share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Floats, Ints

from .resistance import Resistance

Watched = Ints | None  # the numbers of the stations to check; None for all


@dataclass(frozen=True)
class Mode:
    name: str
    group: str  # of `analysis.modes`
    applies: Callable[[Case], bool]  # whether the girder can fail in this way at all
    resistance: Callable[[Girder, Watched], Resistance]
    rule: Callable[[Case], str]  # in words, with its source
    laminate_helps: bool = False
    follows_hinges: bool = False  # its forces change as a continuous girder's moments redistribute


def picked(x: Floats, watched: Watched, first: int = 0) -> tuple[Ints, Floats]:
    """The numbers and places of those of some stations that are watched. They are numbered from `first`."""
    if watched is None:
        return first + np.arange(x.shape[1]), x
    numbers = watched[(watched >= first) & (watched < first + x.shape[1])]
    return numbers, x[:, numbers - first]


def crossing(surplus: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Where a falling function passes zero between two bounds, or else the nearer bound.

    By false position, with the correction of Anderson and Björck (1973).
    """
    above, below = np.maximum(surplus(low), 0.0), np.minimum(surplus(high), 0.0)
    settled, tolerance = (above == 0.0) | (below == 0.0), 1e-9 * (high - low)
    kept, kept_value, last, last_value = low, above, high, below
    found = np.where(above == 0.0, low, high)
    for _ in range(60):
        trial = last - last_value * (last - kept) / np.where(settled, 1.0, last_value - kept_value)
        trial = np.where(settled, found, trial)
        settled, found = settled | ~(np.abs(trial - found) > tolerance), trial
        if settled.all():
            break
        value = surplus(trial)
        same_side, damping = value * last_value > 0.0, 1.0 - value / np.where(last_value == 0.0, 1.0, last_value)
        kept_value = np.where(same_side, kept_value * np.where(damping > 0.0, damping, 0.5), last_value)
        kept, last, last_value = np.where(same_side, kept, last), trial, value
        settled = settled | (value == 0.0)
    return found

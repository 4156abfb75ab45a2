"""Moves the displacements along one direction, as far as the energy falls. The jumps follow, segment by segment."""

from typing import NamedTuple

import numpy as np

from . import tractions
from .arrays import Floats
from .compiled import compiled_exactly
from .condensing import Linearisation, Transfer, condensed, jump_forces
from .structure import Parts, internal_forces
from .unzipping import unzip
from .vectors import add, dot

_MOST_TRIALS = 8
_FLAT_ENOUGH = 0.8  # of the energy's slope at the start


class Start(NamedTuple):
    """The state from which a move is tried."""

    x: Floats
    unbalanced: Floats
    load: Floats
    may_unzip: bool


@compiled_exactly
def unbalanced_at(parts: Parts, load: Floats, x: Floats) -> Floats:
    forces = internal_forces(parts, x)
    for i in range(len(load)):
        forces[i] = load[i] - forces[i]
    for i in range(len(load), len(forces)):
        forces[i] = -forces[i]
    return forces


@compiled_exactly
def tried(parts: Parts, linear: Linearisation, start: Start, direction: Floats, length: float) -> tuple[Floats, Floats]:
    """The unknowns after the displacements have moved this far, and the unbalanced forces there."""
    x, count, on_jumps = start.x.copy(), len(direction), jump_forces(linear, direction)
    for s in range(len(on_jumps)):
        for k in range(3):
            on_jumps[s, k] = start.unbalanced[count + 3 * s + k] - length * on_jumps[s, k]
    tractions.relax(x[count:].reshape(-1, 3), parts.segments.laws, on_jumps, linear.surroundings)
    add(x, length, direction)
    if start.may_unzip:
        unzip(x, parts.straight_laminates, parts.trusses, parts.interfaces, parts.segments)
    return x, unbalanced_at(parts, start.load, x)


@compiled_exactly
def search_along(
    parts: Parts, linear: Linearisation, transfer: Transfer, start: Start, direction: Floats, slope: float, trial: float
) -> tuple[Floats, Floats, Floats, float, float]:
    """From a `trial` length until the energy has nearly stopped falling, as it did by `slope` at the start.

    Returns the unknowns there, their unbalanced forces, the same condensed, the length and the slope.
    """
    low, low_slope, high, high_slope = 0.0, slope, np.inf, 0.0
    for _ in range(_MOST_TRIALS):
        length = trial
        x, unbalanced = tried(parts, linear, start, direction, length)
        residual = condensed(transfer, unbalanced)
        here = dot(direction, residual)
        if abs(here) <= _FLAT_ENOUGH * slope:
            break
        if here > 0.0:
            low, low_slope = length, here
        else:
            high, high_slope = length, here
        share = min(max(low_slope / (low_slope - high_slope), 0.15), 0.85) if low_slope > 0.0 else 0.5
        trial = 2.5 * length if np.isinf(high) else low + share * (high - low)
    return x, unbalanced, residual, length, here

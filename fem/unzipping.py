"""Lets a straight laminate find its own balance, on concrete that is held still.

A front of debonding moves on by about one point in each iteration. Along one line, an iteration costs next to nothing.
"""

import numpy as np

from .arrays import Floats, Ints
from .bond import bond_stress
from .compiled import compiled, compiled_exactly
from .cracks import SegmentArrays
from .interfaces import InterfaceArrays, Interfaces, slip_at
from .model import Model
from .trusses import TrussArrays, Trusses

_SETTLED = 2e-4  # mm
_MOST_SWEEPS = 40


def straight_laminates(model: Model, trusses: Trusses, bonds: Interfaces) -> Ints:
    """Of each straight line whose bond can soften: its first joint, the count of its joints, and its first truss."""
    rows = [
        (joints.start, len(line.points), own.start)
        for line, joints, own in zip(model.lines, bonds.of_line, trusses.of_line, strict=False)
        if line.bond.decay and not len(line.kinks)
    ]
    return np.array(rows, dtype=np.int64).reshape(-1, 3)


@compiled_exactly
def unzip(x: Floats, laminates: Ints, trusses: TrussArrays, bonds: InterfaceArrays, segments: SegmentArrays) -> None:
    """Moves in `x` each of the `straight_laminates` whose bond had begun to soften in the state last tried."""
    for first, count, first_truss in laminates:
        own = slice(first, first + count)
        if not _has_softened(bonds, first, count):
            continue
        dofs, stiffness, forces = bonds.unknowns[own, 8], np.empty(count - 1), np.empty(count - 1)
        for p in range(count - 1):
            t = first_truss + p
            per_length, modulus = trusses.rates[t, 1], trusses.laws[t, 0]
            stiffness[p] = trusses.volumes[t] * modulus * per_length**2
            forces[p] = stiffness[p] * (x[dofs[p + 1]] - x[dofs[p]] + trusses.initial[t] / per_length)
        held, glued = np.empty(count), np.empty(count)
        for p in range(count):
            slip = slip_at(bonds, segments, x, first + p)
            held[p], glued[p] = slip - bonds.anchor_origins[first + p], slip - bonds.bond_origins[first + p]
        anchors, areas, largest, laws = bonds.anchors[own], bonds.areas[own], bonds.largest[own], bonds.laws[own]
        for p, move in enumerate(_moves(stiffness, forces, anchors, held, areas, glued, largest, laws)):
            x[dofs[p]] += move


@compiled
def _has_softened(bonds: InterfaceArrays, first: int, count: int) -> bool:
    for p in range(first, first + count):
        peak_slip = bonds.laws[p, 1]
        if bonds.areas[p] > 0.0 and abs(bonds.slips[p] - bonds.bond_origins[p]) > peak_slip:
            return True
    return False


@compiled
def _moves(
    stiffness: Floats,
    forces: Floats,
    anchors: Floats,
    anchor_slips: Floats,
    areas: Floats,
    slips: Floats,
    largest: Floats,
    laws: Floats,
) -> Floats:
    """By secant stiffnesses, with which every sweep lowers the energy. Each solves a tridiagonal system."""
    count = len(slips)
    moves, pivots, rest = np.zeros(count), np.empty(count), np.empty(count)
    law = (laws[0, 0], laws[0, 1], laws[0, 2], laws[0, 3], laws[0, 4])
    for _ in range(_MOST_SWEEPS):
        for p in range(count):
            slip = slips[p] + moves[p]
            stress, slope = bond_stress(slip, largest[p], law)
            pivots[p] = areas[p] * (stress / slip if slip else slope) + anchors[p] + 1e-2
            rest[p] = -areas[p] * stress - anchors[p] * (anchor_slips[p] + moves[p])
            if p:
                k = stiffness[p - 1]
                pull = forces[p - 1] + k * (moves[p] - moves[p - 1])
                pivots[p - 1] = 1.0 / (pivots[p - 1] + k)  # kept as its inverse: divisions take most of the time
                rest[p - 1] += pull
                pivots[p] += k - k * k * pivots[p - 1]
                rest[p] += k * rest[p - 1] * pivots[p - 1] - pull
        pivots[-1] = 1.0 / pivots[-1]
        change, most = 0.0, 0.0
        for p in range(count - 1, -1, -1):
            change = (rest[p] + (stiffness[p] * change if p < count - 1 else 0.0)) * pivots[p]
            moves[p], most = moves[p] + change, max(most, abs(change))
        if most < _SETTLED:
            break
    return moves

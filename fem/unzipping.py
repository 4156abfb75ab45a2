"""Lets a straight laminate find its own balance, on concrete that is held still.

A front of debonding moves on by about one point in each iteration. Along one line, an iteration costs next to nothing.
"""

import numpy as np

from .arrays import Floats
from .bond import bond_stress
from .compiled import compiled
from .interfaces import Interfaces
from .trusses import Trusses

_SETTLED = 2e-4  # mm
_MOST_SWEEPS = 40


def unzip(x: Floats, index: int, trusses: Trusses, bonds: Interfaces) -> None:
    """Moves the joints of this line in `x`, which must be the state last tried by `bonds`."""
    own, points, dofs = trusses.of_line[index], bonds.of_line[index], bonds.numbering.lines[index]
    rates, moduli = trusses.rates[own, 2], trusses.laws[own, 0]  # the first is 1 / length
    stiffness = trusses.volumes[own] * moduli * rates**2
    forces = stiffness * (x[dofs[1:]] - x[dofs[:-1]] + trusses.initial[own] / rates)
    slips = bonds.slips[points]
    held = bonds.anchors[points], slips - bonds.anchor_origins[points]
    glued = bonds.areas[points], slips - bonds.bond_origins[points], bonds.largest[points], bonds.laws[points]
    x[dofs] += _moves(stiffness, forces, *held, *glued)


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

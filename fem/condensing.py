"""Removes the crack jumps from the stiffness matrix element by element, so that its pattern never changes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Places
from .compiled import compiled
from .matrix import Layout
from .tractions import solve_symmetric


class Linearisation(NamedTuple):
    """The jumps' part of the matrix [[values, coupling], [couplingᵀ, surroundings]], without the crack tractions."""

    coupling: Floats  # (segments, links, 3)
    surroundings: Floats  # (segments, 3, 3)
    links: Ints  # the unknown that each row of a coupling stands for, or −1


class Transfer(NamedTuple):
    """Carries a force on a jump over to its element's other unknowns."""

    shares: Floats  # (segments, links, 3)
    links: Ints
    fixed: Ints


@dataclass(frozen=True, eq=False)
class Factor:
    solve: Callable[[Floats], Floats]
    transfer: Transfer


def factorise(
    layout: Layout, values: Floats, linear: Linearisation, elements: Ints, traction_stiffness: Floats, fixed: Ints
) -> Factor:
    """Uses up the values. The `elements` are those of the segments."""
    stiffness = linear.surroundings + traction_stiffness
    shares = _condense(values, layout.places[0], elements, linear.links, linear.coupling, stiffness)
    return Factor(layout.factorise(values), Transfer(shares, linear.links, fixed))


@compiled
def _condense(values: Floats, places: Places, elements: Ints, links: Ints, coupling: Floats, jumps: Floats) -> Floats:
    transfer = np.zeros(coupling.shape)
    for s in range(len(links)):
        k00, k11, k22 = jumps[s, 0, 0], jumps[s, 1, 1], jumps[s, 2, 2]
        for i in range(links.shape[1]):
            if links[s, i] < 0:
                break
            row = (coupling[s, i, 0], coupling[s, i, 1], coupling[s, i, 2])
            t, _ = solve_symmetric(k00, k11, k22, jumps[s, 0, 1], jumps[s, 0, 2], jumps[s, 1, 2], row)
            transfer[s, i, 0], transfer[s, i, 1], transfer[s, i, 2] = t
            for j in range(i + 1):
                lost = t[0] * coupling[s, j, 0] + t[1] * coupling[s, j, 1] + t[2] * coupling[s, j, 2]
                values[places[elements[s], i, j]] -= lost
    return transfer


@compiled
def jump_forces(linear: Linearisation, displacements: Floats) -> Floats:
    """The forces (segments, 3) that these displacements put on the jumps."""
    coupling, links = linear.coupling, linear.links
    forces = np.empty((len(links), 3))
    for s in range(len(links)):
        opening, sliding, turning = 0.0, 0.0, 0.0
        for i in range(links.shape[1]):
            if links[s, i] < 0:
                break
            u = displacements[links[s, i]]
            opening += coupling[s, i, 0] * u
            sliding += coupling[s, i, 1] * u
            turning += coupling[s, i, 2] * u
        forces[s, 0], forces[s, 1], forces[s, 2] = opening, sliding, turning
    return forces


@compiled
def condensed(transfer: Transfer, forces: Floats) -> Floats:
    """Forces on displacements and jumps, as the equivalent forces on the displacements alone."""
    shares, links, fixed = transfer
    count = len(forces) - 3 * len(links)
    equivalent = forces[:count].copy()
    for s in range(len(links)):
        f0, f1, f2 = forces[count + 3 * s], forces[count + 3 * s + 1], forces[count + 3 * s + 2]
        for i in range(links.shape[1]):
            if links[s, i] < 0:
                break
            equivalent[links[s, i]] -= shares[s, i, 0] * f0 + shares[s, i, 1] * f1 + shares[s, i, 2] * f2
    for unknown in fixed:
        equivalent[unknown] = 0.0
    return equivalent

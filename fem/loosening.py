"""How far a laminate has come loose, and how hard its ends are pulled. In N and mm."""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Floats
from .compiled import compiled_exactly
from .model import Line

_DEBONDED_DECAYS = 2.3  # the bond stress has fallen to a tenth of its peak


class Loosening(NamedTuple):
    length: float  # of the longest unbroken stretch that is loose
    # At the first end and at the last.
    gaps: tuple[float, float]  # from the end to that stretch; infinite if nothing is loose
    uses: tuple[float, float]  # the force near the end over what a bonded joint can carry


def loosening(line: Line, strains: Floats, largest_slips: Floats, lengths: Floats) -> Loosening:
    """The strains are those of its trusses. The slips and the bonded lengths are those of its points."""
    law = line.bond
    loose = law.decay * (largest_slips / law.peak_slip - 1.0) > _DEBONDED_DECAYS
    length, before, after = _longest_stretch(loose, lengths)
    if not law.decay:
        return Loosening(length, (before, after), (0.0, 0.0))
    stiffness = line.material.modulus * float(np.mean(line.area)) / line.perimeter
    capacity = math.sqrt(2.0 * law.fracture_energy * stiffness)  # N/mm, of a long joint
    bond_length = 0.5 * math.pi * capacity / law.strength
    first, last = (_strain_near_an_end(strains, loose, lengths, bond_length, way) for way in (1, -1))
    return Loosening(length, (before, after), (first * stiffness / capacity, last * stiffness / capacity))


@compiled_exactly
def _longest_stretch(loose: Flags, lengths: Floats) -> tuple[float, float, float]:
    """Its length, and the lengths before and after it."""
    longest, ends_at, run, passed = 0.0, 0.0, 0.0, 0.0
    for p in range(len(loose)):
        run, passed = run + lengths[p] if loose[p] else 0.0, passed + lengths[p]
        if run > longest:
            longest, ends_at = run, passed
    return (longest, ends_at - longest, passed - ends_at) if longest else (0.0, math.inf, math.inf)


@compiled_exactly
def _strain_near_an_end(strains: Floats, loose: Flags, lengths: Floats, bond_length: float, way: int) -> float:
    """The largest, up to one bond length past the first point that still holds. `way` is −1 from the last end."""
    strains, loose, lengths = strains[::way], loose[::way], lengths[::way]
    largest, along, reach = 0.0, 0.0, math.inf
    for p in range(len(lengths)):
        along += lengths[p]
        if not loose[p]:
            reach = min(reach, along + bond_length)
        if along > reach or p == len(strains):
            break
        largest = max(largest, strains[p])
    return largest if reach < math.inf else 0.0

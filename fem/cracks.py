"""Embedded crack segments and their kinematics.

One side of a segment moves rigidly by the jump `w`: the opening at the segment's middle, the
sliding, and the extra opening at its end from relative rotation. All three are in mm.
"""

import copy
import math
from typing import NamedTuple

import numpy as np

from . import tractions
from .arrays import Flags, Floats, Ints
from .compiled import compiled, compiled_leaf
from .concrete import Concrete, crack_shear_law, softening_curve
from .model import Model


class Cut(NamedTuple):
    """A straight cut through one element. The side to the right of its heading is the one that moves."""

    element: int
    crack: int
    start: Floats
    end: Floats
    heading: float
    moving: Flags  # by corner
    rotates: bool  # only if two corners move: a lone one cannot tell a rotation from a shift


@compiled
def normal(heading: float) -> tuple[float, float]:
    """Of a cut, towards its moving side."""
    return math.sin(heading), -math.cos(heading)


@compiled
def rigid_motion(start: Floats, end: Floats, heading: float, rotates: bool, point: Floats, motion: Floats) -> None:
    """Writes the displacement (2, 3) of a point on the moving side of a cut, for each unit jump."""
    nx, ny = normal(heading)
    x, y = point[0] - 0.5 * (start[0] + end[0]), point[1] - 0.5 * (start[1] + end[1])
    turn = rotates / (0.5 * math.hypot(end[0] - start[0], end[1] - start[1]))
    motion[0, 0], motion[0, 1], motion[0, 2] = nx, -ny, turn * y
    motion[1, 0], motion[1, 1], motion[1, 2] = ny, nx, -turn * x


@compiled
def _project(
    start: Floats,
    end: Floats,
    heading: float,
    rotates: bool,
    moving: Flags,
    corners: Floats,
    node_areas: Floats,
    projection: Floats,
) -> float:
    """Writes the `projection` (8, 3), and returns the area through which the bulk pulls on the moving side.

    Along a crack these add up to its true area, but unlike true lengths they leave a uniform stress in balance in
    each element.
    """
    pull_x = pull_y = 0.0
    projection[:] = 0.0
    for n in range(4):
        if moving[n]:
            rigid_motion(start, end, heading, rotates, corners[n], projection[2 * n : 2 * n + 2])
            pull_x, pull_y = pull_x + node_areas[0, n], pull_y + node_areas[1, n]
    nx, ny = normal(heading)
    return max(nx * pull_x + ny * pull_y, 0.1 * math.hypot(pull_x, pull_y))


def _new_law(concrete: Concrete) -> tuple[float, ...]:
    strength, aggregate = float(concrete.strength), float(concrete.aggregate_size)
    curve = softening_curve(concrete.tensile_strength, concrete.fracture_energy, concrete.aggregate_size)
    return *crack_shear_law(0.0, strength, aggregate, curve), strength, aggregate, *curve


class SegmentArrays(NamedTuple):
    """What compiled code needs of `Segments`. The `slots` are by element, and the rest by slot."""

    slots: Ints
    elements: Ints
    projections: Floats
    laws: Floats


@compiled_leaf
def first_jump(segments: SegmentArrays, x: Floats, slot: int) -> int:
    """Where a segment's three jumps start among the unknowns."""
    return len(x) - 3 * (len(segments.elements) - slot)


class Segments:
    """The segments made so far. An element holds at most one; its slot is its order of creation."""

    def __init__(self, model: Model, node_areas: Floats) -> None:
        """`node_areas` (elements, 2, 4) is the integral of each shape function's gradient."""
        self._node_areas = node_areas
        size = len(model.mesh.quads)
        self.mesh, self._material_numbers = model.mesh, model.material_numbers
        self.count = 0
        self.slots = np.full(size, -1)
        self._uncut = np.bincount(model.mesh.quads.ravel())  # the whole elements round each node
        self.elements = np.zeros(size, dtype=np.int64)
        self.crack = np.zeros(size, dtype=np.int64)  # which crack each segment belongs to
        self.ends = np.zeros((size, 2, 2))
        self.projections = np.zeros((size, 8, 3))  # P
        self.laws = np.zeros((size, 14))  # the columns are named in `tractions`
        self._new_laws = {n: _new_law(each) for n, each in enumerate(model.materials) if isinstance(each, Concrete)}

    def copy(self) -> "Segments":
        """A checkpoint. Geometry is only ever appended, so it can be shared."""
        other = copy.copy(self)
        other.slots, other._uncut, other.laws = self.slots.copy(), self._uncut.copy(), np.empty_like(self.laws)
        other.laws[: self.count] = self.laws[: self.count]
        return other

    @property
    def arrays(self) -> SegmentArrays:
        return SegmentArrays(self.slots, self.elements[: self.count], self.projections, self.laws)

    def add(self, cut: Cut) -> int:
        slot, element = self.count, cut.element
        self.count += 1
        self.slots[element], self.elements[slot], self.crack[slot] = slot, element, cut.crack
        self.ends[slot, 0], self.ends[slot, 1] = cut.start, cut.end
        for node in self.mesh.quads[element].tolist():
            self._uncut[node] -= 1
        shape = (self.mesh.corners[element], self._node_areas[element])
        area = _project(cut.start, cut.end, cut.heading, cut.rotates, cut.moving, *shape, self.projections[slot])
        new_law = self._new_laws[int(self._material_numbers[element])]
        self.laws[slot] = (area, cut.rotates / math.sqrt(3.0), 0.0, 0.0, *new_law)
        return slot

    def stiffness(self, jumps: Floats) -> Floats:
        """The tractions' part of each jump stiffness (segments, 3, 3), kept positive."""
        return tractions.stiffness(jumps, self.laws, self.elements, self.mesh.quads, self._uncut == 0)

    def commit(self, jumps: Floats) -> None:
        tractions.commit(jumps, self.laws)

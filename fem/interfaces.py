"""Zero-thickness interfaces, lumped at the points of each line.

A point slips against the concrete on its own side of any crack in the element that holds it.
"""

import copy
import math
from bisect import bisect
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Places
from .bond import CONE_LENGTH, PERFECT_BOND, bond_stress, crack_reduction
from .compiled import compiled, compiled_leaf
from .cracks import Cut, SegmentArrays, first_jump, normal, rigid_motion
from .model import GHOST, Model
from .numbering import Numbering

ANCHOR_STIFFNESS = 100.0  # MPa/mm: about that of a sound adhesive joint


class InterfaceArrays(NamedTuple):
    """What compiled code needs to try a state of `Interfaces`."""

    unknowns: Places
    hosts: Ints
    weights: Floats
    jump_weights: Floats
    laws: Floats
    areas: Floats
    anchors: Floats
    bond_origins: Floats
    anchor_origins: Floats
    largest: Floats
    # Written for the state that is tried.
    slips: Floats
    stiffness: Floats


class Interfaces:
    """One for each joint of the numbering."""

    def __init__(self, model: Model, numbering: Numbering) -> None:
        lines, self.numbering, self.points = model.lines, numbering, numbering.points
        count = len(self.points)
        self.directions, self.laws = np.zeros((count, 2)), np.tile(PERFECT_BOND, (count, 1))
        self.lengths, self.bonded_areas, self.anchor_areas, self._diameters = np.zeros((4, count))
        self.unbroken = np.ones(count)  # the share of the bond that cracks near by have left
        self.is_laminate, self._held_at_once = np.zeros((2, count), dtype=np.bool_)
        self.of_line: list[slice] = []  # the joints along each line
        first = 0
        for line in lines:
            own = slice(first, first + len(line.points))
            across = slice(own.stop, first := own.stop + len(line.kinks))
            self.of_line.append(own)
            bounds = np.concatenate([[0.0], 0.5 * (line.along[1:] + line.along[:-1]), line.along[-1:]])
            self.directions[own], self.laws[own], self.lengths[own] = line.tangents, line.bond, np.diff(bounds)
            self.bonded_areas[own], self._diameters[own] = line.perimeter * np.diff(bounds), line.ribbed_diameter
            self.anchor_areas[own] = line.perimeter * sum(np.diff(bounds.clip(*held)) for held in line.anchors)
            self.directions[across] = line.tangents[line.kinks, ::-1] * [-1.0, 1.0]
            self.bonded_areas[across] = self.bonded_areas[own][line.kinks]
            self.is_laminate[own.start : first], self._held_at_once[own] = line.is_laminate, line.is_post_tensioned
        # The slip is the joint's own unknown less these weights on its host's unknowns and jump.
        self.weights = (numbering.shapes[:, :, None] * self.directions[:, None, :]).reshape(count, 8)
        self.jump_weights = np.zeros((count, 3))
        own_unknowns = numbering.links[numbering.hosts, numbering.columns]
        # The host's eight, then the joint's own. Unsigned indices need no test for wrap-around.
        self._unknowns = np.column_stack([numbering.links[numbering.hosts, :8], own_unknowns]).astype(np.uint32)
        self._unborn = model.unborn[numbering.hosts]
        self.areas = self.bonded_areas * ~self.is_laminate * np.where(self._unborn, GHOST, 1.0)  # those that act now
        self.anchors = ANCHOR_STIFFNESS * self.anchor_areas * self._held_at_once
        self.bond_origins, self.anchor_origins = np.zeros((2, count))
        self.slips, self.largest, self.stiffness = np.zeros((3, count))
        # A new segment looks only at the joints near it, or a long girder would take time in the square of its length.
        self._of_host: dict[int, list[int]] = {}
        for joint, host in enumerate(numbering.hosts.tolist()):
            self._of_host.setdefault(host, []).append(joint)
        self._by_x = np.argsort(self.points[:, 0], kind="stable")
        self._xs: list[float] = self.points[self._by_x, 0].tolist()
        self._cone_reach = float((CONE_LENGTH * self._diameters + 0.5 * self.lengths).max(initial=0.0))

    def copy(self) -> "Interfaces":
        other = copy.copy(self)
        other.areas, other.anchors = self.areas.copy(), self.anchors.copy()
        other.jump_weights, other.unbroken = self.jump_weights.copy(), self.unbroken.copy()
        return other

    @property
    def arrays(self) -> InterfaceArrays:
        kinematics = (self._unknowns, self.numbering.hosts, self.weights, self.jump_weights)
        history = (self.bond_origins, self.anchor_origins, self.largest)
        return InterfaceArrays(*kinematics, self.laws, self.areas, self.anchors, *history, self.slips, self.stiffness)

    def cast(self) -> None:
        """Bond the steel in the new concrete, free of stress in the present state."""
        self.bond_origins = np.where(self._unborn, self.slips, 0.0)
        self.areas = np.where(self._unborn & ~self.is_laminate, self.bonded_areas * self.unbroken, self.areas)

    def attach(self) -> None:
        """Bond the laminates and close the anchors, free of stress in the present state."""
        self.anchor_origins = self.slips * ~self._held_at_once
        self.bond_origins = np.where(self.is_laminate, self.slips, self.bond_origins)
        self.largest = np.where(self.is_laminate, 0.0, self.largest)
        self.areas = np.where(self.is_laminate, self.bonded_areas, self.areas)
        self.anchors = ANCHOR_STIFFNESS * self.anchor_areas

    def split(self, cut: Cut, projection: Floats) -> None:
        """Follow a new crack segment: the concrete at a point moves by N (u − P w) plus its side's jump."""
        left, right = sorted((cut.start.item(0), cut.end.item(0)))
        near = self._by_x[bisect(self._xs, left - self._cone_reach) : bisect(self._xs, right + self._cone_reach)]
        _break_cones(cut.start, cut.end, near, self.points, self.lengths, self._diameters, self.unbroken, self.areas)
        joints = (self.points, self.directions, self.weights, self.jump_weights)
        for joint in self._of_host.get(cut.element, ()):
            _follow(joint, cut.start, cut.end, cut.heading, cut.rotates, projection, *joints)

    def add_stiffness(
        self, slots: Ints, places: Places, values: Floats, coupling: Floats, jump_stiffness: Floats
    ) -> None:
        numbering = self.numbering
        _stiffness(
            places,
            numbering.hosts,
            numbering.columns,
            slots,
            self.weights,
            self.jump_weights,
            self.stiffness,
            values,
            coupling,
            jump_stiffness,
        )

    def commit(self) -> None:
        self.largest = np.maximum(self.largest, np.abs(self.slips - self.bond_origins))


@compiled
def _follow(
    p: int,
    start: Floats,
    end: Floats,
    heading: float,
    rotates: bool,
    projection: Floats,
    points: Floats,
    directions: Floats,
    weights: Floats,
    jump_weights: Floats,
) -> None:
    """Writes the `jump_weights` of a joint whose element has just been cut."""
    motion, (nx, ny) = np.empty((2, 3)), normal(heading)
    rigid_motion(start, end, heading, rotates, points[p], motion)
    moves = (points[p, 0] - start[0]) * nx > (start[1] - points[p, 1]) * ny
    for k in range(3):
        jump_weights[p, k] = moves * (directions[p, 0] * motion[0, k] + directions[p, 1] * motion[1, k])
        for i in range(8):
            jump_weights[p, k] -= weights[p, i] * projection[i, k]


@compiled
def _break_cones(
    start: Floats,
    end: Floats,
    near: Ints,
    points: Floats,
    lengths: Floats,
    diameters: Floats,
    unbroken: Floats,
    areas: Floats,
) -> None:
    dx, dy = end[0] - start[0], end[1] - start[1]
    for p in near:
        if diameters[p] > 0.0:
            x, y = points[p, 0] - start[0], points[p, 1] - start[1]
            along = min(max((x * dx + y * dy) / (dx * dx + dy * dy), 0.0), 1.0)
            distance = math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2)
            left = crack_reduction(distance, lengths[p], diameters[p])
            if left < unbroken[p]:
                areas[p] *= left / unbroken[p]
                unbroken[p] = left


@compiled_leaf
def slip_at(bonds: InterfaceArrays, segments: SegmentArrays, x: Floats, p: int) -> float:
    slot = segments.slots[bonds.hosts[p]]
    slip = x[bonds.unknowns[p, 8]]
    for i in range(8):
        slip -= bonds.weights[p, i] * x[bonds.unknowns[p, i]]
    if slot >= 0:
        for k in range(3):
            slip -= bonds.jump_weights[p, k] * x[first_jump(segments, x, slot) + k]
    return float(slip)


@compiled_leaf
def add_forces(bonds: InterfaceArrays, segments: SegmentArrays, x: Floats, forces: Floats) -> None:
    unknowns, weights, laws, areas, anchors = bonds.unknowns, bonds.weights, bonds.laws, bonds.areas, bonds.anchors
    for p in range(len(areas)):
        slip, slot = slip_at(bonds, segments, x, p), segments.slots[bonds.hosts[p]]
        bond_slip, law = slip - bonds.bond_origins[p], (laws[p, 0], laws[p, 1], laws[p, 2], laws[p, 3], laws[p, 4])
        stress, slope = bond_stress(bond_slip, bonds.largest[p], law)
        if slope <= 0.0:  # the matrix must stay positive definite
            slope = 0.1 * stress / bond_slip
        bonds.slips[p], bonds.stiffness[p] = slip, areas[p] * slope + anchors[p]
        force = areas[p] * stress + anchors[p] * (slip - bonds.anchor_origins[p])
        forces[unknowns[p, 8]] += force
        for i in range(8):
            if weights[p, i] != 0.0:
                forces[unknowns[p, i]] -= weights[p, i] * force
        if slot >= 0:
            for k in range(3):
                forces[first_jump(segments, x, slot) + k] -= bonds.jump_weights[p, k] * force


@compiled
def _stiffness(
    places: Places,
    hosts: Ints,
    columns: Ints,
    slots: Ints,
    weights: Floats,
    jump_weights: Floats,
    stiffness: Floats,
    values: Floats,
    coupling: Floats,
    jump_stiffness: Floats,
) -> None:
    for p in range(len(hosts)):
        e, k = hosts[p], stiffness[p]
        own, slot = columns[p], slots[e]
        values[places[e, own, own]] += k + 1e-2  # N/mm: holds a line that is loose, in the matrix only
        for i in range(8):
            if weights[p, i] != 0.0:
                values[places[e, own, i]] -= k * weights[p, i]
                for j in range(i + 1):
                    values[places[e, i, j]] += k * weights[p, i] * weights[p, j]
        if slot >= 0:
            for m in range(3):
                coupling[slot, columns[p], m] -= k * jump_weights[p, m]
                for i in range(8):
                    coupling[slot, i, m] += k * weights[p, i] * jump_weights[p, m]
                for n in range(3):
                    jump_stiffness[slot, m, n] += k * jump_weights[p, m] * jump_weights[p, n]

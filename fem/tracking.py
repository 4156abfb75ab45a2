"""Starts cracks and grows them from their tips, one element at a time."""

import copy
import math
from typing import NamedTuple

import numpy as np

from . import criteria
from .arrays import Flags, Floats, Ints
from .compiled import compiled, compiled_exactly
from .cracks import Cut
from .mesh import shape_functions
from .model import Model
from .quads import GAUSS_POINTS
from .structure import Structure

_LARGEST_KINK = 0.35  # rad between successive segments
# Without this limit, tips on a fine mesh curl under the compression zone and lock it.
_TURN_PER_SPACING = 0.7  # rad over one crack spacing
# Where along a free edge a crack may start, in order of choice. With the middle alone, cracks would be a whole
# number of elements apart, and debonding would depend on the mesh.
_MOUTHS = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9])
# Times the tensile strength, from which a crack starts even beside another. Without such branches, the concrete beside
# a tip that has turned aside would hold any tension, and carry a moment that no steel gives.
_BRANCHES_FROM = 2.0
_CLEAR_OF_NODES = 1e-3  # share of an edge
_REMOTE_URGENCY = 0.05
# Of a remote element's length. Cracks in neighbouring elements take turns to open, which costs many iterations.
_REMOTE_APART = 1.6
# The corners to the right of a cut, by the edges at which it enters and leaves.
_TO_THE_RIGHT = np.array([[(np.arange(4) - a - 1) % 4 < (b - a) % 4 for b in range(4)] for a in range(4)])


class _Tip(NamedTuple):
    element: int  # the element ahead
    edge: int  # the edge of it on which the tip lies
    point: Floats
    heading: float
    crack: int


class Due(NamedTuple):
    """The cracks that could grow or start. Ratios are stress over strength."""

    headings: dict[int, float]  # by tip
    starts: Ints  # free edges, then elements, in order of precedence
    start_ratio: float
    # The largest shares by which the strength is exceeded, counting remote elements for less.
    tip_excess: float
    start_excess: float


class Tracker:
    def __init__(self, structure: Structure) -> None:
        model = structure.model
        self.mesh, spacing = model.mesh, model.crack_spacing
        self.strengths = np.array([each.tensile_strength for each in model.materials], float)[model.material_numbers]
        self.free_edges = np.ascontiguousarray(np.argwhere(self.mesh.across < 0))
        elements, edges = self.free_edges.T
        self._edge_numbers = np.full(self.mesh.quads.shape, -1)
        self._edge_numbers[elements, edges] = np.arange(len(edges))
        first, second = self.mesh.corners[elements, edges], self.mesh.corners[elements, (edges + 1) % 4]
        self._edge_middles = 0.5 * (first + second)
        self._mouths = first[:, None] + _MOUTHS[:, None] * (second - first)[:, None]
        self.open_mouths = np.ones(self._mouths.shape[:2], dtype=np.bool_)
        # At each free edge, then inside each element. Infinite where no crack may start.
        inside = np.where(model.is_confined, np.inf, self.strengths * model.flaws)
        self.start_strengths = np.concatenate([inside[elements], inside])
        self._sites: dict[int, int] = {}  # the free edge of each element that has one
        for sites in model.crack_sites:
            self.start_strengths[sites.governs(self.mesh.centres)[np.r_[elements, : len(inside)]]] = np.inf
        for edge, mouth in (each for sites in model.crack_sites for each in sites.mouths(first, second).items()):
            self._sites[int(elements[edge])], self._mouths[edge] = edge, mouth
            self.start_strengths[edge] = inside[elements[edge]]
            self._edge_numbers[elements[edge], edges[edge]] = -1  # no other crack shields it
        if model.smears_cracks:
            self.start_strengths[:] = np.inf  # no embedded ones then
        self._shielded = np.where(model.is_remote | _near_a_support(model), np.inf, _BRANCHES_FROM * self.strengths)
        self._urgency = np.where(model.is_remote, _REMOTE_URGENCY, 1.0)
        self._start_urgency = np.concatenate([self._urgency[elements], self._urgency])
        self._is_crowded = np.zeros(len(inside), np.bool_) if model.crowded is None else model.crowded
        self._in_bending_from = np.where(self._is_crowded, self._shielded, np.inf)
        lengths = np.ptp(self.mesh.corners[:, :, 0], axis=1)
        self._apart = np.maximum(spacing, _REMOTE_APART * lengths * model.is_remote)
        sizes = np.sqrt(structure.quads.volumes.sum(axis=1) / self.mesh.thickness)
        self._kinks = np.minimum(_LARGEST_KINK, _TURN_PER_SPACING * sizes / spacing)
        along = np.argsort(self.mesh.centres[:, 0], kind="stable")
        self._around = criteria.Surroundings(
            self.mesh.centres,
            points=shape_functions(GAUSS_POINTS) @ self.mesh.corners,
            volumes=structure.quads.volumes,
            radii=np.maximum(0.5 * spacing, sizes),
            reaches=np.maximum(self._apart, 2.0 * sizes) + 2.0 * sizes,
            along=along,
            xs=self.mesh.centres[along, 0],
        )
        self.tips: list[_Tip] = []
        self.cracks = 0

    def copy(self) -> "Tracker":
        other = copy.copy(self)
        other.start_strengths, other.open_mouths = self.start_strengths.copy(), self.open_mouths.copy()
        other.tips = list(self.tips)
        return other

    def due(self, structure: Structure) -> Due:
        stresses = structure.quads.stresses
        ahead = np.array([(tip.element, tip.edge) for tip in self.tips], dtype=np.int64).reshape(-1, 2)
        tips = np.array([(*tip.point.tolist(), tip.heading) for tip in self.tips]).reshape(-1, 3)
        turned, at_tips = criteria.at_tips(stresses, self.strengths, self._around, self._kinks, ahead, tips)
        headings = {index: turned.item(index) for index in np.flatnonzero(at_tips >= 1.0).tolist()}
        tip_excess = ((at_tips - 1.0) * self._urgency[ahead[:, 0]]).max(initial=0.0)
        ratios = criteria.start_ratios(stresses, self.start_strengths, self.free_edges, self._in_bending_from)
        over = np.flatnonzero(ratios >= 1.0)
        # Edges before the inside, and the most stressed first.
        starts = over[np.lexsort((-ratios[over], over >= len(self.free_edges)))]
        start_excess = ((ratios[over] - 1.0) * self._start_urgency[over]).max(initial=0.0)
        return Due(headings, starts, float(ratios.max()), float(tip_excess), float(start_excess))

    def grow(self, structure: Structure, due: Due) -> None:
        tips, self.tips, slots = self.tips, [], structure.segments.slots
        for index, tip in enumerate(tips):
            if index in due.headings and slots[tip.element] < 0:
                self._cross(structure, tip._replace(heading=due.headings[index]))
            else:
                self.tips.append(tip)
        self._start_cracks(structure, due.starts)
        structure.add_jumps()
        # The others have met a crack.
        self.tips = [tip for tip in self.tips if slots[tip.element] < 0 and not self._severs_a_strut(structure, tip)]

    def _severs_a_strut(self, structure: Structure, tip: _Tip) -> bool:
        """Whether it enters a crowded element from the side, next to another crack. A grid's even edges are level."""
        if not self._is_crowded[tip.element] or tip.edge % 2 == 0:
            return False
        slots = [structure.segments.slots[edge // 4] for edge in self.mesh.across[tip.element, ::2] if edge >= 0]
        return any(slot >= 0 and structure.segments.crack[slot] != tip.crack for slot in slots)

    def _start_cracks(self, structure: Structure, starts: Ints) -> None:
        started: list[Floats] = []
        edges = len(self.free_edges)
        for index in starts.tolist():
            element, edge = self.free_edges[index].tolist() if index < edges else (index - edges, -1)
            centre, relieved = self.mesh.centres[element], 3.0 * self._apart[element]
            # A new crack relieves its surroundings, so those wait for the next equilibrium.
            if self.start_strengths[index] == np.inf or any(math.dist(centre, c) < relieved for c in started):
                continue
            started.append(centre)
            heading = criteria.crack_angle(structure.quads.stresses, self._around, element, centre)
            if edge < 0:
                edge, point = way_out(self.mesh.corners[element], centre, heading + math.pi, -1)
                self._add_tip(element, edge, point, heading + math.pi, self.cracks)
            else:
                point = self._mouths[index, self.open_mouths[index].argmax()]
                inward = math.atan2(*(centre - self._edge_middles[index])[::-1].tolist())
                heading = inward + criteria.between_lines(heading - inward)
            self._cross(structure, _Tip(element, edge, point, heading, self.cracks))
            self.cracks += 1

    def _cross(self, structure: Structure, tip: _Tip) -> None:
        heading, edge, end = _way_through(self.mesh.corners[tip.element], tip.point, tip.heading, tip.edge)
        moving, is_opposite = _TO_THE_RIGHT[tip.edge, edge], abs(edge - tip.edge) == 2
        structure.add_segment(Cut(tip.element, tip.crack, tip.point, end, heading, moving, is_opposite))
        places = (self._around, self._edge_numbers, self._mouths)
        apart, starts = self._apart[tip.element], (self.open_mouths, self.start_strengths, self._shielded)
        criteria.shield(tip.element, tip.point, end, apart, *places, *starts)
        if tip.element in self._sites:
            self.start_strengths[self._sites[tip.element]] = np.inf
        self._add_tip(tip.element, edge, end, heading, tip.crack)

    def _add_tip(self, element: int, edge: int, point: Floats, heading: float, crack: int) -> None:
        across = int(self.mesh.across[element, edge])
        if across >= 0:
            self.tips.append(_Tip(across // 4, across % 4, point, heading, crack))


@compiled_exactly
def _way_through(corners: Floats, point: Floats, heading: float, entry: int) -> tuple[float, int, Floats]:
    """The nearest heading that leads into the element, which lies to the left of its edges; and its `way_out`."""
    start, end = corners[entry], corners[(entry + 1) % 4]
    along = math.atan2(end[1] - start[1], end[0] - start[0])
    off_normal = (heading - along + 0.5 * math.pi) % (2.0 * math.pi) - math.pi
    heading = along + 0.5 * math.pi + min(max(off_normal, -1.55), 1.55)
    edge, point = way_out(corners, point, heading, entry)
    return heading, edge, point


@compiled
def way_out(corners: Floats, point: Floats, heading: float, entry: int) -> tuple[int, Floats]:
    """The edge and point at which a ray leaves a convex element."""
    dx, dy = math.cos(heading), math.sin(heading)
    nearest, edge, end = math.inf, -1, point.copy()
    for k in range(4):
        sx, sy = corners[(k + 1) % 4, 0] - corners[k, 0], corners[(k + 1) % 4, 1] - corners[k, 1]
        ox, oy = corners[k, 0] - point[0], corners[k, 1] - point[1]
        outward = dx * sy - dy * sx
        if k != entry and outward > 0.0 and (ox * sy - oy * sx) / outward < nearest:
            nearest, edge = (ox * sy - oy * sx) / outward, k
            share = min(max((ox * dy - oy * dx) / outward, _CLEAR_OF_NODES), 1.0 - _CLEAR_OF_NODES)
            end[0], end[1] = corners[k, 0] + share * sx, corners[k, 1] + share * sy
    return edge, end


def _near_a_support(model: Model) -> Flags:
    """Within a quarter of the member's depth. A node stands for a whole bearing, and branches would cut it loose.

    A wall, whose elements are held at every corner, is no such support: without branches, tension locks at its face.
    """
    mesh, near = model.mesh, np.zeros(len(model.mesh.quads), dtype=np.bool_)
    reach = 0.25 * np.ptp(mesh.nodes, axis=0).min()
    is_bearing = model.fixed[:, 0] | model.fixed[:, 1]
    is_bearing[mesh.quads[model.fixed[mesh.quads].all(axis=(1, 2))]] = False
    for elements in mesh.centre_tree.query_ball_point(mesh.nodes[is_bearing], reach):
        near[elements] = True
    return near

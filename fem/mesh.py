"""Meshes of four-node quadrilaterals, and their geometry."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from .arrays import Flags, Floats, Ints
from .compiled import compiled_exactly

# Corners of the parent square, anticlockwise. Edge k runs from corner k to corner k + 1.
CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_ROUNDED = 0.02  # of an edge: how far outside it a point with rounded coordinates may lie


class MeshError(ValueError):
    """The message says what is wrong with the geometry, and the cure."""


def cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def nearest_on(starts: Floats, ends: Floats, points: Floats) -> tuple[Floats, Floats]:
    """For each point and each segment: how far along it the nearest place is, and the distance to that."""
    sides, offsets = ends - starts, points[:, None] - starts
    shares = ((offsets * sides).sum(axis=-1) / (sides**2).sum(axis=-1).clip(1e-300)).clip(0.0, 1.0)
    return shares, np.linalg.norm(offsets - shares[..., None] * sides, axis=-1)


def shape_functions(local: Floats) -> Floats:
    """Bilinear shape functions (..., 4) at points (..., 2) of the parent square."""
    return 0.25 * np.prod(1.0 + local[..., None, :] * CORNERS, axis=-1)


def shape_derivatives(local: Floats) -> Floats:
    """Their derivatives (..., 2, 4) with respect to the parent coordinates."""
    factors = 1.0 + local[..., None, :] * CORNERS
    return np.swapaxes(0.25 * CORNERS * factors[..., ::-1], -1, -2)


@dataclass(frozen=True, eq=False)
class Mesh:
    nodes: Floats  # (nodes, 2)
    quads: Ints  # (elements, 4), anticlockwise
    thickness: Floats  # (elements,)

    @cached_property
    def corners(self) -> Floats:
        return self.nodes[self.quads]

    @cached_property
    def centres(self) -> Floats:
        return self.corners.mean(axis=1)

    @cached_property
    def centre_tree(self) -> KDTree:
        return KDTree(self.centres)

    @cached_property
    def across(self) -> Ints:
        """For each (element, edge), 4 × the neighbour + its own number for that edge; −1 if free."""
        ends = np.sort(np.stack([self.quads, np.roll(self.quads, -1, axis=1)], axis=-1), axis=-1)
        keys = (ends[..., 0] * len(self.nodes) + ends[..., 1]).ravel()
        order = np.argsort(keys, kind="stable")
        shared = np.flatnonzero(np.diff(keys[order]) == 0)
        across = np.full(len(keys), -1)
        across[order[shared]] = order[shared + 1]
        across[order[shared + 1]] = order[shared]
        return across.reshape(-1, 4)

    @cached_property
    def areas(self) -> Floats:
        return 0.5 * cross(self.corners, np.roll(self.corners, -1, axis=1)).sum(axis=1)

    @cached_property
    def typical_size(self) -> float:
        return float(np.sqrt(np.median(self.areas)))

    @cached_property
    def boundary(self) -> Ints:
        """The free edges as pairs of nodes, with the material on their left."""
        elements, edges = np.nonzero(self.across < 0)
        return np.column_stack([self.quads[elements, edges], self.quads[elements, (edges + 1) % 4]])

    def shared_out(self, cells: Ints, amounts: Floats) -> Floats:
        """By node, when each cell divides its amount equally among its nodes."""
        parts = amounts.repeat(cells.shape[1]) / cells.shape[1]
        return np.bincount(cells.ravel(), parts, len(self.nodes)).astype(float)

    def straight_pairs(self, length: float) -> Ints:
        """Nodes of one straight face that are `length` apart; for a face of at least half that length, its ends."""
        following, preceding = dict(self.boundary.tolist()), dict(self.boundary[:, ::-1].tolist())

        def turns(node: int) -> bool:
            before, after = np.diff(self.nodes[[preceding[node], node, following[node]]], axis=0)
            return bool(before @ after < 0.999 * np.linalg.norm(before) * np.linalg.norm(after))

        corners, pairs = {node for node in following if turns(node)}, list[tuple[int, int]]()
        for corner in sorted(corners):
            face = [corner, following[corner]]
            while face[-1] not in corners and len(face) <= len(following):
                face.append(following[face[-1]])
            along = np.linalg.norm(self.nodes[face] - self.nodes[corner], axis=1)
            if along[-1] >= 0.5 * length:
                ends = np.searchsorted(along, along + min(length, along[-1]) - 1e-6)
                pairs += [(face[start], face[end]) for start, end in enumerate(ends) if end < len(face)]
        return np.array(pairs, dtype=np.int64).reshape(-1, 2)

    def require_held(self, fixed: Flags) -> None:
        x, y = ((self.nodes - self.nodes.mean(axis=0)) / np.ptp(self.nodes)).T
        one, zero = np.ones_like(x), np.zeros_like(x)
        motions = np.stack([np.column_stack([one, zero, -y]), np.column_stack([zero, one, x])], axis=1)
        if np.linalg.matrix_rank(motions[fixed], 1e-6) < 3:
            raise MeshError('they leave the member free to slide or turn: hold one point in "xy" and another in "y"')

    def locate(self, points: Floats) -> tuple[Ints, Floats]:
        """The element that holds each point, and its shape functions there."""
        hosts = _hosts(np.ascontiguousarray(points, dtype=np.float64), self.corners, *self._along_x)
        if (hosts < 0).any():
            x, y = points[hosts.argmin()]
            raise MeshError(f"the point [{x:.5g}, {y:.5g}] lies outside the concrete: move it in")
        corners, local = self.corners[hosts], np.zeros_like(points)
        for _ in range(8):
            miss = points - np.einsum("pn,pnx->px", shape_functions(local), corners)
            if np.abs(miss).max(initial=0.0) < 1e-10:  # mm
                break
            jacobian = np.einsum("pln,pnx->pxl", shape_derivatives(local), corners)
            local += np.linalg.solve(jacobian, miss[..., None])[..., 0]
        return hosts, shape_functions(local)

    @cached_property
    def _along_x(self) -> tuple[Ints, Floats, Floats]:
        """The elements from left to right; where each starts, and how far it or an earlier one reaches. With room for
        points just outside.
        """
        x, diagonals = self.corners[..., 0].T, self.corners[:, 2:] - self.corners[:, :2]
        room = 5.0 * _ROUNDED * np.abs(diagonals).sum(axis=(1, 2))
        starts, ends = x.min(axis=0) - room, x.max(axis=0) + room
        order = np.argsort(starts, kind="stable")
        return order, starts[order], np.maximum.accumulate(ends[order])


@compiled_exactly
def _hosts(points: Floats, corners: Floats, order: Ints, starts: Floats, reached: Floats) -> Ints:
    """−1 for a point that is outside all the elements by more than a rounded coordinate would be."""
    hosts, depths = np.full(len(points), -1), np.empty(len(order))
    for p in range(len(points)):
        x, y, deepest = points[p, 0], points[p, 1], -np.inf
        near = range(np.searchsorted(reached, x), np.searchsorted(starts, x))
        for k in near:
            depths[k] = _depth(corners, order[k], x, y)
            deepest = max(deepest, depths[k])
        for k in near:
            # A point on a shared edge always goes to the lower number, which keeps the band narrow.
            if deepest > -_ROUNDED and depths[k] >= min(deepest, 0.0) - 1e-6 and not 0 <= hosts[p] < order[k]:
                hosts[p] = order[k]
    return hosts


@compiled_exactly
def _depth(corners: Floats, element: int, x: float, y: float) -> float:
    """How far inside its nearest edge a point lies, in lengths of that edge."""
    least = np.inf
    for k in range(4):
        x0, y0 = corners[element, k, 0], corners[element, k, 1]
        dx, dy = corners[element, (k + 1) % 4, 0] - x0, corners[element, (k + 1) % 4, 1] - y0
        least = min(least, (dx * (y - y0) - dy * (x - x0)) / (dx * dx + dy * dy))
    return least


def cleaned(nodes: Floats, quads: Ints, thickness: float) -> tuple[Mesh, Ints]:
    """Without unused nodes, and with every element anticlockwise. Also each node's new number, or −1."""
    from scipy.sparse import coo_array, csgraph

    used, numbers = np.unique(quads), np.full(len(nodes), -1)
    numbers[used] = np.arange(len(used))
    mesh = Mesh(nodes[used], numbers[quads], np.full(len(quads), thickness))
    mesh = Mesh(mesh.nodes, np.where(mesh.areas[:, None] < 0.0, mesh.quads[:, ::-1], mesh.quads), mesh.thickness)
    edges = np.roll(mesh.corners, -1, axis=1) - mesh.corners
    folded = (cross(edges, np.roll(edges, -1, axis=1)) < -1e-9 * mesh.areas[:, None]) | ~edges.any(axis=2)
    folded |= mesh.areas[:, None] <= 1e-9 * (edges**2).sum(axis=2)
    if folded.any():
        x, y = mesh.centres[folded.any(axis=1).argmax()]
        raise MeshError(f"the element at [{x:.5g}, {y:.5g}] is concave, or has no area: mesh it anew")
    directed = mesh.quads * len(mesh.nodes) + np.roll(mesh.quads, -1, axis=1)
    if len(np.unique(directed)) < directed.size:  # neighbours run along their shared edge in opposite directions
        raise MeshError("some of its elements overlap: remove those that were meshed twice")
    elements, sides = np.nonzero(mesh.across >= 0)
    touching = coo_array((np.ones(len(sides)), (elements, mesh.across[elements, sides] // 4)), (len(quads), len(quads)))
    if (pieces := csgraph.connected_components(touching)[0]) > 1:
        raise MeshError(f"it is in {pieces} separate pieces: merge the nodes where they meet, or tie them there")
    return mesh, numbers


def divide(bounds: list[float], size: float, shortest: float = 1.0) -> Floats:
    """Lines through every bound, about `size` apart."""
    pieces = [
        np.linspace(start, end, max(round((end - start) / size), 1) + 1)[1:]
        for start, end in pairwise(bounds)
        if end - start > shortest
    ]
    return np.concatenate([bounds[:1], *pieces])


def grid(xs: Floats, ys: Floats, row_thickness: Floats | float) -> Mesh:
    """Rectangles between the given lines. Node (column i, row j) has the number i len(ys) + j."""
    nodes = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2).astype(float)
    first = np.arange(len(nodes)).reshape(len(xs), len(ys))[:-1, :-1].ravel()
    quads = np.stack([first, first + len(ys), first + len(ys) + 1, first + 1], axis=1)
    thickness = np.tile(np.broadcast_to(row_thickness, len(ys) - 1), len(xs) - 1).astype(float)
    return Mesh(nodes, quads, thickness)

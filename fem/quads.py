"""The concrete bulk: four-node plane-stress elements that strain with `u − P w`.

An element's four Gauss points are worked on together, as lanes.
"""

import copy
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Floats, Ints, Places, aligned
from .compiled import compiled, compiled_leaf
from .concrete import Concrete, bulk_law, crushing_return
from .cracks import SegmentArrays, first_jump
from .lanes import Lanes, exceeds, lane, load4, store, total, totals
from .mesh import CORNERS, shape_derivatives
from .model import GHOST, Model
from .smeared import smeared_return
from .smeared_history import SmearedHistory

# 2 × 2 Gauss points; point k is the one nearest to corner k.
GAUSS_POINTS = CORNERS / np.sqrt(3.0)
# A square element without Poisson's effect is 1.5 times too stiff in bending, which locks the elements beside a
# slanting smeared crack. This share of the strain's departure from its mean makes it exact.
_BENDING_SHARE = np.sqrt(1.0 / 1.5)
# The share of its lost stiffness that a cracked element gets back in a cautious matrix. With all of it, searches crawl.
_MAY_UNLOAD = 0.2


class QuadArrays(NamedTuple):
    """What compiled code needs to try a state of `Quads`."""

    unknowns: Places
    at_birth: Floats
    kinds: Places
    # By kind.
    gradients: Floats
    volumes: Floats
    laws: Floats
    # Of smeared cracks.
    bands: Floats
    history: Floats
    # Written for the state that is tried.
    intact: Floats
    stresses: Floats
    trials: Floats  # the elastic stresses of the elements that crush
    tangents: Floats
    softened: Flags


class Quads:
    """`stresses` (elements, points, 3) and the tangents are those of the state last tried.

    Elements of one shape and material are of one kind, and share their constants: a long girder then fits the cache.
    """

    def __init__(self, model: Model, links: Ints, places: Places) -> None:
        mesh, count = model.mesh, len(model.mesh.quads)
        firsts, self._kinds = _sorted_into_kinds(model)
        derivatives = shape_derivatives(GAUSS_POINTS)
        (xa, ya), (xb, yb) = np.einsum("gln,enx->lxeg", derivatives, mesh.corners[firsts])[..., None, :]
        areas, (da, db) = xa * yb - ya * xb, derivatives.transpose(1, 2, 0)
        if (areas <= 0.0).any():
            raise ValueError(f"element {firsts[areas.min(axis=(1, 2)).argmin()]} is folded or numbered clockwise")
        gradients = np.stack([yb * da - ya * db, xa * db - xb * da], axis=2) / areas[:, None]
        if model.smears_cracks:
            mean = np.average(gradients, axis=3, weights=np.broadcast_to(areas[:, None], gradients.shape))[..., None]
            gradients = mean + _BENDING_SHARE * (gradients - mean)
        self._gradients = aligned(gradients)  # (kinds, nodes, 2, points)
        self._volumes = aligned(areas[:, 0] * mesh.thickness[firsts, None])
        self.volumes = self._volumes[self._kinds]
        self.node_areas = np.einsum("enxg,eg->exn", self._gradients, self._volumes)[self._kinds]
        self._laws = np.array([bulk_law(material) for material in model.materials])[model.material_numbers[firsts]]
        self._laws[model.is_confined[firsts], 5] = np.inf
        self._unborn, self._at_birth = model.unborn, np.zeros((0, 8))  # the second stays empty until some are cast
        self._laws[self._unborn[firsts], 0] *= GHOST
        self._unknowns, self.places = links[:, :8].astype(np.uint32), places
        self._stresses, self._trials, self._tangents = (aligned(np.zeros((count, rows, 4))) for rows in (3, 3, 6))
        self.stresses = self._stresses.transpose(0, 2, 1)
        self._softened, self._elastic = np.zeros(count, dtype=np.bool_), np.zeros((len(firsts), 8, 8))
        self.smeared = SmearedHistory(model, areas[:, 0].sum(axis=1)[self._kinds])
        if model.smears_cracks:
            is_concrete = np.array([isinstance(material, Concrete) for material in model.materials])
            self._laws[is_concrete[model.material_numbers[firsts]], 1] = 0.0  # Poisson's ratio

    def copy(self) -> "Quads":
        """A checkpoint. `commit` replaces the history, so everything can be shared."""
        return copy.copy(self)

    @property
    def arrays(self) -> QuadArrays:
        shape = (self._unknowns, self._at_birth, self._kinds, self._gradients, self._volumes, self._laws)
        cracking = (self.smeared.bands, self.smeared.past, self.smeared.intact)
        return QuadArrays(*shape, *cracking, self._stresses, self._trials, self._tangents, self._softened)

    def commit(self, x: Floats) -> None:
        if not len(self.smeared.bands):
            return
        moved = (x[self._unknowns] - (self._at_birth if len(self._at_birth) else 0.0)).reshape(-1, 4, 2)
        (ex, du_dy), (dv_dx, ey) = np.einsum("eni,enjg->ijeg", moved, self._gradients[self._kinds])
        centre, radius = 0.5 * (ex + ey), 0.5 * np.hypot(ex - ey, du_dy + dv_dx)
        peak_strains = self._laws[self._kinds, 3:4]
        self.smeared = self.smeared.after(centre + radius, (radius - centre) / peak_strains, ~self._unborn)

    def cast(self, x: Floats) -> None:
        """The elements that were missing harden, free of stress at these displacements."""
        self._laws[np.unique(self._kinds[self._unborn]), 0] /= GHOST
        self._at_birth = x[self._unknowns] * self._unborn[:, None]
        self._unborn = np.zeros_like(self._unborn)

    def add_elastic_stiffness(self, values: Floats) -> None:
        _elastic_stiffness(self._kinds, self._gradients, self._volumes, self._laws, self.places, self._elastic, values)

    def add_stiffness(
        self, slots: Ints, projections: Floats, values: Floats, coupling: Floats, jumps: Floats, is_cautious: bool
    ) -> None:
        """Adds what elements have lost of their elastic stiffness; and for cracked ones −K P and Pᵀ K P.

        A segment finds its jumps against Pᵀ K P, with no line search. In concrete that is crushing, that is far softer
        than the way back, so each iteration can fling the jumps further. Caution stiffens such an element's K.
        """
        if not len(self.smeared.bands):
            _crushing_tangents(self.arrays)
        shape, trial = (self._kinds, self._gradients, self._volumes), (self._tangents, self._softened)
        stiffening = _MAY_UNLOAD if is_cautious else 0.0
        _stiffness(*shape, self.places, self._elastic, *trial, slots, projections, stiffening, values, coupling, jumps)


def _sorted_into_kinds(model: Model) -> tuple[Ints, Places]:
    """The first element of each kind, and each element's kind."""
    corners = model.mesh.corners
    shapes = (corners[:, 1:] - corners[:, :1]).reshape(-1, 6)
    traits = np.column_stack([shapes, model.mesh.thickness, model.material_numbers, model.is_confined, model.unborn])
    rows = np.ascontiguousarray(traits.round(8) + 0.0)  # the sum turns −0 into 0
    _, firsts, kinds = np.unique(rows.view(f"V{rows[0].nbytes}").ravel(), return_index=True, return_inverse=True)
    return firsts, kinds.astype(np.uint32)


@compiled
def _moduli(modulus: float, poisson: float) -> tuple[float, float, float]:
    direct = modulus / (1.0 - poisson * poisson)
    return direct, poisson * direct, 0.5 * modulus / (1.0 + poisson)


@compiled
def _passes(sx: Lanes, sy: Lanes, txy: Lanes, limit: Lanes) -> Lanes:
    """Above zero where the largest principal stress passes the limit; tested without a square root."""
    return exceeds(sx, limit) + exceeds(txy * txy, (limit - sx) * (limit - sy))


@compiled_leaf
def _three_rows(array: Floats, e: int) -> tuple[Lanes, Lanes, Lanes]:
    """Of an array (elements, 3, points)."""
    return load4(array, 12 * e), load4(array, 12 * e + 4), load4(array, 12 * e + 8)


@compiled_leaf
def _store_rows(array: Floats, e: int, rows: tuple[Lanes, ...]) -> None:
    """Into an array (elements, rows, points)."""
    for k in range(len(rows)):
        store(array, 4 * (len(rows) * e + k), rows[k])


@compiled_leaf
def _law(laws: Floats, kind: np.uint32) -> tuple[float, ...]:
    return laws[kind, 0], laws[kind, 1], laws[kind, 2], laws[kind, 3], laws[kind, 4], laws[kind, 5]


@compiled_leaf
def add_forces(quads: QuadArrays, segments: SegmentArrays, x: Floats, forces: Floats) -> None:
    """In three short loops, since the processor can then work on several elements at once."""
    _elastic_stresses(quads, segments, x)
    if len(quads.bands):
        _crack_and_crush(quads)
    else:
        _crush(quads)
    _add_pulls(quads, segments, forces)


@compiled_leaf
def _elastic_stresses(quads: QuadArrays, segments: SegmentArrays, x: Floats) -> None:
    unknowns, at_birth, gradients, projections = quads.unknowns, quads.at_birth, quads.gradients, segments.projections
    for e in range(len(unknowns)):
        slot, kind = segments.slots[e], np.int64(quads.kinds[e])
        jump = first_jump(segments, x, slot)
        ex = ey = gxy = 0.0 * load4(quads.volumes, 4 * kind)
        for n in range(4):
            u, v = x[unknowns[e, 2 * n]], x[unknowns[e, 2 * n + 1]]
            if len(at_birth):
                u, v = u - at_birth[e, 2 * n], v - at_birth[e, 2 * n + 1]
            if slot >= 0:
                for k in range(3):
                    u -= projections[slot, 2 * n, k] * x[jump + k]
                    v -= projections[slot, 2 * n + 1, k] * x[jump + k]
            dx, dy = load4(gradients, 32 * kind + 8 * n), load4(gradients, 32 * kind + 8 * n + 4)
            ex, ey, gxy = ex + dx * u, ey + dy * v, gxy + dy * u + dx * v
        direct, cross, shear = _moduli(quads.laws[kind, 0], quads.laws[kind, 1])
        _store_rows(quads.stresses, e, (direct * ex + cross * ey, direct * ey + cross * ex, shear * gxy))


@compiled_leaf
def _crush(quads: QuadArrays) -> None:
    """Brings the stresses back to the curve in compression."""
    for e in range(len(quads.kinds)):
        (sx, sy, txy), law = _three_rows(quads.stresses, e), _law(quads.laws, quads.kinds[e])
        quads.softened[e] = total(_passes(0.0 - sx, 0.0 - sy, txy, law[5])) > 0.0
        if quads.softened[e]:
            _store_rows(quads.trials, e, (sx, sy, txy))
            _store_rows(quads.stresses, e, crushing_return(sx, sy, txy, law)[0])


@compiled_leaf
def _crushing_tangents(quads: QuadArrays) -> None:
    """Found apart, since few of the states that are tried need them."""
    for e in range(len(quads.kinds)):
        if quads.softened[e]:
            sx, sy, txy = _three_rows(quads.trials, e)
            _store_rows(quads.tangents, e, crushing_return(sx, sy, txy, _law(quads.laws, quads.kinds[e]))[1])


@compiled_leaf
def _crack_and_crush(quads: QuadArrays) -> None:
    """The same with smeared cracks."""
    for e in range(len(quads.kinds)):
        (sx, sy, txy), law = _three_rows(quads.stresses, e), _law(quads.laws, quads.kinds[e])
        band, past = (quads.bands[e, 0], quads.bands[e, 1], quads.bands[e, 2]), _three_rows(quads.history, e)
        beyond = _passes(sx, sy, txy, band[0]) + _passes(0.0 - sx, 0.0 - sy, txy, law[5] * past[2])
        quads.softened[e], now = total(beyond + exceeds(1.0, past[0])) > 0.0, (past[0], past[1])
        if quads.softened[e]:
            stress, tangent, now = smeared_return((sx, sy, txy), law, band, past)
            _store_rows(quads.stresses, e, stress)
            _store_rows(quads.tangents, e, tangent)
        _store_rows(quads.intact, e, now)


@compiled_leaf
def _add_pulls(quads: QuadArrays, segments: SegmentArrays, forces: Floats) -> None:
    """The stresses' forces on each element's nodes, and on its jumps."""
    gradients, projections = quads.gradients, segments.projections
    for e in range(len(quads.kinds)):
        slot, kind = segments.slots[e], np.int64(quads.kinds[e])
        (sx, sy, txy), volume = _three_rows(quads.stresses, e), load4(quads.volumes, 4 * kind)
        sx, sy, txy = volume * sx, volume * sy, volume * txy
        opening = sliding = turning = 0.0
        for first in range(0, 8, 4):  # the unknowns of two nodes at a time
            at = 32 * kind + 4 * first
            dx, dy = load4(gradients, at), load4(gradients, at + 4)
            next_dx, next_dy = load4(gradients, at + 8), load4(gradients, at + 12)
            pulls = dx * sx + dy * txy, dy * sy + dx * txy, next_dx * sx + next_dy * txy, next_dy * sy + next_dx * txy
            summed = totals(pulls)
            for i in range(4):
                forces[quads.unknowns[e, first + i]] += lane(summed, i)
            if slot >= 0:
                for i in range(4):
                    opening += projections[slot, first + i, 0] * lane(summed, i)
                    sliding += projections[slot, first + i, 1] * lane(summed, i)
                    turning += projections[slot, first + i, 2] * lane(summed, i)
        if slot >= 0:
            for k, pull in enumerate((opening, sliding, turning)):
                forces[first_jump(segments, forces, slot) + k] -= pull


@compiled
def _integrate(gradients: Floats, volumes: Floats, kind: int | np.int64, d: tuple[Lanes, ...], matrix: Floats) -> None:
    """Bᵀ D B over an element, with D given as (xx, yy, ss, xy, xs, ys)."""
    volume = load4(volumes, 4 * kind)
    for b in range(4):
        dx, dy = volume * load4(gradients, 32 * kind + 8 * b), volume * load4(gradients, 32 * kind + 8 * b + 4)
        from_x = (d[0] * dx + d[4] * dy, d[3] * dx + d[5] * dy, d[4] * dx + d[2] * dy)
        from_y = (d[3] * dy + d[4] * dx, d[1] * dy + d[5] * dx, d[5] * dy + d[2] * dx)
        for a in range(b, 4):
            ax, ay, i, j = load4(gradients, 32 * kind + 8 * a), load4(gradients, 32 * kind + 8 * a + 4), 2 * a, 2 * b
            matrix[i, j] = matrix[j, i] = total(ax * from_x[0] + ay * from_x[2])
            matrix[i + 1, j] = matrix[j, i + 1] = total(ay * from_x[1] + ax * from_x[2])
            matrix[i, j + 1] = matrix[j + 1, i] = total(ax * from_y[0] + ay * from_y[2])
            matrix[i + 1, j + 1] = matrix[j + 1, i + 1] = total(ay * from_y[1] + ax * from_y[2])


@compiled
def _elastic_stiffness(
    kinds: Places, gradients: Floats, volumes: Floats, laws: Floats, places: Places, matrices: Floats, values: Floats
) -> None:
    for kind in range(len(laws)):
        (direct, cross, shear), zero = _moduli(laws[kind, 0], laws[kind, 1]), 0.0 * load4(volumes, 4 * kind)
        d = (zero + direct, zero + direct, zero + shear, zero + cross, zero, zero)
        _integrate(gradients, volumes, kind, d, matrices[kind])
    for e in range(len(kinds)):
        for i in range(8):
            for j in range(i + 1):
                values[places[e, i, j]] += matrices[kinds[e], i, j]


@compiled
def _stiffness(
    kinds: Places,
    gradients: Floats,
    volumes: Floats,
    places: Places,
    elastic: Floats,
    tangents: Floats,
    softened: Flags,
    slots: Ints,
    projections: Floats,
    stiffening: float,
    values: Floats,
    coupling: Floats,
    jumps: Floats,
) -> None:
    matrix = np.empty((8, 8))
    for e in range(len(kinds)):
        slot, kind, at = slots[e], np.int64(kinds[e]), 24 * e
        if softened[e]:
            t0, t1, t2 = load4(tangents, at), load4(tangents, at + 4), load4(tangents, at + 8)
            d = (t0, t1, t2, load4(tangents, at + 12), load4(tangents, at + 16), load4(tangents, at + 20))
            _integrate(gradients, volumes, kind, d, matrix)
            if slot >= 0 and stiffening:
                for i, j in np.ndindex(8, 8):
                    matrix[i, j] += stiffening * (elastic[kind, i, j] - matrix[i, j])
            for i in range(8):
                for j in range(i + 1):
                    values[places[e, i, j]] += matrix[i, j] - elastic[kind, i, j]
        if slot < 0:
            continue
        for i in range(8):
            for k in range(3):
                product = 0.0
                for j in range(8):
                    product += (matrix[i, j] if softened[e] else elastic[kind, i, j]) * projections[slot, j, k]
                coupling[slot, i, k] -= product
                for m in range(3):
                    jumps[slot, m, k] += projections[slot, i, m] * product

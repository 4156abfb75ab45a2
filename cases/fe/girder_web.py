"""The steel in a girder's web, and the part of the web that is watched for failure."""

import math
from collections.abc import Sequence

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.girder.loads import Placement
from soffit.fem.arrays import Flags, Floats, Ints
from soffit.fem.mesh import Mesh
from soffit.fem.model import Line, Stirrups
from soffit.fem.steel import Uniaxial

from .girder_grid import spread
from .meshing import Meshing


def core_rows(girder: Girder, ys: Floats, lines: Sequence[Line]) -> tuple[int, int]:
    """The rows of nodes that just enclose the steel, on each side that is stretched; or else those of the face."""
    heights = np.concatenate([[0.5 * ys[-1]], *(line.points[:, 1] for line in lines if not line.is_laminate)])
    low = np.searchsorted(ys, heights.min()) - 1 if 1 in girder.signs else 0
    high = np.searchsorted(ys, heights.max(), "right") if -1 in girder.signs else len(ys) - 1
    return max(int(low), 0), min(int(high), len(ys) - 1)


def web_steel(girder: Girder, mesh: Mesh, numbers: Ints, core: Ints) -> Stirrups | None:
    """Of a web that may fail: stirrups, which do not hold the cover, and horizontal bars on the inner rows of nodes."""
    stirrups, bars = stirrup_trusses(girder, mesh.nodes[numbers[:, 0], 0], core, may_yield=True), girder.case.bars
    if bars is None or not bars.web_ratio:
        return stirrups
    ys, pairs = mesh.nodes[numbers[0], 1], np.stack([numbers[:-1, 1:-1], numbers[1:, 1:-1]], axis=-1).reshape(-1, 2)
    areas = np.tile(bars.web_ratio * mesh.thickness.min() * spread(ys, ys[0], ys[-1])[1:-1], len(numbers) - 1)
    modulus, strength = (girder.value(f"bars.{key}").item() for key in ("modulus_MPa", "yield_strength_MPa"))
    if stirrups is None:
        return Stirrups(pairs, areas, Uniaxial(modulus, strength))
    strengths = np.repeat([stirrups.material.yield_strength, strength], [len(stirrups.area), len(areas)])
    return Stirrups(np.vstack([stirrups.nodes, pairs]), np.append(stirrups.area, areas), Uniaxial(modulus, strengths))


def clear_of_plates(girder: Girder, xs: Floats, live: Placement) -> Flags:
    """Within one depth of a load or a bearing, a strut carries the shear and needs no interlock."""
    plates = np.array([*girder.statics.supports[0], *(position for position, _ in live.points)])
    return np.asarray(np.abs(xs[:, None] - plates).min(axis=1) > girder.concrete.depth.item())


def crowded(girder: Girder, mesh: Mesh, sizes: Meshing) -> Flags:
    """The elements in which cracks crowd: within one depth of a pier, or half of one of a web that is hard pressed."""
    x, depth = mesh.centres[:, 0], girder.concrete.depth.item()
    found = np.abs(x[:, None] - np.array(sizes.piers)).min(axis=1, initial=np.inf) < depth
    for first, last in sizes.pressed:
        found |= (x > first - 0.5 * depth) & (x < last + 0.5 * depth) & ~sizes.has_fewer_cracks(x)
    return np.asarray(found)


def stirrup_trusses(girder: Girder, xs: Floats, numbers: Ints, may_yield: bool) -> Stirrups | None:
    """Spread over the columns of nodes. If they may yield, a crack may pass between them, so they keep their gaps."""
    if girder.case.stirrups is None:
        return None
    stirrups, tributary = girder.stirrups.at(xs[None]), spread(xs, xs[0], xs[-1])
    pairs = np.stack([numbers[:, :-1], numbers[:, 1:]], axis=-1).reshape(-1, 2)
    counts = tributary / stirrups.spacing[0]
    if may_yield:
        passed = np.append(0.0, np.cumsum(counts)) - 0.5 * counts.sum()
        counts = np.where(counts < 1.0, np.diff(passed.round()), counts)
    areas = np.repeat(stirrups.area[0] * counts, numbers.shape[1] - 1)
    strength = float(stirrups.yield_strength.min()) if may_yield else math.inf
    return Stirrups(pairs, areas, Uniaxial(girder.stirrups.modulus.item(), strength))

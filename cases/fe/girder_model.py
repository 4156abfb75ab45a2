"""Builds the finite-element model of one girder. x runs from the first support, and y up from the soffit."""

from collections.abc import Iterable

import numpy as np

from soffit.cases.girder.actions import COMPOSITE, GIRDER, STRENGTHENED
from soffit.cases.girder.cross_section import concrete_properties
from soffit.cases.girder.girder import Girder
from soffit.cases.girder.influence import REACTION
from soffit.cases.girder.loads import Placement
from soffit.fem.arrays import Flags, Floats, Ints
from soffit.fem.concrete import Concrete
from soffit.fem.mesh import Mesh, grid
from soffit.fem.model import FirstStage, Model

from . import girder_grid
from .confinement import in_flexure, plate_length
from .crack_sites import crack_sites
from .girder_lines import laminate_lines, steel_lines
from .girder_web import crowded, stirrup_trusses
from .meshing import Meshing


def _downward(girder: Girder, mesh: Mesh, row: Ints, placements: Iterable[Placement]) -> Floats:
    """On a row of nodes. A point load is spread over its plate."""
    xs, (left, right), load = mesh.nodes[row, 0], girder.statics.ends[0], np.zeros_like(mesh.nodes)
    plate = plate_length(girder, girder.case.live_load.plate_length_mm)
    for placement in placements:
        for start, end, intensity in placement.stretches:
            load[row, 1] -= intensity * girder_grid.spread(xs, start, end)
        for position, force in placement.points:
            half = max(min(0.5 * plate, position - left, right - position), 1e-3)
            shares = girder_grid.spread(xs, position - half, position + half)
            load[row, 1] -= force * shares / shares.sum()
    return load


def _weights(girder: Girder, *stages: int) -> list[Placement]:
    left, right = girder.statics.ends[0].tolist()
    return [
        Placement(((left, right, each.uniform.item()),), tuple(zip(each.positions[0], each.forces[0], strict=True)))
        for each in girder.weights
        if each.stage in stages
    ]


def _concrete(girder: Girder, table: str) -> Concrete:
    strength, tensile, modulus, energy, _ = (each.item() for each in concrete_properties(girder.value, table))
    return Concrete(strength, tensile, modulus, energy, girder.value(f"{table}.aggregate_size_mm").item())


def build_model(girder: Girder, live: Placement, sizes: Meshing) -> Model:
    """With embedded cracks. Elastic stirrups keep the web whole, so that the run finds the resistance in flexure."""
    xs, (ys, thickness) = girder_grid.columns(girder, sizes), girder_grid.rows(girder, sizes)
    mesh = grid(xs, ys, thickness)
    numbers = np.arange(len(mesh.nodes)).reshape(len(xs), len(ys))
    fixed = np.zeros(mesh.nodes.shape, dtype=np.bool_)
    bearings = numbers[np.abs(xs - girder.statics.supports[0, :, None]).argmin(axis=1), 0]
    fixed[bearings, 1] = fixed[bearings[0], 0] = True
    if girder.statics.is_built_in:
        fixed[mesh.nodes[:, 0] < 1e-6] = True

    concretes = [_concrete(girder, table) for table in ("concrete", "slab")[: 1 + (girder.case.slab is not None)]]
    girder_top = int(np.abs(ys - girder.concrete.without_slab.depth.item()).argmin())
    in_slab = mesh.centres[:, 1] > ys[girder_top]
    first_stage = _first_stage(girder, mesh, numbers[:, girder_top], fixed, bearings, in_slab)
    before_bonding = (COMPOSITE,) if first_stage else (GIRDER, COMPOSITE)
    lines = (*steel_lines(girder, xs, concretes), *laminate_lines(girder, xs, sizes))
    gauges, gauge_materials = _gauges(girder, xs, numbers, girder_top)
    return Model(
        mesh,
        concretes[0],
        fixed,
        _downward(girder, mesh, numbers[:, -1], [live]),
        sizes.crack_spacing,
        _downward(girder, mesh, numbers[:, -1], _weights(girder, *before_bonding)),
        lines,
        stirrup_trusses(girder, xs, numbers, may_yield=False),
        in_flexure(girder, mesh, lines, sizes),
        gauges,
        regions=tuple((np.flatnonzero(in_slab), slab) for slab in concretes[1:]),
        crack_sites=crack_sites(girder, live, xs, sizes),
        first_stage=first_stage,
        later_load=_downward(girder, mesh, numbers[:, -1], _weights(girder, STRENGTHENED)),
        gauge_materials=gauge_materials,
        remote=sizes.has_fewer_cracks(mesh.centres[:, 0]),
        crowded=crowded(girder, mesh, sizes),
    )


def _first_stage(
    girder: Girder, mesh: Mesh, top: Ints, fixed: Flags, bearings: Ints, in_slab: Flags
) -> FirstStage | None:
    """The bare girder. Precast spans are one mesh, propped at each inner support by just the force that leaves no
    moment there: their stresses are then those of separate spans, though their deflections are not.
    """
    props = bearings[1:-1] if girder.case.girder.continuous_from == "composite" else bearings[:0]
    if not (len(props) or in_slab.any()):
        return None
    load, held = _downward(girder, mesh, top, _weights(girder, GIRDER)), fixed.copy()
    if len(props):
        load[props, 1] += girder.permanent(girder.statics.supports[:, 1:-1], REACTION, until=GIRDER)[0]
        held[props] = False
    return FirstStage(load, held, in_slab)


def _gauges(girder: Girder, xs: Floats, numbers: Ints, girder_top: int) -> tuple[Ints, Ints]:
    """One depth long, on every face that can crush; and the material of each."""
    length, top = girder.concrete.depth.item(), numbers.shape[1] - 1
    rows = sorted({row for sign in girder.signs for row in ((girder_top, top) if sign > 0 else (0,))})
    if girder.statics.is_built_in:
        numbers, xs, length = numbers[xs > -1e-6], xs[xs > -1e-6], 0.5 * length  # half a hinge
    first = np.flatnonzero(xs + min(length, xs[-1] - xs[0]) <= xs[-1] + 1e-6)
    last = np.maximum(np.interp(xs[first] + length, xs, np.arange(len(xs))).round().astype(np.int64), first + 1)
    pairs = [np.column_stack([numbers[first, row], numbers[last, row]]) for row in rows]
    return np.vstack(pairs), np.repeat([int(row > girder_top) for row in rows], len(first))

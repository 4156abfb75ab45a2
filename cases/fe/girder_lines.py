"""A girder's bars, strands and laminates as lines of the FE model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.girder.reinforcement import SteelLayer
from soffit.cases.girder.strengthening import Strip, unbroken_lengths
from soffit.fem import bond, lines
from soffit.fem.arrays import Floats
from soffit.fem.concrete import Concrete
from soffit.fem.model import Line
from soffit.fem.steel import Uniaxial

from .meshing import Meshing

# Where a laminate's points lie in each element of a zone of debonding. Its cracks start in the middle, between two.
# With only two points, a deep girder debonds up to 1.5 % late.
_POINTS_IN_AN_ELEMENT = np.array([1.0, 3.0, 5.0, 7.0]) / 8.0


def steel_lines(girder: Girder, xs: Floats, concretes: Sequence[Concrete]) -> Iterator[Line]:
    """A line for each bonded length of each layer that corrosion has left. `concretes` ends with any slab's."""
    for index, layer in enumerate(girder.layers):
        concrete, damage = concretes[-1 if layer.detailing.is_in_slab else 0], layer.damage
        damaged = damaged_length(girder, damage.extent[0])
        starts = layer.starts[0].clip(xs[0])
        if girder.statics.is_built_in:  # steel that reaches the wall goes on into it
            starts = np.where(starts < 1e-6, xs[0], starts)
        for start, end in zip(starts, layer.ends[0].clip(max=xs[-1]), strict=True):
            parts: list[tuple[float, float, str]] = [(start, end, "all")]
            if layer.detailing.is_strand and damage.extent.size and damage.kind is None:
                # Strands that are cut draw in, and bond gives them their force again further on.
                first, last = damaged.clip(start, end)
                if first < last:
                    parts = [(start, end, "uncut"), (start, first, "cut"), (last, end, "cut")]
            for first, last, part in parts:
                if last - first > np.diff(xs).max() and (
                    line := _line(girder, index, xs, (first, last), damaged, part, concrete)
                ):
                    yield replace(line, anchors=_anchors(girder, layer, line, first == start, last == end))


def damaged_length(girder: Girder, extent: Floats) -> Floats:
    """A local loss, at least half a depth long, so that a slanting crack which starts in its middle crosses it."""
    if not extent.size:
        return extent
    return extent.mean() + np.array([-0.5, 0.5]) * max(float(np.ptp(extent)), 0.5 * girder.concrete.depth.item())


def _line(
    girder: Girder, index: int, xs: Floats, ends: tuple[float, float], damaged: Floats, part: str, concrete: Concrete
) -> Line | None:
    layer, clear, (first, last) = girder.layers[index], 0.3 * np.diff(xs).min(), ends
    own, extent = layer.detailing, layer.damage.extent[0]
    x = np.concatenate([[first], xs[(xs > first + clear) & (xs < last - clear)], [last]])
    at = np.maximum(0.5 * (x[1:] + x[:-1]), layer.starts.min() + 1e-3)  # in a wall, as at its face
    if extent.size and part == "all":  # every truss that it touches is corroded
        at = np.where((x[1:] > damaged[0] + 1e-6) & (x[:-1] < damaged[1] - 1e-6), at.clip(*extent), at)
    steel = girder.section_at(at[None]).uncast(developed=False).steel
    area, strength, hardening, strain, prestrain = (
        np.broadcast_to(each[0, :, index], at.shape)
        for each in (steel.area, steel.yield_strength, steel.hardening, steel.ultimate_strain, steel.prestrain)
    )
    if part != "all":
        uncut = (layer.area * layer.damage.shares_left(extent[None, :1])[0]).item()
        area = np.full_like(area, uncut) if part == "uncut" else np.maximum(area - uncut, 0.0)
    if area.max() < 1e-6:
        return None
    table = girder.case.strands if own.is_strand else girder.case.bars
    perimeter, law = bond.steel_bond(area.max(), layer.diameter.item(), own.is_strand, concrete, own.has_poor_bond)
    slips = table is None or table.bond != "full"
    return Line(
        np.column_stack([x, np.broadcast_to(layer.path(x[None])[0][0], x.shape)]),
        area,
        float(perimeter),
        Uniaxial(layer.modulus.item(), strength, hardening, strain),
        law if slips else bond.PERFECT_BOND,
        prestrain=prestrain,
        is_post_tensioned=own.is_post_tensioned,
        ribbed_diameter=layer.diameter.item() * (slips and not own.is_strand),
    )


def _anchors(girder: Girder, layer: SteelLayer, line: Line, *uncut: bool) -> tuple[tuple[float, float], ...]:
    """A tendon's anchorages; and ends beyond the end supports, whose anchorage a formula checks."""
    (first, last), (left, right) = line.points[[0, -1], 0], girder.statics.ends[0]
    beyond, length = (left - first, last - right), float(line.along[-1])
    found = []
    for end in (0, 1):
        if uncut[end] and (layer.detailing.is_post_tensioned or beyond[end] > -1e-6):
            grip = float(max(beyond[end], 0.0) + girder.concrete.depth.item() / 4.0)
            found.append(lines.end_anchors(length, grip)[end])
    return tuple(found)


def laminate_lines(girder: Girder, xs: Floats, sizes: Meshing) -> Iterator[Line]:
    """Laminates that lie on one another are one line, whose area changes where one of them ends."""
    for strips, edges in unbroken_lengths(girder.strips, girder.concrete, girder.tips):
        yield _laminate_line(girder, strips, edges, _among_cracks(edges, xs, sizes, strips[0].sign), sizes.finest)


def _among_cracks(edges: Floats, xs: Floats, sizes: Meshing, sign: int) -> Floats:
    """The `edges` of a laminate, and its points between them where it can start to debond."""
    middles, in_a_zone = 0.5 * (xs[1:] + xs[:-1]), np.zeros(len(xs) - 1, dtype=np.bool_)
    for first, last in (stretch for zone in sizes.zones if zone.sign == sign for stretch in zone.stretches):
        in_a_zone |= (middles > first) & (middles < last)
    x = (xs[:-1, None] + np.diff(xs)[:, None] * _POINTS_IN_AN_ELEMENT)[in_a_zone].ravel()
    is_clear = np.abs(x[:, None] - edges).min(axis=1) > sizes.finest / 16.0
    return np.union1d(edges, x[is_clear & (x > edges[0]) & (x < edges[-1])])


def _laminate_line(girder: Girder, strips: Sequence[Strip], edges: Floats, through: Floats, size: float) -> Line:
    sign, depth, (start, end) = strips[0].sign, girder.concrete.depth.item(), edges[[0, -1]].tolist()
    section, middles = girder.concrete.facing(sign), 0.5 * (edges[None, 1:] + edges[None, :-1])
    there = np.array([strip.covers(middles)[0] for strip in strips])  # (strips, stretches between the edges)
    area, width, modulus, rupture, prestrain = (
        np.array([np.asarray(getattr(strip.laminate, name)).item() for strip in strips])
        for name in ("area", "width", "modulus", "rupture_strain", "prestrain")
    )
    areas = (area * modulus) @ there / modulus[0]  # of the first one's material
    prestrains = (area * modulus * prestrain) @ there / (areas * modulus[0])
    bonded_width = float((width[:, None] * there).max(axis=0).min())
    on_face = [strip for strip in girder.strips if strip.sign == sign]
    with_neighbours = girder.section_at(middles).laminates(on_face)[on_face.index(strips[0])].covered_width
    width_ratio = min(float(np.max(with_neighbours)) / section.face_width.item(), 1.0)

    anchors = [(start, 0.5 * start)] * (girder.statics.is_built_in and start < 0.0)
    for strip in strips:
        anchors += [
            (at - 0.5 * strip.anchor_width.item(), at + 0.5 * strip.anchor_width.item()) for at in strip.anchors[0]
        ]
        for first, last in zip(strip.starts[0], strip.ends[0], strict=True):
            held = () if strip.table.has_free_ends else lines.end_anchors(last - first, depth / 2.0)
            anchors += [(first + low, first + high) for low, high in held]
    line = lines.laminate(
        np.column_stack([through, np.full_like(through, 0.0 if sign > 0 else depth)]),
        size,
        float(areas.min()),
        bonded_width,
        Uniaxial(float(modulus[0]), ultimate_strain=float(rupture.min())),
        bond.laminate_bond(section.face.surface_strength.item(), width_ratio),
        full_bond=all(strip.table.bond == "full" for strip in strips),
        end_grip=0.0,
        anchors=[
            (float(first - start), float(last - start)) for first, last in anchors if last > start and first < end
        ],
    )
    stretch = np.searchsorted(edges, 0.5 * (line.points[1:, 0] + line.points[:-1, 0])) - 1
    return replace(line, area=areas[stretch], prestrain=prestrains[stretch])

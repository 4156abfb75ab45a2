"""An upper bound on the live load, from statics and the strengths alone. No model may exceed it."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.girder.loads import Placement
from soffit.cases.girder.strengthening import unbroken_lengths
from soffit.fem.arrays import Floats
from soffit.section.debonding import strain_by_bond

from .flexure import Face
from .resistance import UNBOUNDED, room


def _laminate_force(face: Face, added_strains: Sequence[float]) -> Floats:
    """Each at its strength, or at what it has gained if that is less, or at what bond from a free end can give it."""
    girder, force = face.girder, np.zeros(face.x.shape)
    lengths = list(unbroken_lengths(girder.strips, girder.concrete, girder.tips))
    for (strips, edges), added in zip(lengths, added_strains or [np.inf] * len(lengths), strict=True):
        for strip in face.own(strips):
            laminate, there = strip.laminate, strip.covers(face.x) & (face.x > edges[0]) & (face.x < edges[-1])
            by_bond = strain_by_bond(face.section, laminate, strip.bond_length(face.x))
            strain = np.minimum(laminate.prestrain + np.minimum(added, by_bond), laminate.rupture_strain)
            force = force + there * laminate.area * laminate.modulus * strain
    return force


def _strongest_moments(face: Face, axes: Iterable[float], added_strains: Sequence[float]) -> Iterator[Floats]:
    """Every layer at its strength, and the laminates, levered from each axis, which lies this far inside the far face.

    The moment that cracks a lightly reinforced girder may be larger, but an existing one is taken to be cracked.
    """
    section, laminates = face.cut.uncast(developed=False).facing(face.sign), _laminate_force(face, added_strains)
    steel = section.steel.area * section.steel.ultimate_strength
    for axis in axes:
        yield (steel * np.abs(section.steel_depths - axis)).sum(axis=-1) + laminates * (section.depth - axis)


def _of_a_cantilever(face: Face, added_strains: Sequence[float]) -> Floats:
    """The least over the axis, with the concrete below it at its strength. Its web is narrow, so that lies well inside.

    A span keeps the far face, since its plates and bearings, which this bound takes as knife edges, add as much.
    """
    concrete = face.girder.concrete
    half, at_steel = 0.5 * concrete.depth.item(), np.hstack([layer.heights[0] for layer in face.girder.layers])
    axes = np.union1d(np.linspace(0.0, half, 26), at_steel[at_steel < half])
    areas = concrete.area_below(axes[None])[0]
    crushing = concrete.strength.item() * np.append(0.0, np.cumsum(0.5 * (areas[1:] + areas[:-1]) * np.diff(axes)))
    moments = _strongest_moments(face, axes, added_strains)
    return np.min([each + own for each, own in zip(moments, crushing, strict=True)], axis=0)


def plastic_bound(girder: Girder, live: Placement, added_strains: Sequence[float] = ()) -> tuple[float, float]:
    """The load scale of the weakest mechanism of one girder, and its hinge in the span or the cantilever.

    A span has hinges at one station and over its inner supports. The moment over an end support is determinate.
    `added_strains` are the most that each of the laminates' `unbroken_lengths` gains beyond its prestrain, if known.
    """
    x, supports = girder.stations, girder.statics.supports[0]
    cut, numbers = girder.section_at(x), np.arange(x.shape[1])
    faces = (Face(cut, numbers, sign) for sign in (1, -1))
    sagging, hogging = (next(_strongest_moments(face, [0.0], added_strains)) for face in faces)
    permanent, moments = girder.permanent(x), live.moments(girder.statics, x)

    def across_the_span(values: Floats) -> Floats:
        """Linear between the values over the inner supports."""
        over = np.interp(supports, x[0], values[0])
        over[[0, -1]] = 0.0
        return np.interp(x, supports, over)

    free_permanent, free_live = (each - across_the_span(each) for each in (permanent, moments))
    in_span = np.minimum(
        room(sagging + across_the_span(hogging), free_permanent, free_live),
        room(hogging + across_the_span(sagging), -free_permanent, -free_live),  # lifted, as by a cantilever
    )
    if any(girder.statics.cantilevers) or girder.statics.is_built_in:
        hogging = _of_a_cantilever(Face(cut, numbers, -1), added_strains)
    scales = np.where((x > supports[0]) & (x < supports[-1]), in_span, room(hogging, -permanent, -moments))[0]
    return min(float(scales.min()), UNBOUNDED), float(x[0, scales.argmin()])

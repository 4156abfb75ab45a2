"""An upper bound on the live load, from statics and the strength of the steel alone. No model may exceed it."""

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.girder.loads import Placement
from soffit.fem.arrays import Floats

from .flexure import Face
from .resistance import UNBOUNDED, room


def _strongest_moment(face: Face) -> Floats:
    """Every layer and laminate at its tensile strength, levered from the far face.

    The moment that cracks a lightly reinforced girder may be larger, but an existing one is taken to be cracked.
    """
    section, strips = face.cut.uncast(developed=False).facing(face.sign), face.own(face.girder.strips)
    moment = (section.steel.area * section.steel.ultimate_strength * section.steel_depths).sum(axis=-1)
    for strip in strips:
        moment = moment + strip.covers(face.x) * strip.laminate.area * strip.laminate.strength * section.depth
    return moment + 0.0 * face.x


def plastic_bound(girder: Girder, live: Placement) -> tuple[float, float]:
    """The load scale of the weakest mechanism of one girder, and its hinge in the span or the cantilever.

    A span has hinges at one station and over its inner supports. The moment over an end support is determinate.
    """
    x, supports = girder.stations, girder.statics.supports[0]
    cut, numbers = girder.section_at(x), np.arange(x.shape[1])
    sagging, hogging = (_strongest_moment(Face(cut, numbers, sign)) for sign in (1, -1))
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
    scales = np.where((x > supports[0]) & (x < supports[-1]), in_span, room(hogging, -permanent, -moments))[0]
    return min(float(scales.min()), UNBOUNDED), float(x[0, scales.argmin()])

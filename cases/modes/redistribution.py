"""The moments that plastic hinges move along a continuous girder, for the modes that are checked by statics.

The FE model carries flexure beyond the first hinge. The tie, the web and the bearings must then carry the forces of
that girder as well as those of the elastic one. Hinges leave moments that are linear between the supports, and which
stay when the traffic has passed (Melan's theorem, as in AASHTO LRFD Appendix B6).
"""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from soffit.cases.girder.actions import Residual
from soffit.cases.girder.girder import Girder, mean_girder
from soffit.cases.inputs.quantities import per_case, side_by_side
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Floats

from .flexure import Face, faces
from .hinge_moments import left_by_hinges
from .mode import Mode, Watched, crossing
from .resistance import IDLE, Check, Resistance, Scales, nominal, room
from .tie import regions

# A hinge that has lost its laminate sheds that part of its moment this many times as fast as the load adds to it.
# A jump would be truer, but FORM needs a continuous limit state.
_SHEDDING = 10.0
# Hinges turn up to this multiple of the load that makes them a mechanism, which the FE model can exceed.
_PAST_COLLAPSE = 1.5


@per_case
def _hinge_stations(case: Case) -> tuple[list[int], list[int], list[int]]:
    """Of the mean girder: the weakest in each span; that over each inner support; and the weakest near that."""
    mean = mean_girder(case)
    x, piers = mean.stations[0], mean.statics.supports[0, 1:-1]

    def weakest(face: Face, count: int) -> list[int]:
        scales, region = nominal(face.check(mean.strips))[0], regions(case)[face.sign]
        return [int(np.where(region == number, scales, np.inf).argmin()) for number in range(1, count + 1)]

    sagging, hogging = faces(mean, None)
    return weakest(sagging, len(piers) + 1), np.searchsorted(x, piers).tolist(), weakest(hogging, len(piers))


@dataclass(frozen=True, eq=False)
class _Hinges:
    """Of one sign. The arrays are (samples, hinges), and positive in that direction."""

    x: Floats
    sign: int
    permanent: Floats
    live: Floats
    bare: Floats  # resistance
    strengthened: Floats

    def excess(self, scale: Floats, stronger: Floats) -> Floats:
        """Of the elastic moment over what the hinge holds; negative until it forms."""
        elastic = self.permanent + scale * self.live
        beyond = elastic - stronger * self.strengthened
        return np.minimum(np.maximum(beyond, _SHEDDING * beyond), elastic - stronger * self.bare)

    @property
    def first_scale(self) -> Floats:
        return np.asarray(room(self.strengthened, self.permanent, self.live).min(axis=1))


def _hinges(girder: Girder, numbers: list[int], sign: int, scales: Scales) -> _Hinges:
    face = Face(girder.section_at(girder.stations[:, numbers]), np.array(numbers), sign)

    def holds(check: Check) -> Floats:
        """With the model uncertainty of flexure, wherever the case puts it."""
        uncertain = np.where(check.live > IDLE, check.permanent + scales(check) * check.live, check.resistance)
        return np.fmax(uncertain, 0.0)

    bare, strengthened = holds(face.check(())), holds(face.check(girder.strips))
    return _Hinges(face.x, sign, face.permanent, face.live, bare, np.maximum(bare, strengthened))


class _Mechanism:
    """Where a continuous girder will hinge, and what that moves."""

    def __init__(self, girder: Girder, scales: Scales) -> None:
        self.supports, places = girder.statics.supports, zip(_hinge_stations(girder.case), (1, -1, -1), strict=True)
        self.hinges = [_hinges(girder, numbers, sign, scales) for numbers, sign in places]
        self.in_spans, self.over_piers, _ = self.hinges
        self.resistance, self.permanent, self.live = map(self._of_each_span, ("strengthened", "permanent", "live"))

    @property
    def first_scale(self) -> Floats:
        return reduce(np.minimum, (each.first_scale for each in self.hinges))

    def _of_each_span(self, name: str) -> Floats:
        """That of its hinge plus that of its piers, by the lever rule. Residual moments cancel in this sum."""
        along = (self.in_spans.x - self.supports[:, :-1]) / np.diff(self.supports)
        piers = np.pad(getattr(self.over_piers, name), ((0, 0), (1, 1)))
        return np.asarray(getattr(self.in_spans, name) + (1.0 - along) * piers[:, :-1] + along * piers[:, 1:])

    @property
    def collapse_scale(self) -> Floats:
        return np.asarray(room(self.resistance, self.permanent, self.live).min(axis=1))

    def residual(self, scale: Floats) -> Residual:
        """If the girder carries more than its mechanism, all hinges must be stronger. They are so in proportion."""
        used = (self.permanent + scale[:, None] * self.live) / np.maximum(self.resistance, 1.0)
        stronger = np.maximum(used.max(axis=1, keepdims=True), 1.0)
        excess = side_by_side(*(each.excess(scale[:, None], stronger) for each in self.hinges))
        signs = np.concatenate([np.full(each.x.shape[1], float(each.sign)) for each in self.hinges])
        return left_by_hinges(self.supports, side_by_side(*(each.x for each in self.hinges)), signs, excess)


def _with_hinges(mode: Mode, girder: Girder, watched: Watched, residual: Residual) -> Resistance:
    """A station that the live load only relieves is left out, since it takes that load to turn the hinges."""

    def marked(check: Check) -> Check:
        return replace(check, permanent=check.permanent * (check.live > IDLE), residual=residual)

    ways = mode.resistance(replace(girder, residual=residual), watched).ways
    return Resistance(tuple([marked(check) for check in way] for way in ways))


def beyond_the_first_hinge(mode: Mode, girder: Girder, watched: Watched, scales: Scales = nominal) -> Resistance:
    """The mode's checks on the elastic girder, and on the one whose hinges have turned until it fails in this mode.

    Both count, so redistribution never raises the resistance.
    """
    elastic = mode.resistance(girder, watched)
    if not (mode.follows_hinges and girder.statics.is_continuous):
        return elastic
    mechanism = _Mechanism(girder, scales)
    last = np.minimum(elastic.load_scale(scales), _PAST_COLLAPSE * mechanism.collapse_scale)
    first, last = np.broadcast_arrays(mechanism.first_scale, np.maximum(last, 0.0))
    if not (first < last).any():
        return elastic

    def hinged_at(scale: Floats) -> Resistance:
        return _with_hinges(mode, girder, watched, mechanism.residual(scale))

    failing = crossing(lambda scale: hinged_at(scale).load_scale(scales) - scale, first.clip(0.0, last), last)
    return Resistance(tuple([*way, *other] for way, other in zip(elastic.ways, hinged_at(failing).ways, strict=True)))

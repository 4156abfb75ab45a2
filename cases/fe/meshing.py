"""The sizes of a girder's elements, and where they must be fine. In mm.

A laminate debonds between cracks, out of the cover. So where that can start, the mesh resolves both.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from soffit.cases.girder.girder import Girder, mean_girder
from soffit.cases.girder.influence import SHEAR
from soffit.cases.girder.loads import Placement
from soffit.cases.inputs.quantities import per_case
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.uncertainties import CRACK_SPACING
from soffit.cases.modes import flexure
from soffit.cases.modes.resistance import Check, room
from soffit.fem import bond
from soffit.fem.arrays import Flags, Floats

from .pier_sizes import has_brittle_pier, piers

_BETWEEN_CRACKS = 4  # elements; with three, a girder debonds up to 2.5 % early
_SHORT_ENOUGH = 22.0  # mm: about the size of the aggregate, so that close cracks have fewer
_MEAN_GAP = 2.0 / 1.7  # of the least spacing, which is half of s_r,max; that is kw = 1.7 times the mean (EN 1992-1-1)
_COVER_ROWS = 1.6  # their height over the length of the elements at the mean spacing
_NEAR_FAILURE = 0.8  # the share of its resistance that a station uses, from which it may debond or form a hinge
_HARD_PRESSED = 1.5  # the web's mean shear stress over its tensile strength, from which slanting cracks crowd
_ROWS_FOR_A_PIER = 1.5  # times as many, where the usual ones are too few to hold both cracks and struts
_FOR_A_BRITTLE_PIER = 1.5  # times as fine: a little less strain in its bars is a lot more load
_ACROSS_THE_COVER = 2.0  # elements, at a free end
_LEAST_COVER = 0.02  # of the depth
_ROUND_AN_END = 2.0  # depths either side of a free end, in which the concrete can crack
_REMOTE_LENGTH = 2.0, 6.0  # where little is used: so many times the usual length, but at least so many in one depth

Stretch = tuple[float, float]


@dataclass(frozen=True)
class Debonding:
    """Where it can start on the face that moments of this sign stretch, and the station that is used most."""

    sign: int
    stretches: tuple[Stretch, ...]
    crest: float
    cover: Stretch  # of heights
    row_height: float  # in the cover


@dataclass(frozen=True)
class FreeEnd:
    """Of a laminate, where the cover may split off along the underside of the bars."""

    x: float
    inwards: int  # the direction in which the laminate lies
    face: float  # its height, like that of
    under_bars: float

    @property
    def cover(self) -> float:
        return abs(self.under_bars - self.face)


@dataclass(frozen=True)
class Meshing:
    """The elements are `length` by `height`, and finer in the `zones` and `hinges`. Where those are all that can fail,
    the rest is remote, and its elements grow to `remote_length`.
    """

    length: float
    height: float
    crack_spacing: float  # the least
    refinement: float = 1.0  # by which the sizes have been divided already
    zones: tuple[Debonding, ...] = ()
    hinges: tuple[Stretch, ...] = ()
    remote_length: float | None = None
    margin: float = 0.0  # from those to what is remote
    end: FreeEnd | None = None  # round which the elements are finer still
    pressed: tuple[Stretch, ...] = ()  # where the web's struts are hard pressed
    piers: tuple[float, ...] = ()  # the supports over which a hinge may form
    cracks_fully: bool = False  # even where it is remote

    @property
    def gap(self) -> float:
        """Between the cracks under a laminate."""
        return _MEAN_GAP * self.crack_spacing

    @property
    def fine(self) -> float:
        """The length of the elements in the zones. Unless they are very coarse, a whole number of them fills a gap."""
        wanted = min(max(math.ceil(self.gap / _SHORT_ENOUGH), 2), _BETWEEN_CRACKS)
        count = max(self.refinement * wanted, self.gap / self.length)
        return self.gap / (math.ceil(count - 1e-6) if count > 1.5 else count)

    @property
    def in_the_cover(self) -> float:
        """The size of the elements at a free end."""
        return self.end.cover / _ACROSS_THE_COVER / self.refinement if self.end else self.length

    @property
    def finest(self) -> float:
        if self.end:
            return 2.0 * self.in_the_cover  # a laminate has two points to this length
        return self.fine if self.zones else self.length

    def finer(self, times: float) -> "Meshing":
        """Of sizes that have not been graded."""
        return replace(self, length=self.length / times, height=self.height / times, refinement=times * self.refinement)

    def is_remote(self, x: Floats) -> Flags:
        found = np.full(x.shape, self.remote_length is not None)
        for first, last in (*self.hinges, *(stretch for zone in self.zones for stretch in zone.stretches)):
            found &= (x < first - self.margin) | (x > last + self.margin)
        return found

    def has_fewer_cracks(self, x: Floats) -> Flags:
        return self.is_remote(x) & (not self.cracks_fully)


@per_case
def meshing(case: Case) -> Meshing:
    """By default, at least eight elements in the depth, and elements shorter than the least gap between cracks.

    It is that of the mean girder, so that it does not jump between samples.
    """
    girder, given = mean_girder(case), case.mesh
    depth = girder.concrete.depth.item()
    spacing = given.crack_spacing_mm or min(_crack_spacing(girder, sign) for sign in girder.signs)
    length = given.size_mm or min(depth / 8.0, max(0.8 * spacing, depth / 14.0))
    height = given.size_mm or min(1.5 * length, depth / 8.0)
    return Meshing(length, height, spacing).finer(given.refinement)


def graded(girder: Girder, live: Placement) -> Meshing:
    """For one sample under one position of the live load. No part is remote."""
    return _graded(meshing(girder.case), girder, live, flexure.faces(girder, None))


def _graded(sizes: Meshing, girder: Girder, live: Placement, faces: Sequence[flexure.Face]) -> Meshing:
    spacing = sizes.crack_spacing * girder.value(CRACK_SPACING, np.ones((1, 1))).item()
    depth, zones, hinges = girder.concrete.depth.item(), list[Debonding](), list[Stretch]()
    for face in faces:
        hinges += _most_used(face, live, face.bends)[0]
        if strips := [strip for strip in face.own(girder.strips) if strip.table.bond == "slip"]:
            stretches, crest = _most_used(face, live, np.any([strip.covers(face.x) for strip in strips], axis=0))
            cover = float(np.min(2.0 * (face.section.depth - face.section.effective_depth)).clip(max=depth / 6.0))
            heights = (0.0, cover) if face.sign > 0 else (depth - cover, depth)
            zones += [Debonding(face.sign, stretches, crest, heights, _COVER_ROWS * sizes.fine)] if stretches else []
    return replace(sizes, crack_spacing=spacing, zones=tuple(zones), hinges=tuple(hinges), piers=piers(girder))


def graded_for_flexure(girder: Girder, live: Placement) -> Meshing:
    """As `graded`, but what is far from failing in bending is remote."""
    faces, depth = flexure.faces(girder, None), girder.concrete.depth.item()
    sizes, is_given = meshing(girder.case), girder.case.mesh.size_mm is not None
    is_brittle = not is_given and has_brittle_pier(girder.case)
    sizes = _graded(sizes.finer(_FOR_A_BRITTLE_PIER) if is_brittle else sizes, girder, live, faces)
    if not sizes.hinges:
        return sizes
    bent = [_Bent.of(girder, live, check) for check in flexure.checks(girder, faces, girder.strips, None)]
    scale = min(each.scale_at_failure for each in bent)
    longest = min(_REMOTE_LENGTH[0] * sizes.length, depth / _REMOTE_LENGTH[1] / sizes.refinement)
    sizes = replace(
        sizes,
        hinges=(*sizes.hinges, *_pulled_ends(bent[len(faces) :], scale, 0.5 * depth)),
        # Parts with fewer cracks are too stiff. That spares a pier some moment, which a brittle one turns into load.
        # Long elements cannot crack fully: a whole row of them would be cut, and slide.
        cracks_fully=is_brittle,
        remote_length=sizes.length if is_given or is_brittle else longest,
        margin=0.5 * depth,
        pressed=_hard_pressed(girder, live, scale),
    )
    sizes = replace(sizes, piers=tuple(x for x in sizes.piers if not sizes.is_remote(np.array(x))))
    has_more_rows = is_brittle or (not is_given and _is_pressed_at_a_pier(sizes, depth))
    return replace(sizes, height=sizes.height / _ROWS_FOR_A_PIER) if has_more_rows else sizes


def round_an_end(girder: Girder, x: float, sign: int) -> Meshing:
    """For a laminate's end at `x`, on the face that moments of this sign stretch. All else is remote."""
    depth, refinement = girder.concrete.depth.item(), girder.case.mesh.refinement
    inwards = 1 if any(s.sign == sign and s.covers(np.array([[x + 1.0]])).item() for s in girder.strips) else -1
    steel = girder.section_at(np.array([[x + inwards]])).uncast(developed=False).facing(sign).steel
    clear = np.where(steel.area > 0.0, steel.height - 0.5 * steel.diameter, np.inf).min()
    cover = float(np.clip(clear, _LEAST_COVER * depth, 0.25 * depth))
    end = FreeEnd(x, inwards, *((0.0, cover) if sign > 0 else (depth, depth - cover)))
    size, near = depth / 8.0 / refinement, ((x - depth, x + depth),)
    sizes = Meshing(size, size, meshing(girder.case).crack_spacing, refinement, end=end)
    return replace(sizes, hinges=near, margin=(_ROUND_AN_END - 1.0) * depth, remote_length=2.0 * size)


@dataclass(frozen=True)
class _Bent:
    """A check of the section model under one position of the live load."""

    check: Check
    live_moments: Floats

    @staticmethod
    def of(girder: Girder, live: Placement, check: Check, among: Flags | bool = True) -> "_Bent":
        return _Bent(check, among * check.sign * live.moments(girder.statics, check.x))

    @property
    def scale_at_failure(self) -> float:
        return max(float(room(self.check.resistance, self.check.permanent, self.live_moments).min()), 0.0)

    def used(self, scale: float) -> Floats:
        """The share of each station's resistance."""
        return (self.check.permanent + scale * self.live_moments) / np.maximum(self.check.resistance, 1e-9)


def _is_pressed_at_a_pier(sizes: Meshing, depth: float) -> bool:
    return any(first - depth < x < last + depth for x in sizes.piers for first, last in sizes.pressed)


def _pulled_ends(ends: Sequence[_Bent], scale: float, reach: float) -> list[Stretch]:
    """Either side of where a laminate's free end is anchored, if that is near failure."""
    return [(x - reach, x + reach) for end in ends for x in end.check.x[end.used(scale) > _NEAR_FAILURE].tolist()]


def _hard_pressed(girder: Girder, live: Placement, scale: float) -> tuple[Stretch, ...]:
    """By the shear at this load, over the web's width and 0.8 of the depth."""
    x, section = girder.statics.grid(50), girder.concrete
    shear = girder.permanent(x, SHEAR) + scale * live.effect(girder.statics, x, SHEAR)
    stress = np.abs(shear) / (section.web_width * 0.8 * section.depth)
    return _stretches(x[0], (stress > _HARD_PRESSED * section.tensile_strength)[0])


def _stretches(x: Floats, flags: Flags) -> tuple[Stretch, ...]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    return tuple((float(x[first]), float(x[last - 1])) for first, last in edges)


def _most_used(face: flexure.Face, live: Placement, among: Flags) -> tuple[tuple[Stretch, ...], float]:
    """The stretches that the section model has nearly used up when the first of these stations fails, and that one."""
    bent, x = _Bent.of(face.girder, live, face.check_in_full(face.girder.strips), among & face.bends), face.x[0]
    if bent.live_moments.max() <= 1e-6:
        return (), 0.0
    used = (among * bent.used(bent.scale_at_failure))[0]
    return _stretches(x, used > _NEAR_FAILURE), float(x[used.round(6).argmax()])


def _crack_spacing(girder: Girder, sign: int) -> float:
    """At the station where moments of this sign are largest."""
    x = girder.stations
    crest = (sign * girder.permanent(x) + girder.live.extreme(x, sign=sign)).argmax()
    section = girder.section_at(x[:, [crest]]).uncast(developed=False).facing(sign)
    steel, depth = section.steel, section.depth.item()
    lowest = int(np.where(steel.area > 0.0, steel.height, np.inf).argmin())
    diameter = float(steel.diameter[0, 0, lowest])
    tie = section.area_below(np.minimum(2.5 * (section.depth - section.effective_depth), section.depth / 3.0))
    # A laminate that cannot debond does not mind where the cracks are, so it need not refine the mesh.
    width = sum(s.laminate.width.item() for s in girder.strips if s.sign == sign and s.table.bond == "slip")
    if width > section.face_width.item() + 1e-6:  # they are stacked
        width = max(s.laminate.width.item() for s in girder.strips if s.sign == sign)
    perimeter = 4.0 * section.tension_steel.sum() / diameter * (0.5 if steel.is_strand[lowest] else 1.0)
    return bond.crack_spacing(steel.height[0, 0, lowest] - 0.5 * diameter, tie.item(), perimeter, width, depth)

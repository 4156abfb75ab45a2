"""Where the live load must stand for an FE model to try a girder, and what that leaves untried."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.girder.influence import MOMENT, SHEAR
from soffit.cases.girder.loads import Placement
from soffit.cases.girder.strengthening import Strip
from soffit.cases.inputs.quantities import side_by_side
from soffit.fem.arrays import Flags, Floats

from .brittle_hinges import redistribution_limit
from .flexure import Face
from .plastic_bound import plastic_bound
from .resistance import UNBOUNDED, Resistance, nominal, room
from .shear import control_distance

_NEARLY_AS_WEAK = 1.15  # a zone is loaded too if its section capacity is within this of the weakest
_LOADED = 0.93  # a placement tries a station if it causes this share of the envelope there
_WEBS_TRIED = 1.6  # a web is loaded too if its formula has no more than this in hand when the weakest fails
# No laminate's end counts for more than this times the formula. The design value is then a shear that tests have borne.
_STRONGEST_END = 2.0
# In effective depths, from the start of a zone or else from the support. Nearer to a support, a strut carries the load.
_SHEAR_SPANS, _BEYOND_A_CHANGE = (3.0, 4.5), (2.0, 3.5)

Purpose = tuple[int, int]  # a zone, and which of its positions; the same in every sample of a girder
# What limits an FE result: the section model at the weakest place that no position tries, or statics, or brittle steel.
Reason = Literal["untried", "statics", "brittle"]
Limit = tuple[float, float, Reason]  # a load scale, and its place


@dataclass(frozen=True, eq=False)
class Position:
    purpose: Purpose
    live: Placement
    section_scale: float  # at the station that it is for
    end: tuple[float, int] | None = None  # of a laminate that it is for: where that is, and the sign of its face


@dataclass(frozen=True, eq=False)
class LoadPositions:
    positions: tuple[Position, ...]
    limit: float  # no FE result counts beyond this load scale
    limit_at: float
    reason: Reason
    bent: Girder | None = None  # the girder, if they try it in flexure

    def bounds(self, added_strains: Sequence[Sequence[float]]) -> list[Limit]:
        """By statics, on the run of each position, in which the laminates gained no more than these strains.

        One that debonds early gives far less than its strength. Counted at that, it would lift the bound above the
        load that first cracks a lightly reinforced girder.
        """
        if self.bent is None:
            return [(UNBOUNDED, 0.0, "statics")] * len(self.positions)
        runs = zip(self.positions, added_strains, strict=True)
        return [(*plastic_bound(self.bent, position.live, strains), "statics") for position, strains in runs]

    def held_to(self, bound: Limit) -> "LoadPositions":
        limit, limit_at, reason = min((self.limit, self.limit_at, self.reason), bound)
        return replace(self, limit=limit, limit_at=limit_at, reason=reason)


def in_flexure(girder: Girder, resistance: Resistance) -> LoadPositions:
    """A zone is a length of one section, in one span that sags or over one support that hogs."""
    way, supports = resistance.strongest_way(), girder.statics.supports[0]
    columns = [[a.ravel() for a in np.broadcast_arrays(c.x, c.sign, nominal(c), c.live)] for c in way]
    x, signs, scales, envelope = np.concatenate(columns, axis=1)
    region = np.where(signs > 0, np.searchsorted(supports, x), -1 - np.abs(x[:, None] - supports).argmin(axis=1))
    edges = [edge for layer in girder.layers for edge in (layer.starts, layer.ends)]
    edges += [edge for strip in girder.strips for edge in (strip.starts, strip.ends)]
    changes = np.sort(side_by_side(*edges, *(layer.damage.extent for layer in girder.layers))[0])
    zone = region * (len(changes) + 1) + np.searchsorted(changes, x)

    def weakest_of(stations: Flags) -> int:
        return int(np.flatnonzero(stations)[scales[stations].argmin()])

    zones = sorted((weakest_of(zone == each) for each in np.unique(zone)), key=lambda at: scales[at])
    first, own = zones[0], region == region[zones[0]]
    wanted = [at for at in zones if at == first or scales[at] < _NEARLY_AS_WEAK * scales[first]]
    wanted.append(int(np.flatnonzero(own)[envelope[own].argmax()]))  # the crest, where a laminate comes off
    if 0 < (pier := -1 - int(region[first])) < len(supports) - 1:
        # Once a hinge forms over a pier, the spans beside it carry more than their elastic moments.
        wanted += [weakest_of(region == span) for span in (pier, pier + 1) if (region == span).any()]

    positions, tried = list[Position](), np.zeros(len(x), dtype=np.bool_)
    for at in wanted:
        if not tried[at] and (scales[at] < UNBOUNDED or not positions):
            live = girder.live.placed_for(float(x[at]), int(signs[at]))
            positions.append(Position((int(zone[at]), int(at not in zones)), live, float(scales[at])))
            tried |= signs * live.moments(girder.statics, x[None])[0] >= _LOADED * envelope
            tried |= _mirror_images(girder, x, signs, scales, tried)
    limits: list[Limit] = [(float(scales[at]), float(x[at]), "untried") for at in zones if not tried[at]]
    limits += [(*plastic_bound(girder, each.live), "statics") for each in positions]
    limits.append((*redistribution_limit(girder, resistance), "brittle"))
    return LoadPositions(tuple(positions), *min(limits), bent=girder)


def in_shear(girder: Girder, resistance: Resistance) -> LoadPositions:
    """Of a simple span. A zone is a length with one layout of stirrups and bars, for one direction of the shear."""
    weakest, (left, right) = max(float(resistance.load_scale()[0]), 0.0), girder.statics.supports[0]
    edges = [edge for layer in girder.layers for edge in (layer.starts, layer.ends, layer.damage.extent)]
    edges.append(girder.stirrups.changes)
    positions, limits, seen = dict[object, Position](), list[Limit]([(UNBOUNDED, 0.0, "untried")]), list[Floats]()
    for check in resistance.ways[0]:
        support = left if check.sign > 0 else right
        starts = np.sort(np.append(0.0, check.sign * (side_by_side(*edges)[0] - support)).clip(0.0))
        x, scales = check.x[0], nominal(check)[0]
        used = ((check.permanent + weakest * check.live) / np.maximum(check.resistance, 1e-9))[0]
        zone = np.searchsorted(starts, check.sign * (x - support), "right") - 1
        is_mirrored = any(np.allclose(used[::-1], other, atol=1e-4) for other in seen)
        seen.append(used)
        for number in () if is_mirrored else np.unique(zone).tolist():
            at = int(np.flatnonzero(zone == number)[scales[zone == number].argmin()])
            if _WEBS_TRIED * used[at] < 1.0 and scales[at] > weakest:
                limits.append((float(scales[at]), float(x[at]), "untried"))
                continue
            for which, live in enumerate(_across_a_web(girder, check.sign, starts[number], abs(x[at] - support))):
                own = Position((check.sign * (number + 1), which), live, float(scales[at]))
                positions.setdefault((live.stretches, live.points), own)  # a load that stands still has one position
    return LoadPositions(tuple(positions.values()), *min(limits))


def _across_a_web(girder: Girder, sign: int, start: float, weakest: float) -> Iterator[Placement]:
    """For a zone's start and its weakest station, as distances from the support. The axles leave a clear length of
    web before them, and the uniform load covers that too.
    """
    (left, right), d = girder.statics.supports[0], control_distance(girder.case)
    axles = [max(span * d, start + clear * d) for span, clear in zip(_SHEAR_SPANS, _BEYOND_A_CHANGE, strict=True)]
    axles += [weakest + d] * bool(weakest > axles[-1])

    def placed(distance: float) -> Placement:
        distance = min(distance, max(0.5 * (right - left), weakest))
        return girder.live.placed_for(float(left + distance if sign > 0 else right - distance), sign, SHEAR)

    for distance in axles:
        yield Placement(placed(max(start, d)).stretches, placed(distance).points)


def at_the_ends(girder: Girder, resistance: Resistance) -> LoadPositions:
    """For each free end of a laminate, from the resistance of the ends alone."""
    weakest = max(float(resistance.load_scale()[0]), 0.0)
    limit = float(resistance.load_scale(lambda c: room(_STRONGEST_END * c.resistance, c.permanent, c.live))[0])
    return LoadPositions(_for_ends(girder, weakest, cracked_only=False), limit, 0.0, "untried")


def at_cracked_ends(girder: Girder, resistance: Resistance) -> LoadPositions:
    """For each free end of a laminate that lies in cracked concrete when the girder fails in flexure, if any does."""
    weakest = max(float(resistance.load_scale()[0]), 0.0)
    return LoadPositions(_for_ends(girder, weakest, cracked_only=True), _STRONGEST_END * weakest, 0.0, "untried")


def _for_ends(girder: Girder, scale: float, cracked_only: bool) -> tuple[Position, ...]:
    positions = dict[tuple[float, ...], Position]()
    for number, strip in enumerate(girder.strips):
        ends = side_by_side(strip.starts, strip.ends).clip(*girder.statics.ends[0])
        face = Face(girder.section_at(ends), np.arange(ends.shape[1]), strip.sign)
        cracked = face.permanent + scale * face.live > face.moment_for_stress(face.section.face.tensile_strength)
        wanted = (face.bends & cracked)[0] if cracked_only else np.ones(ends.shape[1], dtype=np.bool_)
        for at in np.flatnonzero(wanted & strip.table.has_free_ends).tolist():
            x, stirrups = float(ends[0, at]), girder.stirrups.at(ends[:, [at]])
            # Ends that mirror each other share a run.
            traits = [face.permanent[0, at], face.live[0, at], face.section.tension_steel[0, at].sum()]
            traits += [(stirrups.area / stirrups.spacing).item(), np.abs(x - girder.statics.supports).min()]
            likeness = (number, *(float(f"{each:.3g}") for each in traits))
            live = _beside_an_end(girder, strip, x, 1 if at < strip.starts.shape[1] else -1)
            positions.setdefault(likeness, Position((number, at), live, scale, (x, strip.sign)))
    return tuple(positions.values())


def _beside_an_end(girder: Girder, strip: Strip, x: float, inwards: int) -> Placement:
    """The axles stand a depth inside an end on the soffit, so that it has their shear as well as their moment.

    The girder may take a larger share of the load for shear than for moment; the worse counts.
    """
    if strip.sign < 0:
        return girder.live.placed_for(x, strip.sign)
    inside = x + inwards * min(girder.concrete.depth.item(), 0.5 * float((strip.ends - strip.starts).min()))
    placements = (
        Placement(girder.live.placed_for(x, *effect).stretches, girder.live.placed_for(inside, *effect).points)
        for effect in ((1, MOMENT), (inwards, SHEAR))
    )
    return max(placements, key=lambda each: each.moments(girder.statics, np.array([[x + inwards]])).item())


def _mirror_images(girder: Girder, x: Floats, signs: Floats, scales: Floats, tried: Flags) -> Flags:
    """Of the stations that are tried, if the section model finds the whole girder symmetric."""
    order, mirrored = np.lexsort((x, signs)), np.lexsort((-x, signs))
    images = np.zeros_like(tried)
    if np.allclose(x[order] + x[mirrored], girder.statics.ends[0].sum()) and np.allclose(
        1.0 / np.maximum(scales[order], 1e-9),
        1.0 / np.maximum(scales[mirrored], 1e-9),
        0.0,
        1e-4 / max(scales.min(), 1e-9),
    ):
        images[order] = tried[mirrored]
    return images

"""The tension chord, which inclined cracks load beyond the moment: T = M / z + (V − Vp) cot θ / 2.

EN 1992-1-1, 6.2.3(7) and 9.2.1.4. It is written here in moments, T z. The struts are as steep as the stirrups allow,
which is the angle at which the web and the tie together carry most.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from soffit.cases.girder.girder import Girder, mean_girder
from soffit.cases.girder.influence import MOMENT, SHEAR
from soffit.cases.girder.strengthening import Strip
from soffit.cases.inputs.quantities import per_case
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Flags, Floats, Ints
from soffit.section.shear import en1992, webs
from soffit.section.sheet import Sheet

from .flexure import Face, working_laminates
from .mode import Mode, Watched, picked
from .resistance import FAILURES, Check, Resistance, nominal
from .shear import control_distance, wrap_shear

# The tie never exceeds that of the largest moment near by. So a station within this share of the strength that
# flexure needs there cannot fail much before flexure does, and is left to that mode rather than counted twice.
_LEFT_TO_FLEXURE = 0.02
_SOURCE = "EN 1992-1-1, 6.2.3(7)"


@per_case
def regions(case: Case) -> dict[int, Ints]:
    """For each sign and station: the span that it sags in, or the support that it hogs over."""
    mean = mean_girder(case)
    x, supports = mean.stations[0], mean.statics.supports[0]
    return {1: np.searchsorted(supports, x), -1: np.abs(x[:, None] - supports).argmin(axis=1)}


def _off_the_bearings(girder: Girder, x: Floats) -> Floats:
    """No crack starts over an end bearing: the first runs from its inner edge."""
    statics, edge = girder.statics, 0.5 * np.maximum(girder.value("girder.bearing_length_mm"), 0.0)
    if statics.is_built_in:
        return x
    low, high = (
        statics.ends[:, :1] + edge * (not statics.cantilevers[0]),
        statics.ends[:, 1:] - edge * (not statics.cantilevers[1]),
    )
    return np.minimum(np.maximum(x, low), high)


def _is_a_chord(girder: Girder, x: Floats, sign: int) -> Flags:
    """The soffit is no tie at a support that hogs, nor the top at one that does not; nor either at a free end."""
    statics = girder.statics
    hogs = np.array([statics.cantilevers[0] or statics.is_built_in, *[True] * (statics.supports.shape[1] - 1)])
    hogs[-1] = statics.cantilevers[1] or statics.is_built_in
    others = statics.supports[:, None, hogs == (sign > 0)]
    found = (np.abs(x[..., None] - others) > control_distance(girder.case)).all(axis=-1)
    if sign > 0:  # a cantilever never sags
        found = found & (x > statics.supports[:, :1]) & (x < statics.supports[:, -1:])
    return np.asarray(found)


@dataclass(frozen=True, eq=False)
class _Crest:
    """For each station, the largest moment of its region when that region fails in flexure."""

    permanent: Floats
    live: Floats
    moment: Floats
    stations: tuple[Ints, ...]  # the numbers of those that decide it


def _crest(face: Face, ways: Sequence[Sequence[Strip]]) -> _Crest:
    region = regions(face.girder.case)[face.sign][face.numbers]
    scales = np.array(np.broadcast_arrays(*(nominal(face.check(way)) for way in ways), face.permanent + face.live))[:-1]
    permanent, live = np.broadcast_arrays(face.permanent, face.live, scales[0])[:2]
    samples, shape = np.arange(scales.shape[1]), scales.shape[1:]
    crest, weakest = np.empty(shape, dtype=np.int64), np.empty((len(ways), *shape), dtype=np.int64)
    failing = np.empty(shape)
    for own in (np.flatnonzero(region == number) for number in np.unique(region)):
        scale = np.clip(scales[..., own].min(axis=-1).max(axis=0), 0.0, 1e6)[:, None]
        failing[:, own], weakest[..., own] = scale, own[scales[..., own].argmin(axis=-1)][..., None]
        crest[:, own] = own[(permanent[:, own] + scale * live[:, own]).argmax(axis=1)][:, None]
    permanent, live = permanent[samples[:, None], crest], live[samples[:, None], crest]
    return _Crest(permanent, live, permanent + failing * live, (face.numbers[crest], *face.numbers[weakest]))


def _laminate_force(face: Face, strips: Sequence[Strip]) -> Floats | float:
    """A crack that runs up from near a free end lifts it off, so a laminate counts from half a depth in."""
    force: Floats | float = 0.0
    for strip, each in zip(strips, face.bonded(strips), strict=True):
        start = 0.5 * face.section.depth * strip.table.has_free_ends
        share = np.clip((strip.inside(face.x) - start) / (0.5 * face.section.depth), 0.0, 1.0)
        force = force + share * each.laminate.area * each.laminate.modulus * each.limit_strain
    return force


def _strut_slope(spare: Floats, live: Floats, shear: Floats, live_shear: Floats, arm: Floats, ties: Floats) -> Floats:
    """cot θ = V / `ties`, within 1 and 2.5, at the load scale s that fails the tie: s `live` + z V cot θ / 2 = `spare`.

    With V = `shear` + s `live_shear` that is a quadratic in V.
    """
    ties = np.maximum(ties, 1e-3)
    a, b, c = 0.5 * arm * live_shear / ties, live, spare * live_shear + live * shear
    root = np.sqrt(np.maximum(b * b + 4.0 * a * c, 0.0))
    at_failure = np.where(b > 0.0, 2.0 * c / (np.abs(b) + root + 1e-12), (root - b) / (2.0 * a + 1e-12))
    return np.clip(at_failure / ties, 1.0, en1992.FLATTEST)


def _checks(face: Face, x: Floats, ways: Sequence[Sequence[Strip]]) -> Iterator[list[Check]]:
    """For each way. The section is that of `face`, and the effects are those at x."""
    girder, section, sign = face.girder, face.section, face.sign
    arm, is_chord, crest = 0.9 * section.effective_depth, _is_a_chord(girder, x, sign), _crest(face, ways)
    pulls = section.steel.axial_area * section.steel.ultimate_strength * section.tension_side
    of_steel = 0.9 * (pulls * section.steel_depths).sum(axis=-1)
    ties = face.cut.stirrups.force(section) * arm + wrap_shear(face.cut)
    moment, shear = sign * girder.permanent(x), girder.permanent(x, SHEAR) - webs.tendon_shear(face.cut.bare)

    def explain(
        of_laminates: Floats | float, in_bending: Floats, strength: Floats, loads: Sequence[Floats], sheet: Sheet
    ) -> None:
        pull = sheet("Fs", pulls.sum(axis=-1), "kN", "Strength of the tension steel, as far as bond has developed it")
        sheet("ds", of_steel / np.maximum(0.9 * pull, 1e-9), "mm", "Depth of that force")
        sheet("Ff", of_laminates, "kN", "Force of the laminates at their limit strain, as far as they count here")
        sheet.put("mm", h=section.depth)
        sheet("Mb", in_bending, "kNm", "Resistance in bending here")
        sheet("z", arm, "mm", "Lever arm, 0.9 d")
        sheet("Vt", ties, "kN", "What the stirrups and any wrap carry over a length z")
        cot, on_web, live_shear, live_moment, permanent, live = loads
        sheet("cotθ", cot, "", "Of the struts: the shear at failure over Vt, from 1 to 2.5", "EN 1992-1-1, 6.2.3")
        sheet.put("kNm", MG=moment, MQ=live_moment)
        sheet.put("kN", VG=on_web, VQ=live_shear)
        sheet("EG = MG + z * cotθ / 2 * VG", permanent, "kNm", "Tie force × z, of the permanent loads", _SOURCE)
        sheet("EQ = MQ + z * cotθ / 2 * VQ", live, "kNm", "Tie force × z, of the nominal live load", _SOURCE)
        sheet("MT = clip(0.9 * (Fs * ds + Ff * h), 0, max(Mb, 0))", strength, "kNm", "Strength of the tie × z")

    # The extreme shear each way with its moment, then the extreme moment with its shear.
    pairs = [girder.live.together(x, kind, way) for kind, way in ((SHEAR, 1), (SHEAR, -1), (MOMENT, sign))]
    own_shear = np.where(np.abs(pairs[2][1]) > 1e-6, pairs[2][1], shear)
    directions = (np.ones(1), -np.ones(1), np.where(own_shear >= 0.0, 1.0, -1.0))
    for way in ways:
        bending, of_laminates = face.check(way), _laminate_force(face, face.own(way))
        strength = np.maximum(np.fmin(of_steel + 0.9 * section.depth * of_laminates, bending.resistance), 0.0)
        ample = np.maximum(bending.resistance / np.maximum(crest.moment, 1.0) - 1.0 + _LEFT_TO_FLEXURE, 0.0)
        limit = np.fmax(bending.resistance, 0.0) * (1.0 + ample / _LEFT_TO_FLEXURE)
        at_crest = Check(face.numbers, x, sign, limit, crest.permanent, crest.live, bending.failure, "flexure")
        found = []
        for (live_moment, live_shear), direction in zip(pairs, directions, strict=True):
            shears = direction * shear, np.maximum(direction * live_shear, 0.0)
            cot = _strut_slope(strength - moment, sign * live_moment, *shears, arm, ties)
            permanent, live = moment + 0.5 * arm * cot * shears[0], sign * live_moment + 0.5 * arm * cot * shears[1]
            terms = of_laminates, bending.resistance, strength, (cot, *shears, sign * live_moment, permanent, live)
            found.append(
                Check(
                    face.numbers,
                    x,
                    sign,
                    strength,
                    is_chord * permanent,
                    is_chord * live,
                    FAILURES.index("anchorage"),
                    "anchorage",
                    bound=at_crest,
                    relies_on=crest.stations,
                    explain=partial(explain, *terms),
                    lever_arm=arm,
                )
            )
        yield found


def resistance(girder: Girder, watched: Watched = None) -> Resistance:
    (numbers, x), ways = picked(girder.stations, watched), working_laminates(girder)
    cut = girder.section_at(_off_the_bearings(girder, x))
    by_face = [_checks(Face(cut, numbers, sign), x, ways) for sign in girder.signs]
    return Resistance(tuple([check for own in way for check in own] for way in zip(*by_face, strict=True)))


TIE = Mode(
    "tie",
    "anchorage",
    lambda case: True,
    resistance,
    lambda case: "the tie force of EN 1992-1-1 against the steel that bond has developed",
    laminate_helps=True,
    follows_hinges=True,
)

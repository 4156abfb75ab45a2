"""Flexure: every station, both faces, with each laminate working or lost."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, combinations
from typing import Any

import numpy as np

from soffit.cases.girder.actions import COMPOSITE, GIRDER
from soffit.cases.girder.girder import CrossSection, Girder, mean_girder
from soffit.cases.girder.influence import MOMENT
from soffit.cases.girder.strengthening import Strip, going_on, stacks
from soffit.cases.inputs.quantities import per_case, side_by_side
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Flags, Floats, Ints
from soffit.section import elastic, flexure, flexure_workings
from soffit.section.debonding import end_anchorage, strain_at_debonding, strain_by_bond
from soffit.section.flexure import Bonded
from soffit.section.sheet import BLANK, Sheet

from .mode import Mode, Watched, picked
from .resistance import FAILURES, Check, Resistance

_END_DEBONDING, _ANCHORAGE = FAILURES.index("end_debonding"), FAILURES.index("anchorage")
_NUMBERS_A_LAMINATE = 100  # for the stations at its ends
_ALL_BUT_BARE = 0.05  # a section with no more than this share of a laminate is named for how it fails without


@per_case
def _ways(case: Case) -> list[list[int]]:
    mean = mean_girder(case)
    groups = stacks(mean.strips, mean.concrete)
    kept = (chosen for count in range(len(groups), -1, -1) for chosen in combinations(groups, count))
    return [sorted(index for group in chosen for index in group) for chosen in kept]


def working_laminates(girder: Girder) -> list[list[Strip]]:
    """Every set of them that may be left, from all to none."""
    return [[girder.strips[index] for index in way] for way in _ways(girder.case)]


def bends(girder: Girder, x: Floats, sign: int) -> Flags:
    """False at the ends, where there is no moment; and in sagging at a joint of precast spans, which merely opens."""
    statics = girder.statics
    found = x < statics.ends[:, 1:] - 1.0
    found = found & (x > statics.ends[:, :1] + (0.0 if statics.is_built_in else 1.0))
    if sign > 0 and girder.case.girder.continuous_from == "composite" and statics.is_continuous:
        to_joint = np.abs(x[..., None] - statics.supports[:, None, 1:-1]).min(axis=-1)
        found = found & (to_joint > mean_girder(girder.case).concrete.depth)
    return found


class Face:
    """Moments of one sign at some stations."""

    def __init__(self, cut: CrossSection, numbers: Ints, sign: int) -> None:
        self.girder, self.cut, self.x, self.numbers, self.sign = cut.girder, cut, cut.x, numbers, sign
        self.section, self.bends = cut.bare.facing(sign), bends(cut.girder, cut.x, sign)
        self.permanent = self.bends * sign * self.girder.permanent(self.x)
        self.live = self.bends * self.girder.live.extreme(self.x, MOMENT, sign)
        self._checks: dict[tuple[Strip, ...], Check] = {}
        self._in_full: dict[tuple[Strip, ...], Check] = {}
        self._bonded: dict[tuple[Strip, ...], list[Bonded]] = {}

    def own(self, working: Sequence[Strip]) -> tuple[Strip, ...]:
        return tuple(strip for strip in working if strip.sign == self.sign)

    @cached_property
    def moment_at_bonding(self) -> Floats:
        return self.sign * self.girder.permanent(self.x, until=COMPOSITE)

    @cached_property
    def _strain_at_bonding(self) -> Floats:
        return flexure.soffit_strain(self.section, self.moment_at_bonding)

    def bonded(self, strips: Sequence[Strip], sheet: Sheet = BLANK) -> list[Bonded]:
        """With their limit strains: rupture or, if they can slip, what debonding adds to any prestrain."""
        if sheet.records or tuple(strips) not in self._bonded:
            self._bonded[tuple(strips)] = self._with_limits(strips, sheet)
        return list(self._bonded[tuple(strips)])

    def _with_limits(self, strips: Sequence[Strip], sheet: Sheet) -> list[Bonded]:
        found = []
        for strip, laminate in zip(strips, self.cut.laminates(strips), strict=True):
            limit, formula, there, own = laminate.rupture_strain, "ff / Ef", strip.covers(self.x), sheet.aside()
            if strip.table.bond == "slip":
                debonding = strain_at_debonding(strip.table.debonding_model, self.section, laminate, own)
                limit, formula = np.minimum(limit, laminate.prestrain + debonding), "min(ff / Ef, εfp + εdb)"
            own.put("MPa", ff=laminate.strength, Ef=laminate.modulus)
            own.put(εfp=laminate.prestrain)
            own(f"εlim = {formula}", limit, "", "Laminate: limit strain")
            sheet.take(own, there)
            at_bonding = self._strain_at_bonding * there if there.any() else np.zeros(1)
            found.append(Bonded(replace(laminate, area=laminate.area * there), at_bonding, limit))
        return found

    def moment_for_stress(self, stress: Floats | float, bonded: Sequence[Bonded] = ()) -> Floats:
        """The total moment that takes the uncracked face to this stress."""
        on_girder = self.sign * self.girder.permanent(self.x, until=GIRDER)
        laminates = [each.laminate for each in bonded]
        return elastic.moment_for_face_stress(self.section, stress, on_girder, self.moment_at_bonding, laminates)

    def check_in_full(self, working: Sequence[Strip]) -> Check:
        """As if each laminate had its whole force right up to its ends."""
        if (strips := self.own(working)) not in self._in_full:
            self._in_full[strips] = self.check_with(self.bonded(strips), partial(self.bonded, strips))
        return self._in_full[strips]

    def check(self, working: Sequence[Strip]) -> Check:
        if (strips := self.own(working)) not in self._checks:
            check = self.check_in_full(strips)
            for strip in (each for each in strips if each.table.has_free_ends):
                check = self._near_a_free_end(check, strips, strip)
            self._checks[strips] = check
        return self._checks[strips]

    def _near_a_free_end(self, check: Check, strips: tuple[Strip, ...], strip: Strip) -> Check:
        """There a laminate adds only the share of its gain that bond has built up.

        The bare section beyond the end need not show that: there may be a wall, a loss of steel or the next laminate.
        """
        own = self.bonded(strips)[strips.index(strip)]
        laminate, length = replace(own.laminate, area=strip.laminate.area), strip.bond_length(self.x)
        share = np.minimum(strain_by_bond(self.section, laminate, length) / own.limit_strain, 1.0)
        if not (is_near := strip.covers(self.x) & (share < 1.0)).any():
            return check
        others = [each for each in strips if each is not strip]
        without = self.check(others)
        gain = self.check_in_full(strips).resistance - self.check_in_full(others).resistance
        moment = without.resistance + share * gain
        is_less = is_near & (gain > 0.0) & (moment < check.resistance)

        def explain(sheet: Sheet) -> None:
            check.explain(sheet)
            near = sheet.aside()
            strain_by_bond(self.section, laminate, length, near)
            near.put(εlim=own.limit_strain)
            near("M0", without.resistance, "kNm", "Resistance without that laminate")
            near("ΔM", gain, "kNm", "What it adds with its whole force")
            near("MR = M0 + εb / εlim * ΔM", moment, "kNm", "Moment of resistance near its free end")
            sheet.take(near, is_less)

        their_part, whole_part = (np.asarray(each.laminate_part) for each in (without, check))

        def chosen(near: Floats | Ints | float, elsewhere: Floats | Ints | float) -> Any:
            return np.where(is_less, near, elsewhere)

        return replace(
            check,
            resistance=chosen(moment, check.resistance),
            failure=chosen(np.where(share < _ALL_BUT_BARE, without.failure, _END_DEBONDING), check.failure),
            laminate_strain=chosen(share * check.laminate_strain, check.laminate_strain),
            laminate_part=chosen(their_part + share * (whole_part - their_part), whole_part),
            explain=explain,
        )

    def check_with(self, bonded: Sequence[Bonded], explain_limits: Callable[[Sheet], object]) -> Check:
        bending, steel = flexure.ultimate(self.section, *bonded), self.section.steel
        failure = bending.cause
        for index, each in enumerate(bonded):
            failure = failure + ((bending.layer == index) & (each.limit_strain < each.laminate.rupture_strain))
        if np.min(steel.developed) < 1.0:
            present = (steel.axial_area * self.section.tension_side).sum(axis=-1)
            slips = self.section.tension_steel.sum(axis=-1) < 0.9 * present
            failure = np.where(slips & (bending.cause != flexure.LAMINATE_LIMIT), _ANCHORAGE, failure)
        moment = np.where(self.bends, bending.moment, np.fmax(bending.moment, 0.0))

        def explain(sheet: Sheet) -> None:
            explain_limits(sheet)
            flexure_workings.write(sheet, self.section, bending, bonded)

        return Check(
            self.numbers,
            self.x,
            self.sign,
            moment,
            self.permanent,
            self.live,
            failure,
            "flexure",
            bending.laminate_strain,
            bending.laminate_moment,
            explain=explain,
        )


def faces(girder: Girder, watched: Watched) -> list[Face]:
    numbers, x = picked(girder.stations, watched)
    cut = girder.section_at(x)
    return [Face(cut, numbers, sign) for sign in girder.signs]


def share_of_yield_at_bonding(girder: Girder, under_laminates: bool = False) -> float:
    """The most that the permanent load then uses of the bare section's yield moment, or of its peak if none."""
    shares = [0.0]
    for face in faces(girder, None):
        covered = np.any([strip.covers(face.x) for strip in face.own(girder.strips)], axis=0)
        moment = np.fmin(flexure.yield_moment(face.section), face.check([]).resistance)
        counts = face.bends & (moment > 0.0) & (covered | (not under_laminates))
        shares.append(np.max(face.moment_at_bonding / np.where(counts, moment, np.inf)))
    return float(max(shares))


def end_numbers(girder: Girder, strip: Strip) -> int:
    """The first number for the stations at its ends."""
    return girder.stations.shape[1] + _NUMBERS_A_LAMINATE * girder.strips.index(strip)


def _free_ends(girder: Girder, working: Sequence[Strip], strip: Strip, watched: Watched) -> Iterator[Check]:
    """One anchorage length from each free end, a cracked section can use only what that length anchors."""
    first, pieces = end_numbers(girder, strip), strip.starts.shape[1]
    numbers, ends = picked(side_by_side(strip.starts, strip.ends), watched, first)
    if not len(numbers):
        return
    strips, inwards = [each for each in working if each.sign == strip.sign], np.where(numbers < first + pieces, 1, -1)
    own, concrete = strips.index(strip), girder.concrete.facing(strip.sign)
    laminate = girder.section_at(ends + inwards).laminates(strips)[own]
    # The laminates under it that go on are anchored elsewhere.
    passing = going_on(strip, strips, ends, end_anchorage(concrete, laminate)[1])
    laminate = replace(laminate, stacked=np.maximum(laminate.stacked - passing, 0.0))
    limit, length = end_anchorage(concrete, laminate)
    half = 0.5 * (strip.ends - strip.starts)[:, (numbers - first) % pieces]
    face = Face(girder.section_at(ends + inwards * np.minimum(length, half)), numbers, strip.sign)
    bonded = face.bonded(strips)
    bonded[own] = replace(bonded[own], limit_strain=np.minimum(limit, bonded[own].limit_strain))
    check = face.check_with(
        bonded, lambda sheet: (face.bonded(strips, sheet), end_anchorage(concrete, laminate, sheet))
    )
    uncracked = face.moment_for_stress(face.section.face.tensile_strength)
    moment = np.maximum(check.resistance, uncracked)

    def explain(sheet: Sheet) -> None:
        check.explain(sheet)
        sheet("Mcr", uncracked, "kNm", "Cracking moment, below which the end is not pulled")
        sheet("MR = max(MR, Mcr)", moment, "kNm", "Moment of resistance")

    failure = np.where(check.failure == FAILURES.index("debonding"), _END_DEBONDING, check.failure)
    yield replace(check, resistance=moment, failure=failure, explain=explain)


def checks(girder: Girder, along: Sequence[Face], working: Sequence[Strip], watched: Watched) -> list[Check]:
    """With these laminates working."""
    ends = (_free_ends(girder, working, strip, watched) for strip in working if strip.table.has_free_ends)
    return [*(face.check(working) for face in along), *chain.from_iterable(ends)]


def resistance(girder: Girder, watched: Watched = None) -> Resistance:
    along = faces(girder, watched)
    return Resistance(tuple(checks(girder, along, working, watched) for working in working_laminates(girder)))


FLEXURE = Mode("flexure", "flexure", lambda case: True, resistance, lambda case: "plane sections", laminate_helps=True)

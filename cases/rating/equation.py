"""AASHTO's rating equation at every station of a girder, in flexure and in shear."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from soffit.cases.design.guideline_stations import Checker
from soffit.cases.girder.actions import Action
from soffit.cases.girder.girder import Girder
from soffit.cases.girder.influence import MOMENT, REACTION, SHEAR
from soffit.cases.inputs.schema import Case
from soffit.cases.modes import flexure, shear
from soffit.cases.modes.resistance import room
from soffit.fem.arrays import Flags, Floats
from soffit.section.guidelines import aci, lrfr
from soffit.section.shear import aashto, webs
from soffit.section.sheet import Sheet

from .results import Equation

_UNITS = {"flexure": ("kNm", 1e6), "shear": ("kN", 1e3)}


@dataclass(frozen=True, eq=False)
class Loads:
    """Unfactored effects in N and mm, positive in the direction that is rated."""

    permanent: dict[str, Floats]  # by kind of action
    live: Floats

    @classmethod
    def of(cls, girder: Girder, effect_of: Callable[[Action], Floats], live: Floats) -> "Loads":
        permanent = {kind: np.zeros_like(live) for kind in lrfr.PERMANENT}
        for action in girder.actions:
            permanent[action.kind] = permanent[action.kind] + effect_of(action)
        return cls(permanent, girder.value("live_load.scale") * np.maximum(live, 0.0))

    def factor(self, kind: str) -> Floats:
        return np.where(self.permanent[kind] >= 0.0, *lrfr.PERMANENT[kind])

    def factored(self, on_live: Floats | float) -> Floats:
        return sum((self.factor(kind) * each for kind, each in self.permanent.items()), on_live * self.live)


@dataclass(frozen=True, eq=False)
class Terms:
    """Of one mode in one direction. Arrays are (1, stations)."""

    mode: str
    sense: str
    x: Floats  # of the sections that are rated
    resistance: Floats
    resistance_factor: Floats | float
    condition_factor: float
    system_factor: float
    loads: Loads
    has_laminate: Flags | bool
    sheet: Sheet  # the workings of the resistance, which is Rn there

    @property
    def capacity(self) -> Floats:
        reduction = max(self.condition_factor * self.system_factor, lrfr.LEAST_CONDITION_AND_SYSTEM)
        return reduction * self.resistance_factor * self.resistance

    @property
    def factors(self) -> Floats:
        """For inventory (MBE, 6A.4.2.1-1)."""
        return room(self.capacity, self.loads.factored(0.0), lrfr.INVENTORY * self.loads.live)

    def at(self, station: int) -> Equation:
        def picked(values: Floats | Flags | float) -> float:
            return float(np.broadcast_to(values, self.x.shape)[0, station]) + 0.0

        (unit, size), loads = _UNITS[self.mode], self.loads
        return Equation(
            mode=self.mode,
            sense=self.sense,
            position_m=round(picked(self.x) / 1e3, 6) + 0.0,
            unit=unit,
            resistance=picked(self.resistance) / size,
            resistance_factor=picked(self.resistance_factor),
            condition_factor=self.condition_factor,
            system_factor=self.system_factor,
            capacity=picked(self.capacity) / size,
            dc=picked(loads.permanent["structural"]) / size,
            dc_factor=picked(loads.factor("structural")),
            dw=picked(loads.permanent["surfacing"]) / size,
            dw_factor=picked(loads.factor("surfacing")),
            prestress=picked(loads.permanent["prestress"]) / size,
            live=picked(loads.live) / size,
            live_factor=lrfr.INVENTORY,
            rating_factor=max(picked(self.factors), 0.0),
            has_laminate=bool(picked(self.has_laminate)),
            _steps=self.sheet.steps_at(self.x.shape, (0, int(station))),
        )


def governing(directions: Sequence[Terms]) -> Equation:
    """The least factor; or, if the permanent loads alone are too much, the place where they are most so."""
    ranks = np.vstack([each.factors for each in directions])
    if ranks.min() < 0.0:
        ranks = np.vstack([each.capacity - each.loads.factored(0.0) for each in directions])
    # Of places that tie, as in a symmetric girder, the first.
    station, direction = np.argwhere(np.isclose(ranks.T, ranks.min(), 1e-7, 0.0))[0]
    return directions[direction].at(station)


def system_factor(case: Case) -> float:
    deck = case.live_load.deck
    return case.rating.system_factor or (1.0 if deck is None else lrfr.system_factor(deck.girders_m))


def _moments(girder: Girder, x: Floats, sign: int) -> Loads:
    bends = flexure.bends(girder, x, sign)
    return Loads.of(girder, lambda each: bends * sign * each.effect(x), bends * girder.live.extreme(x, MOMENT, sign))


def in_flexure(checker: Checker, x: Floats, sign: int) -> Terms:
    """With the laminates or without, whichever gives more."""
    case, girder, stations = checker.case, checker.girder, checker.in_bending(x, sign)
    sheet, bare, with_laminates = Sheet(), Sheet(), Sheet()
    (moment, phi), helps = lrfr.bending(stations.section, sheet=bare), np.zeros(x.shape, dtype=bool)
    if stations.laminates:
        bonded = stations.bonded(aci.strain_limits(stations))
        for (_, limit), there in zip(aci.worked_limits(stations), stations.covered, strict=True):
            with_laminates.take(limit, there)
        strengthened, its_phi = lrfr.bending(stations.section, *bonded, sheet=with_laminates)
        helps = (its_phi * strengthened > phi * moment) & np.any(stations.covered, axis=0)
        moment, phi = np.where(helps, strengthened, moment), np.where(helps, its_phi, phi)
    moment = np.where(flexure.bends(girder, x, sign), moment, np.maximum(moment, 0.0))
    factors = lrfr.CONDITION[case.rating.condition], system_factor(case)
    sheet.take(bare, ~helps)
    sheet.take(with_laminates, helps)
    sense = "sagging" if sign > 0 else "hogging"
    return Terms("flexure", sense, x, moment, phi, *factors, _moments(girder, x, sign), helps, sheet)


class Shear:
    """In one direction, by the general procedure. Within d of a support the web is rated at d from it (LRFD, 5.7.3.2),
    with the stirrups of the station itself and any fixed point load in between.
    """

    def __init__(self, checker: Checker, x: Floats, direction: int) -> None:
        girder, at = checker.girder, shear.control_stations(checker.girder, x)
        # The code counts a layer wholly or not at all, by the half of the section that it lies in.
        section, stirrups = replace(girder.section_at(at).bare, fade=1e-9), girder.section_at(x).stirrups
        self.case, self.x, self.direction = checker.case, at, direction
        self.tendons = direction * webs.tendon_shear(section)
        live = girder.live.extreme(x if girder.live.models[0].stands_still else at, SHEAR, direction, 0.0, at)
        self.loads = Loads.of(girder, lambda each: direction * each.effect(x, SHEAR, direction, 0.0, at), live)
        self.faces = []
        for sign in girder.signs:
            force, aggregate = stirrups.force(section.facing(sign)), girder.value("concrete.aggregate_size_mm")
            of_wrap = 0.0 if self.case.wrap is None else aci.reinforcement_shear(checker.webs(x, sign, direction))[1]
            further = webs.bent_bar_shear(section, direction) + of_wrap
            web = replace(webs.web_of(section, sign, "aashto", force, aggregate), further=further)
            facing = section.facing(sign)
            uncracked = facing.face.modulus * facing.area_below(0.5 * facing.depth)
            self.faces.append((web, _moments(girder, at, sign), uncracked))

    def _resistance(self, on_live: Floats | float, sheet: Sheet) -> Floats:
        """Vn under the envelopes of the factored loads. Where either face can be in tension, the weaker counts."""
        on_web = np.abs(self.loads.factored(on_live) - self.tendons)
        moments = np.array([loads.factored(on_live) for _, loads, _ in self.faces])
        by_face, sheets = [], [Sheet() for _ in self.faces]
        for (web, _, uncracked), moment, own in zip(self.faces, moments.clip(0.0), sheets, strict=True):
            web.write(own)
            own("M", moment, "kNm", "Factored moment, from its envelope")
            own("V", on_web, "kN", "Factored shear, less the tendons' force")
            own.put(r=1.0)
            by_face.append(aashto.resistance(web, moment, on_web, 1.0, own, uncracked))
        is_stretched = (moments > 0.0) | (moments == moments.max(axis=0))
        weakest = -sheet.largest(list(np.where(is_stretched, np.negative(by_face), -np.inf)), sheets)
        sheet("Vp", self.tendons, "kN", "Vertical force of the tendons, positive where it helps")
        return sheet("Rn = Vn + Vp", weakest + self.tendons, "kN", "Nominal resistance")

    def terms(self, on_live: Floats | float = lrfr.INVENTORY) -> Terms:
        """The system factor is for flexure alone (MBE, 6A.4.2.4)."""
        sense, condition = "positive" if self.direction > 0 else "negative", lrfr.CONDITION[self.case.rating.condition]
        resistance, has_wrap = self._resistance(on_live, sheet := Sheet()), self.case.wrap is not None
        return Terms("shear", sense, self.x, resistance, lrfr.SHEAR_PHI, condition, 1.0, self.loads, has_wrap, sheet)

    def consistent_factor(self) -> float:
        """The inventory factor at which Vn, taken under the rated load itself, is just enough. Vn falls with load."""
        first = max(float(self.terms().factors.min()), 0.0)
        low, high = min(first, 1.0), max(first, 1.0)
        while high - low > 1e-4 * max(low, 0.01):
            middle = 0.5 * (low + high)
            low, high = (middle, high) if self.terms(lrfr.INVENTORY * middle).factors.min() >= middle else (low, middle)
        return low


def uplift_factor(checker: Checker) -> float:
    """At which the factored loads lift a bearing."""
    girder, x = checker.girder, checker.girder.statics.supports
    loads = Loads.of(girder, lambda each: -each.effect(x, REACTION), girder.live.extreme(x, REACTION, -1))
    return max(float(room(np.zeros(1), loads.factored(0.0), lrfr.INVENTORY * loads.live).min()), 0.0)

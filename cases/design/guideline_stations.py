"""Hands a girder to a guideline's clauses: its sections at characteristic values, and its actions by sign."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from types import ModuleType

import numpy as np

from soffit.cases.girder.actions import COMPOSITE, GIRDER, Action
from soffit.cases.girder.girder import BESIDE, NO_UNCERTAINTY, mean_girder, realise
from soffit.cases.girder.influence import MOMENT, REACTION, SHEAR
from soffit.cases.girder.loads import Traffic
from soffit.cases.girder.strengthening import Strip
from soffit.cases.inputs.quantities import random_quantities, side_by_side
from soffit.cases.inputs.schema import Case
from soffit.cases.modes import flexure, shear
from soffit.cases.modes.uplift import UPLIFT
from soffit.fem.arrays import Floats
from soffit.section.guidelines import aci
from soffit.section.guidelines.common import Clause, Effects, Stations, Webs
from soffit.section.member import Section
from soffit.section.shear import webs
from soffit.section.sheet import Sheet

from .factors import characteristic_values


def characteristic(case: Case, rules: ModuleType) -> dict[str, float]:
    """A strength that is a plain number is characteristic already, except a concrete's mean."""
    values, mean = characteristic_values(case), mean_girder(case).concrete
    for key, quantity in random_quantities(case).items():
        if rules is aci and re.fullmatch(r"(.*laminate.*|wrap)\.strength_MPa", key):
            law = quantity.to_variable()
            values[key] = max(law.mean - 3.0 * law.std, 0.05 * law.mean)
    for name, table, concrete in (("concrete", case.concrete, mean), ("slab", case.slab, mean.slab)):
        if table is None or concrete is None:
            continue
        strength = concrete.strength.item()
        if table.characteristic_strength_MPa is not None:
            values[f"{name}.strength_MPa"] = values.get(f"{name}.characteristic_strength_MPa", strength - 8.0)
        values.setdefault(f"{name}.strength_MPa", max(strength - 8.0, 0.5 * strength))
        if rules is aci and table.modulus_MPa is None:
            values[f"{name}.modulus_MPa"] = float(aci.modulus(np.array(values[f"{name}.strength_MPa"])))
        values.setdefault(f"{name}.modulus_MPa", concrete.modulus.item())
        # Only the bond of bars reads this one: fctd of EN 1992-1-1, 3.1.6(2), with fctm at most C60's (8.4.2(2)).
        values[f"{name}.tensile_strength_MPa"] = 0.7 * min(concrete.tensile_strength.item(), 4.4) / 1.5
    return values


def load_factors(case: Case, rules: ModuleType) -> tuple[float, float, float]:
    """On adverse and relieving permanent loads, and on the live load."""
    (adverse, relieving, live), given = rules.LOAD_FACTORS, case.guideline
    adverse = given.permanent_load_factor or adverse
    return adverse, min(relieving, adverse), given.live_load_factor or live


class Checker:
    def __init__(self, case: Case, rules: ModuleType, nominal: dict[str, float] | None = None) -> None:
        """At the guideline's characteristic values, unless given other `nominal` ones."""
        values = {key: np.array([value]) for key, value in (nominal or characteristic(case, rules)).items()}
        self.case, self.rules, self.girder = case, rules, realise(case, values | dict(NO_UNCERTAINTY))
        self.factors, self.scale = load_factors(case, rules), self.girder.value("live_load.scale")
        self.environment_factor = rules.ENVIRONMENT[case.guideline.exposure]

    def _effects(self, effect_of: Callable[[Action], Floats], live: Floats) -> Effects:
        adverse = relieving = prestress = np.zeros_like(live)
        for action in self.girder.actions:
            effect = effect_of(action)
            if action.kind == "prestress":
                prestress = prestress + effect
            else:
                adverse, relieving = adverse + np.maximum(effect, 0.0), relieving + np.minimum(effect, 0.0)
        return Effects(adverse, relieving, prestress, self.scale * np.maximum(live, 0.0))

    def _shears(self, x: Floats, direction: int, reach: float = 0.0, spread_at: Floats | None = None) -> Effects:
        live = self.girder.live.extreme(x, SHEAR, direction, reach, spread_at)
        return self._effects(lambda action: direction * action.effect(x, SHEAR, direction, reach, spread_at), live)

    def _at_mean_strengths(self, section: Section) -> Section:
        mean, slab = mean_girder(self.case).concrete, section.slab
        if slab is not None and mean.slab is not None:
            slab = replace(slab, strength=mean.slab.strength, tensile_strength=mean.slab.tensile_strength)
        return replace(section, strength=mean.strength, tensile_strength=mean.tensile_strength, slab=slab)

    def stations(self, x: Floats, sign: int) -> Stations:
        case, girder, cut = self.case, self.girder, self.girder.section_at(x)
        section, bends = cut.bare.facing(sign), flexure.bends(girder, x, sign)
        strips, share = [strip for strip in girder.strips if strip.sign == sign], case.guideline.sustained_share
        spread = replace(
            girder.live, models=(Traffic(girder.live.models[0].uniform * (case.live_load.model == "LM1")),)
        )
        return Stations(
            section=section,
            mean_section=self._at_mean_strengths(section),
            laminates=tuple(cut.laminates(strips)),
            covered=tuple(strip.covers(x) for strip in strips),
            moments=self._effects(lambda a: bends * sign * a.effect(x), bends * girder.live.extreme(x, MOMENT, sign)),
            on_girder=sign * girder.permanent(x, until=GIRDER),
            at_bonding=sign * girder.permanent(x, until=COMPOSITE),
            spread_live=bends * self.scale * spread.extreme(x, MOMENT, sign),
            shear=np.maximum(*(self._shears(x, each).factored(*self.factors) for each in shear.DIRECTIONS)),
            factors=self.factors,
            sustained_share=self.rules.SUSTAINED_SHARE if share is None else share,
            environment_factor=self.environment_factor,
            is_precured=case.guideline.system == "precured",
        )

    @cached_property
    def _anchorage_lengths(self) -> dict[Strip, Floats]:
        """By the guideline, at the starts and then the ends of each laminate that is not anchored."""
        found = {}
        for strip in (each for each in self.girder.strips if not each.table.anchored):
            own = [each for each in self.girder.strips if each.sign == strip.sign].index(strip)
            at_ends = self.stations(side_by_side(strip.starts + 1.0, strip.ends - 1.0), strip.sign)
            found[strip] = self.rules.anchorage_length(at_ends, at_ends.laminates[own])
        return found

    def places(self) -> Floats:
        """The girder's stations, and then the last places at which a laminate is not yet developed."""
        girder, found = self.girder, [self.girder.stations]
        for strip, lengths in self._anchorage_lengths.items():
            found += [strip.starts + lengths.max() - BESIDE, strip.ends - lengths.max() + BESIDE]
        return side_by_side(*found).clip(girder.stations.min(), girder.stations.max())

    def in_bending(self, x: Floats, sign: int) -> Stations:
        """Within an anchorage length of a free end, a laminate counts for nothing (ACI 440.2R, 14.1.3)."""
        lengths = {s: np.max(self._anchorage_lengths.get(s, 0.0)) for s in self.girder.strips if s.sign == sign}
        covered = tuple(s.covers(x) & (s.from_its_ends(x) >= length) for s, length in lengths.items())
        return replace(self.stations(x, sign), covered=covered)

    def webs(self, x: Floats, sign: int, direction: int) -> Webs:
        girder, at = self.girder, shear.control_stations(self.girder, x)
        control, stirrups = girder.section_at(at), girder.section_at(x).stirrups
        section, aggregate = control.bare.facing(sign), girder.value("concrete.aggregate_size_mm")
        web = webs.web_of(control.bare, sign, "en-1992", stirrups.force(section), aggregate)
        sheet, reach = Sheet(), 2.0 * shear.control_distance(self.case)

        def factored(symbol: str, meaning: str, reach: float = 0.0, spread_at: Floats | None = None) -> Floats:
            return self._shears(x, direction, reach, spread_at).worked(sheet, symbol, self.factors, "kN", meaning)

        return Webs(
            section=section,
            mean_section=self._at_mean_strengths(section),
            web=replace(web, further=webs.bent_bar_shear(control.bare, direction)),
            stirrups=stirrups,
            wrap=control.wrap,
            environment_factor=self.environment_factor,
            tendons=direction * webs.tendon_shear(control.bare),
            at_station=factored("V0", "Factored shear at the station"),
            at_control=factored("Vd", "The same, with that of uniform loads taken d from a support", 0.0, at),
            relieved=factored("Vr", "Likewise, with point loads near a support counting less", reach, at),
            loads=sheet,
        )

    def _ends(self, sign: int) -> Iterator[tuple[Clause, Floats]]:
        """One anchorage length from each free end."""
        girder = self.girder
        for which, strip in enumerate(strip for strip in girder.strips if strip.sign == sign):
            if strip.table.anchored:
                continue
            ends, inwards = side_by_side(strip.starts, strip.ends), np.repeat([1.0, -1.0], strip.starts.shape[1])
            length = self._anchorage_lengths[strip]
            x = ends + inwards * np.minimum(length, 0.5 * np.tile(strip.ends - strip.starts, 2))
            x = x[:, (ends[0] >= girder.statics.ends[0, 0]) | (not girder.statics.is_built_in)]
            yield from ((clause, x) for clause in self.rules.anchorage(self.stations(x, sign), which))

    def _uplift(self) -> tuple[Clause, Floats]:
        """Static equilibrium: the weight that holds a bearing down takes 0.9 (EN 1990, table A1.2(A); ACI 318)."""
        x, (on_adverse, _, on_live) = self.girder.statics.supports, self.factors
        lifting = self._effects(lambda action: -action.effect(x, REACTION), self.girder.live.extreme(x, REACTION, -1))
        sheet = Sheet()
        demand = lifting.worked(sheet, "E", (on_adverse, 0.0, on_live), "kN", "Factored force that lifts the bearing")
        capacity = sheet("R = -0.9 * Grelieving", -0.9 * lifting.relieving, "kN", "Weight that holds it down")
        return Clause("uplift", "EN 1990, 6.4.2", "kN", demand, capacity, sheet), x

    def clauses(self) -> Iterator[tuple[Clause, Floats]]:
        x, places = self.girder.stations, self.places()
        if UPLIFT.applies(self.case):
            yield self._uplift()
        for sign in self.girder.signs:
            yield from ((clause, places) for clause in self.rules.bending(self.in_bending(places, sign)))
            yield from self._ends(sign)
            for direction, faces in zip(shear.DIRECTIONS, shear.faces_in_tension(self.case), strict=True):
                if (own := x[:, faces[0] == sign]).size:
                    yield self.rules.shear(self.webs(own, sign, direction)), own

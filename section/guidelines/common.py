"""What a guideline is given and what it gives back, and the steps that they share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from soffit.fem.arrays import Flags, Floats
from soffit.section import debonding, elastic, flexure
from soffit.section.flexure import Bonded
from soffit.section.member import Curve, Laminate, Section
from soffit.section.shear.web import Stirrups, Web
from soffit.section.sheet import BLANK, Sheet
from soffit.section.wraps import Wrap

Limit = tuple[Floats, Sheet]  # of a laminate's strain, which is εlim on the sheet
_CRACKED = "cracked elastic section"


@dataclass(frozen=True, eq=False)
class Effects:
    """Unfactored, and positive in the direction that is checked."""

    adverse: Floats  # of the permanent loads that add to it
    relieving: Floats  # of the others
    prestress: Floats
    live: Floats

    def factored(self, on_adverse: float, on_relieving: float, on_live: float) -> Floats:
        """Prestress takes a factor of 1."""
        return on_adverse * self.adverse + on_relieving * self.relieving + self.prestress + on_live * self.live

    def worked(self, sheet: Sheet, symbol: str, factors: Sequence[float], unit: str, meaning: str) -> Floats:
        """As `factored`."""
        sheet.put(unit, G=self.adverse, Grelieving=self.relieving, P=self.prestress, Q=self.live)
        equation = "{} = {:g} * G + {:g} * Grelieving + P + {:g} * Q".format(symbol, *factors)
        return sheet(equation, self.factored(*factors), unit, meaning)


@dataclass(frozen=True, eq=False)
class Webs:
    """What a shear clause is given. Strengths are characteristic, and the shears are factored."""

    section: Section
    mean_section: Section
    web: Web
    stirrups: Stirrups
    wrap: Wrap | None
    environment_factor: float
    tendons: Floats  # their vertical force, positive where it helps
    at_station: Floats  # the whole shear
    at_control: Floats  # with the uniform loads' shear taken at least d from the support
    relieved: Floats  # likewise, and with point loads near the support counting less
    loads: Sheet = BLANK  # how those three were found: V0, Vd and Vr


@dataclass(frozen=True, eq=False)
class Stations:
    """What a bending clause is given. Strengths are characteristic; positive moments stretch the soffit."""

    section: Section
    mean_section: Section  # for the rules that are written in mean strengths
    laminates: tuple[Laminate, ...]
    covered: tuple[Flags, ...]  # by each laminate
    moments: Effects
    on_girder: Floats  # the permanent moment before the slab had hardened
    at_bonding: Floats  # and that when the laminates were bonded
    spread_live: Floats  # the part of the live moment that is Load Model 1's uniform load
    shear: Floats  # factored
    factors: tuple[float, float, float]  # on adverse and relieving permanent loads, and on the live load
    sustained_share: float  # of the live load
    environment_factor: float
    is_precured: bool

    @property
    def moment(self) -> Floats:
        return self.moments.factored(*self.factors)

    def worked_moment(self, sheet: Sheet, symbol: str = "E") -> Floats:
        return self.moments.worked(sheet, symbol, self.factors, "kNm", "Factored moment")

    @property
    def elastic(self) -> Section:
        return self.section.with_curves(lambda strength, modulus: Curve.linear(modulus))

    def cracking_moment(self, tensile_strength: Floats) -> Floats:
        return elastic.moment_for_face_stress(self.section, tensile_strength, self.on_girder)

    def bonded(self, limits: Sequence[Floats]) -> list[Bonded]:
        """Where a laminate does not reach, it has no area."""
        strain = flexure.soffit_strain(self.elastic, self.at_bonding)
        parts = zip(self.laminates, self.covered, limits, strict=True)
        return [Bonded(replace(each, area=each.area * here), strain, limit) for each, here, limit in parts]

    def strains(self, section: Section, moment: Floats) -> tuple[Floats, list[Floats], Floats]:
        """Of the top fibre, each laminate and the steel layers under a moment, if nothing debonds."""
        layers = self.bonded([each.rupture_strain for each in self.laminates])
        top, curvature = flexure.strains_under(section, moment, *layers)
        soffit = top + curvature * section.depth
        own = [(soffit + b.laminate.prestrain - b.strain_at_bonding) * (b.laminate.area > 0.0) for b in layers]
        return top, own, section.steel_strains(top, curvature)


@dataclass(frozen=True, eq=False)
class Clause:
    """Demand and capacity at each station, in N, mm and MPa; `unit` is the one to show them in."""

    name: str
    source: str
    unit: str
    demand: Floats
    capacity: Floats
    sheet: Sheet  # on which the demand is E and the capacity R
    confirmed_by: str = ""  # what its constants were checked against; empty if any is unconfirmed


def factored_steel(section: Section, safety: float) -> Section:
    """Elastic and then plastic at the design strength. Bars do not break."""
    steel = section.steel
    strength, limit = steel.yield_strength / safety, np.where(steel.is_strand, steel.ultimate_strain, 1.0)
    steel = replace(steel, yield_strength=strength, ultimate_strength=strength, ultimate_strain=limit)
    return replace(section, steel=steel)


def of_layer(values: Floats, ranks: Floats) -> Floats:
    """At each station, the value of the layer that ranks highest."""
    values, ranks = np.broadcast_arrays(values, ranks)
    return np.take_along_axis(values, ranks.argmax(axis=-1)[..., None], axis=-1)[..., 0]


def of_lowest_layer(section: Section, values: Floats) -> Floats:
    return of_layer(values, np.where(section.steel.area > 0.0, -section.steel.height, -np.inf))


def flexure_clause(
    stations: Stations, source: str, limits: Sequence[Limit], moments: Sequence[Floats], sheets: Sequence[Sheet]
) -> Clause:
    """`moments` and `sheets` are of the bare section, and then of the strengthened one."""
    sheet, strengthened = Sheet(), Sheet()
    for (_, own), there in zip(limits, stations.covered, strict=True):
        strengthened.take(own, there)
    strengthened.take(sheets[1])
    demand = stations.worked_moment(sheet)
    return Clause("flexure", source, "kNm", demand, sheet.largest(moments, [sheets[0], strengthened]), sheet)


def debonding_clause(stations: Stations, source: str, strain: Floats, bare: Floats, limit: Limit) -> Clause:
    sheet, (capacity, own) = Sheet(), limit
    is_needed = stations.worked_moment(sheet, "M") > sheet("Mb", bare, "kNm", "Design resistance of the bare section")
    meaning = "Laminate strain under M, or 0 if the bare section carries M"
    demand = sheet("E", strain * is_needed, "", meaning, "plane sections, by iteration")
    sheet.take(own)
    return Clause("debonding", source, "", demand, sheet("R = εlim", capacity, "", "Limit"), sheet)


def service_steel(stations: Stations, source: str, strand_share: Floats | float) -> Clause:
    """Of the steel that is fully developed: the rest is limited by its bond, and not by this clause."""
    steel, sheet = stations.section.steel, Sheet()
    moment = stations.moments.worked(sheet, "M", (1.0, 1.0, 1.0), "kNm", "Moment in service")
    strains = stations.strains(stations.elastic, moment)[2] * (
        (steel.area > 0.0) & (np.asarray(steel.developed) >= 1.0)
    )
    shares = np.where(steel.is_strand, strand_share, 0.8)
    stresses, limits = steel.modulus * strains, shares * steel.yield_strength
    used = stresses / limits
    sheet("εs", of_layer(strains, used), "", "Strain of the layer that is nearest its limit", _CRACKED)
    sheet.put("MPa", Es=of_layer(steel.modulus, used), fy=of_layer(steel.yield_strength, used))
    sheet.put(k=of_layer(shares, used))
    demand = sheet("E = Es * εs", of_layer(stresses, used), "MPa", "Its stress")
    capacity = sheet("R = k * fy", of_layer(limits, used), "MPa", "Its limit")
    return Clause("steel stress in service", source, "MPa", demand, capacity, sheet)


def sustained_stress(stations: Stations, source: str, share: float) -> Iterator[Clause]:
    """Each laminate against this share of its strength, reduced for the environment."""
    factors, loads = (1.0, 1.0, stations.sustained_share), Sheet()
    moment = stations.moments.worked(loads, "M", factors, "kNm", "Sustained moment")
    for each, strain in zip(stations.laminates, stations.strains(stations.elastic, moment)[1], strict=True):
        sheet, limit = Sheet(), share * stations.environment_factor * each.strength
        sheet.take(loads)
        sheet("εf", strain, "", "Laminate strain", _CRACKED)
        sheet.put("MPa", Ef=each.modulus, ff=each.strength)
        sheet("CE", stations.environment_factor, "", "Factor for the environment")
        stress = sheet("E = Ef * εf", each.modulus * strain, "MPa", "Laminate stress")
        sheet(f"R = {share:g} * CE * ff", limit, "MPa", "Its limit")
        yield Clause("sustained stress", source, "MPa", stress, limit, sheet)


def strain_limit(stations: Stations, laminate: Laminate, section: Section, formula: str, factor: float) -> Limit:
    """Debonding by a named formula, or this factor on the rupture strain, reduced for the environment."""
    sheet = Sheet()
    at_debonding = laminate.prestrain + debonding.strain_at_debonding(formula, section, laminate, sheet)
    limit = np.minimum(at_debonding, factor * stations.environment_factor * laminate.rupture_strain)
    sheet.put("MPa", ff=laminate.strength, Ef=laminate.modulus)
    sheet.put(εfp=laminate.prestrain, CE=stations.environment_factor)
    meaning = "Laminate: limit strain, with the environment's factor CE"
    return sheet(f"εlim = min(εfp + εdb, {factor:.5g} * CE * ff / Ef)", limit, "", meaning), sheet

"""ACI 440.2R-17, for carbon fibre."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from soffit.fem.arrays import Floats
from soffit.section import debonding, flexure, flexure_workings
from soffit.section.flexure import Bonded
from soffit.section.member import Curve, Laminate, Section
from soffit.section.shear.web import shear_depth
from soffit.section.sheet import BLANK, Sheet
from soffit.section.wraps import Wrap, shear_at

from . import common
from .common import Clause, Limit, Stations, Webs, factored_steel, of_lowest_layer

NAME = "ACI 440.2R-17"
LOAD_FACTORS, SUSTAINED_SHARE = (1.2, 0.9, 1.6), 1.0
_STRONGEST_STIRRUPS = 420.0  # MPa that may be counted (ACI 318, table 20.2.2.4(a))
ENVIRONMENT = {"interior": 0.95, "exterior": 0.85, "aggressive": 0.85}  # C_E


def modulus(strength: Floats) -> Floats:
    return 4700.0 * np.sqrt(strength)


def design_section(section: Section) -> Section:
    return factored_steel(section, 1.0).with_curves(lambda fc, modulus: Curve.parabola(fc, 1.7 * fc / modulus, 0.003))


def nominal_moment(section: Section, *bonded: Bonded, sheet: Sheet = BLANK) -> tuple[Floats, Floats, Section]:
    """Mn with ψf = 0.85, the steel's strains then, and the section with its strands at the stress that they reach."""
    steel, design = section.steel, design_section(section)
    for _ in range(6 if steel.is_strand.any() else 1):
        bending, solved = flexure.ultimate(design, *bonded), design
        strains = section.steel_strains(bending.top_strain, bending.curvature)
        # The curve of Grade 270 strand, 270 − 0.04 / (ε − 0.007) ksi, scaled to the strand's strength.
        curve = steel.ultimate_strength * (1.0 - 0.04 / 270.0 / (strains.clip(0.0086) - 0.007))
        stress = np.where(steel.is_strand, curve, steel.yield_strength)
        design = replace(design, steel=replace(design.steel, yield_strength=stress, ultimate_strength=stress))
    flexure_workings.write(sheet, solved, bending, bonded)
    sheet("Mf", bending.laminate_moment, "kNm", "The laminates' part of it")
    moment = sheet(
        "Mn = MR - (1 - 0.85) * Mf", bending.moment - 0.15 * bending.laminate_moment, "kNm", "With ψf = 0.85"
    )
    return moment, strains, design


def design_moment(section: Section, *bonded: Bonded, sheet: Sheet = BLANK) -> tuple[Floats, Floats, Section]:
    """φ Mn, φ, and the section of `nominal_moment`."""
    steel, (moment, strains, design) = section.steel, nominal_moment(section, *bonded, sheet=sheet)
    strain, yielding = of_lowest_layer(section, strains), steel.yield_strength / steel.modulus
    brittle = of_lowest_layer(section, np.where(steel.is_strand, 0.010, yielding))
    ductile = np.maximum(of_lowest_layer(section, np.where(steel.is_strand, 0.013, 0.005)), brittle + 1e-6)
    phi = 0.65 + 0.25 * ((strain - brittle) / (ductile - brittle)).clip(0.0, 1.0)
    sheet.put(εt=strain, εbrittle=brittle, εductile=ductile)
    equation = "φ = 0.65 + 0.25 * clip((εt - εbrittle) / (εductile - εbrittle), 0, 1)"
    sheet(equation, phi, "", "Resistance factor, by the strain of the lowest steel")
    return sheet("R = φ * Mn", phi * moment, "kNm", "Design resistance"), phi, design


def worked_limits(stations: Stations) -> list[Limit]:
    return [common.strain_limit(stations, each, stations.section, "aci-2017", 0.9) for each in stations.laminates]


def strain_limits(stations: Stations) -> list[Floats]:
    """Of each laminate: debonding, or 0.9 of its design rupture strain."""
    return [limit for limit, _ in worked_limits(stations)]


def bending(stations: Stations) -> Iterator[Clause]:
    section, limits, sheets = stations.section, worked_limits(stations), (Sheet(), Sheet())
    bare = design_moment(section, sheet=sheets[0])[0]
    capacity, phi, design = design_moment(section, *stations.bonded(strain_limits(stations)), sheet=sheets[1])
    yield common.flexure_clause(stations, f"{NAME}, 10.2 and 10.3", limits, (bare, capacity), sheets)
    for strain, limit in zip(stations.strains(design, stations.moment / phi)[1], limits, strict=True):
        yield common.debonding_clause(stations, f"{NAME}, 10.1.1", strain, bare, limit)
    if stations.laminates:
        sheet, steel = Sheet(), section.steel
        demand = stations.moments.worked(sheet, "E", (1.1, 0.9, 0.75), "kNm", "Moment if the laminate is lost")
        sheet.take(sheets[0])
        yield Clause("bare member", f"{NAME}, 9.2", "kNm", demand, bare, sheet)
        strand_share = np.minimum(0.82, 0.74 * steel.ultimate_strength / steel.yield_strength)
        yield common.service_steel(stations, f"{NAME}, 10.2.8 and 10.3.1.4", strand_share)
    yield from common.sustained_stress(stations, f"{NAME}, 10.2.9", 0.55)


def anchorage_length(stations: Stations, laminate: Laminate) -> Floats:
    return debonding.effective_length(stations.section, laminate)


def anchorage(stations: Stations, which: int) -> Iterator[Clause]:
    """At one development length from a free end, the section must be uncracked."""
    section, sheet = stations.section, Sheet()
    moment, rupture = stations.worked_moment(sheet), 0.62 * np.sqrt(section.face.strength)
    sheet.put("MPa", fc=section.face.strength)
    sheet.empirical("fr = 0.62 * sqrt(fc)", rupture, "MPa", "Modulus of rupture")
    meaning = "Moment that takes the face to fr, one development length from the end"
    cracking = sheet("R", stations.cracking_moment(rupture), "kNm", meaning, "uncracked section, by stages")
    yield Clause("end anchorage", f"{NAME}, 14.1.3", "kNm", moment, cracking, sheet)
    sheet = Sheet()
    demand = sheet("E", stations.shear, "kN", "Factored shear near the laminate's end")
    capacity = sheet("R = 0.67 * Vc", 0.67 * _concrete_shear(section, sheet), "kN", "Its limit")
    yield Clause("end peeling", f"{NAME}, 14.1.2", "kN", demand, capacity, sheet)


def _concrete_shear(section: Section, sheet: Sheet) -> Floats:
    """ACI 318's simplest rule, which gives prestress no credit."""
    sheet.put("MPa", fc=section.strength)
    sheet.put("mm", bw=section.web_width, d=shear_depth(section))
    found = 0.17 * np.sqrt(section.strength).clip(max=8.3) * section.web_width * shear_depth(section)
    return sheet.empirical("Vc = 0.17 * min(sqrt(fc), 8.3) * bw * d", found, "kN", "Concrete's part", "ACI 318")


def wrap_shear(
    wrap: Wrap, strength: Floats, depth: Floats, environment_factor: float, sheet: Sheet = BLANK
) -> tuple[Floats, float]:
    """Vf in N, and its ψf."""
    wrap.write(sheet)
    sheet.put(CE=environment_factor)
    rupture = environment_factor * wrap.laminate.rupture_strain
    strain, limits = np.minimum(0.004, 0.75 * rupture), "0.004, 0.75 * CE * fw / Ew"
    if wrap.scheme != "full":
        length, ends = 23_300.0 / wrap.laminate.stiffness**0.58, 1 if wrap.scheme == "u" else 2
        bonded = (1.0 - ends * length / depth).clip(0.0)
        strain = np.minimum(strain, (strength / 27.0) ** (2.0 / 3.0) * bonded * length / 11_900.0)
        sheet.put("mm", dfv=depth)
        sheet.empirical("Le = 23300 / (Ew * tw) ** 0.58", length, "mm", "Wrap: bond length")
        sheet(f"k2 = max(1 - {ends} * Le / dfv, 0)", bonded, "", "Wrap: share of its depth that is bonded")
        limits += ", (fc / 27) ** (2 / 3) * k2 * Le / 11900"
    sheet.empirical(f"εw = min({limits})", strain, "", "Wrap: effective strain", f"{NAME}, 11.4.1")
    return shear_at(wrap, strain, depth, sheet), 0.95 if wrap.scheme == "full" else 0.85


def reinforcement_shear(webs: Webs, sheet: Sheet = BLANK) -> tuple[Floats, Floats | float]:
    """Vs and ψf Vf in N, within the limit on their sum."""
    section, web = webs.section, webs.web
    web.write(sheet)
    most = 0.66 * np.sqrt(section.strength) * web.width * web.depth
    counted = _STRONGEST_STIRRUPS / np.maximum(webs.stirrups.yield_strength, _STRONGEST_STIRRUPS)
    of_steel = np.minimum(counted * web.stirrups * web.depth + web.further, most)
    sheet.put("MPa", fyt=webs.stirrups.yield_strength)
    sheet.empirical("Vmax = 0.66 * sqrt(fc) * bw * d", most, "kN", "Most that reinforcement may add")
    sheet.empirical("ky = 420 / max(fyt, 420)", counted, "", "Share of the stirrups' strength that may be counted")
    sheet("Vs = min(ky * qs * d + Vx, Vmax)", of_steel, "kN", "Steel's part")
    if (wrap := webs.wrap) is None:
        return of_steel, sheet("Vf", 0.0, "kN")
    force, psi = wrap_shear(wrap, section.strength, wrap.bonded_depth(web.depth), webs.environment_factor, sheet)
    of_wrap = psi * np.minimum(force, most - of_steel)
    return of_steel, sheet(f"Vf = {psi:g} * min(Vw, Vmax - Vs)", of_wrap, "kN", "Wrap's part, with ψf")


def shear(webs: Webs) -> Clause:
    sheet = Sheet()
    sheet.take(webs.loads)
    sheet.put("kN", Vd=webs.at_control, Vp=webs.tendons)
    demand = webs.at_control - np.minimum(webs.tendons, 0.0)
    sheet("E = Vd - min(Vp, 0)", demand, "kN", "Design shear; this Vc gives the tendons' force Vp no credit")
    capacity = 0.75 * (sum(reinforcement_shear(webs, sheet)) + _concrete_shear(webs.section, sheet))
    sheet("R = 0.75 * (Vc + Vs + Vf)", capacity, "kN", "Design resistance")
    return Clause("shear", f"{NAME}, 11.3 and 11.4", "kN", demand, capacity, sheet)

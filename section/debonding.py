"""Limits on the strain of a laminate that debonds from a flexural crack, and at its end. In N, mm and MPa.

K is the laminate's stiffness E t. Rupture, and any cap that a guideline puts on it, are applied elsewhere.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from soffit.fem.arrays import Floats
from soffit.fem.bond import laminate_fracture_energy

from .member import Laminate, Section
from .sheet import BLANK, Sheet

# The mean of V / Vc at cover separation, fitted by benchmarks/uncertainties.py to 26 failures and 192 beams that
# survived it. Smith and Teng's 1.4 is a lower bound of failures alone.
COVER_SEPARATION_FACTOR = 4.1


def width_factor(section: Section, laminate: Laminate, narrowest: float = 0.0) -> Floats:
    ratio = np.clip(laminate.covered_width / section.face_width, narrowest, 1.0)
    return np.sqrt((2.0 - ratio) / (1.0 + ratio))


def effective_length(section: Section, laminate: Laminate) -> Floats:
    """sqrt(K / sqrt(fc)), of Chen and Teng (2001); ACI 440.2R takes it as the development length."""
    return np.sqrt(laminate.stiffness / np.sqrt(section.face.strength))


def said_wu(section: Section, laminate: Laminate) -> Floats:
    return 0.23 * section.face.strength**0.2 / laminate.stiffness**0.35


def chen_teng(section: Section, laminate: Laminate, alpha: float) -> Floats:
    """For a bond length beyond the effective one."""
    return alpha * width_factor(section, laminate) * section.face.strength**0.25 / np.sqrt(laminate.stiffness)


def casas_pascual(section: Section, laminate: Laminate) -> Floats:
    """As Trentin (2013) uses it: a rigid resin, Ec = 4700 sqrt(fc), and cracks far apart."""
    joint = (
        4700.0 * np.sqrt(section.face.strength) / 3.0 / np.minimum(laminate.covered_width + 50.8, 0.5 * section.depth)
    )
    return 0.996 * np.sqrt(section.face.strength / (joint * laminate.stiffness))


def aci_2002(section: Section, laminate: Laminate) -> Floats:
    stiffness = laminate.stiffness
    return np.where(stiffness <= 180e3, 1.0 - stiffness / 360e3, 90e3 / stiffness) / 60.0


def aci_2017(section: Section, laminate: Laminate) -> Floats:
    return 0.41 * np.sqrt(section.face.strength / laminate.stiffness)


def cnr_energy(section: Section, laminate: Laminate, slip: float) -> Floats:
    """kb kG sqrt(fcm fctm) in N/mm, with `slip` for kG and a confidence factor of 1 (CNR-DT 200 R1/2013)."""
    factor = np.maximum(width_factor(section, laminate, 0.25), 1.0)
    return factor * slip * np.sqrt(section.face.strength * section.face.tensile_strength)


def cnr(section: Section, laminate: Laminate, safety: float) -> Floats:
    """With kq = 1, as for point loads."""
    return np.sqrt(2.0 * cnr_energy(section, laminate, 0.10) / laminate.stiffness) / safety


def fib_14(section: Section, laminate: Laminate) -> Floats:
    """The low end of the range that its first approach gives."""
    return np.full_like(laminate.stiffness, 0.0065)


def fib_90(section: Section, laminate: Laminate, factor: float) -> Floats:
    """The simplified method; `factor` is k_cr k / γfb."""
    width = np.maximum(width_factor(section, laminate), 1.0)
    return factor * width * np.sqrt(2.0 * section.face.strength ** (2.0 / 3.0) / laminate.stiffness)


def atadero_energy(strength: Floats) -> Floats:
    return 0.644 * strength**0.19


def from_energy(energy: Floats, laminate: Laminate, uplift: float = 1.0) -> Floats:
    return uplift * np.sqrt(2.0 * energy / laminate.stiffness)


def atadero(section: Section, laminate: Laminate) -> Floats:
    return from_energy(atadero_energy(section.face.strength), laminate, 1.5)


@dataclass(frozen=True)
class Formula:
    strain: Callable[[Section, Laminate], Floats]
    level: Literal["mean", "characteristic", "design"]
    text: str  # in the symbols of `write_bond`
    source: str
    is_confirmed: bool = True  # its constants were seen in a secondary source


def _width_text(ratio: str = "bf / b") -> str:
    return f"sqrt((2 - {ratio}) / (1 + {ratio}))"


def _by_chen_teng(alpha: float, level: Literal["mean", "characteristic", "design"]) -> Formula:
    text = f"{alpha:g} * {_width_text()} * fc ** 0.25 / sqrt(K)"
    return Formula(partial(chen_teng, alpha=alpha), level, text, "Chen and Teng (2001)")


def _by_fib_90(factor: float, level: Literal["mean", "characteristic", "design"]) -> Formula:
    text = f"{factor:g} * max({_width_text()}, 1) * sqrt(2 * fc ** (2 / 3) / K)"
    return Formula(partial(fib_90, factor=factor), level, text, "fib Bulletin 90", False)


def _by_cnr(safety: float, level: Literal["characteristic", "design"]) -> Formula:
    text = f"sqrt(2 * {CNR_WIDTH_TEXT} * 0.1 * sqrt(fc * fct) / K) / {safety:g}"
    return Formula(partial(cnr, safety=safety), level, text, "CNR-DT 200 R1/2013")


CNR_WIDTH_TEXT = f"max({_width_text('max(bf / b, 0.25)')}, 1)"
_CASAS_PASCUAL = "0.996 * sqrt(fc * 3 * min(bf + 50.8, h / 2) / (4700 * sqrt(fc) * K))"
_ACI_2002 = "(1 - min(K, 180000) / 360000) * min(180000 / K, 1) / 60"
DEBONDING_MODELS = {
    "said-wu": Formula(said_wu, "mean", "0.23 * fc ** 0.2 / K ** 0.35", "Said and Wu (2008)"),
    "atadero": Formula(atadero, "mean", "1.5 * sqrt(2 * 0.644 * fc ** 0.19 / K)", "Atadero (2006)"),
    "chen-teng-mean": _by_chen_teng(0.427, "mean"),  # of bonded joints, not of beams
    "fib-90-mean": _by_fib_90(2.1 * 0.25, "mean"),
    "chen-teng": _by_chen_teng(0.48, "characteristic"),
    "casas-pascual": Formula(
        casas_pascual, "characteristic", _CASAS_PASCUAL, "Casas and Pascual, after Trentin (2013)"
    ),
    "aci-2002": Formula(aci_2002, "characteristic", _ACI_2002, "ACI 440.2R-02"),
    "aci-2008": Formula(aci_2017, "characteristic", "0.41 * sqrt(fc / K)", "ACI 440.2R-08"),
    "aci-2017": Formula(aci_2017, "characteristic", "0.41 * sqrt(fc / K)", "ACI 440.2R-17"),
    "cnr-dt-200": _by_cnr(1.0, "characteristic"),
    "fib-14": Formula(fib_14, "characteristic", "0.0065", "fib Bulletin 14", False),
    "fib-90": _by_fib_90(1.8 * 0.17, "characteristic"),
    "chen-teng-design": _by_chen_teng(0.48 / 1.25, "design"),
    "cnr-dt-200-design": _by_cnr(1.2, "design"),
    "fib-90-design": _by_fib_90(1.8 * 0.17 / 1.5, "design"),
}


def write_bond(sheet: Sheet, section: Section, laminate: Laminate) -> None:
    if sheet.records:
        sheet("K", laminate.stiffness, "N/mm", "Laminate: modulus × thickness, with any stacked on it")
        sheet("fc", section.face.strength, "MPa", "Strength of the concrete that it is bonded to")
        sheet.put("MPa", fct=section.face.tensile_strength)
        sheet.put(
            "mm", bf=np.minimum(laminate.covered_width, section.face_width), b=section.face_width, h=section.depth
        )


def strain_at_debonding(name: str, section: Section, laminate: Laminate, sheet: Sheet = BLANK) -> Floats:
    """By one of `DEBONDING_MODELS`. It is εdb on the sheet."""
    formula = DEBONDING_MODELS[name]
    write_bond(sheet, section, laminate)
    source = formula.source + ", unconfirmed" * (not formula.is_confirmed)
    strain = formula.strain(section, laminate)
    return sheet.empirical(f"εdb = {formula.text}", strain, "", "Laminate: strain at debonding", source)


def end_anchorage(section: Section, laminate: Laminate, sheet: Sheet = BLANK) -> tuple[Floats, Floats]:
    """The mean strain that a free end can anchor, with Gf of Lu et al. (2005), and the length that it needs."""
    width_ratio = np.minimum(laminate.covered_width / section.face_width, 1.0)
    energy = laminate_fracture_energy(section.face.surface_strength, width_ratio)
    strain = from_energy(energy, laminate)

    sheet.put("N/mm", Ke=laminate.stiffness)
    sheet.put("MPa", ft=section.face.surface_strength)
    sheet.put(c=width_ratio)
    equation = "Gf = 0.308 * (2.25 - c) / (1.25 + c) * sqrt(ft)"
    meaning = "Fracture energy of the bond, with a share c of the face covered"
    sheet.empirical(equation, energy, "N/mm", meaning, "Lu et al. (2005), unconfirmed")
    sheet("εend = sqrt(2 * Gf / Ke)", strain, "", "Laminate: strain that its free end anchors, one bond length in")
    return strain, effective_length(section, laminate)


def strain_by_bond(section: Section, laminate: Laminate, bond_length: Floats, sheet: Sheet = BLANK) -> Floats:
    """The most that a laminate gains over this length from a free end, at the mean bond stress of `end_anchorage`."""
    anchored, needed = end_anchorage(section, laminate, sheet)
    sheet.put("MPa", fc=section.face.strength)
    sheet.empirical("Le = sqrt(Ke / sqrt(fc))", needed, "mm", "Bond length that this needs", "Chen and Teng (2001)")
    sheet("Lb", bond_length, "mm", "Distance from its free end")
    return sheet("εb = εend * Lb / Le", anchored * bond_length / needed, "", "Laminate: strain that bond has built up")


def cover_shear(section: Section, sheet: Sheet = BLANK) -> Floats:
    """The Vc by which Smith and Teng (2002) measure the shear that peels a free end off with the cover, in N.

    That of AS 3600, which gives prestress no credit.
    """
    depth = sheet("d", section.effective_depth, "mm", "Effective depth")
    web = sheet("bw", section.web_width, "mm", "Web width")
    area = sheet("As", section.tension_steel.sum(axis=-1), "mm²", "Tension steel")
    strength = sheet("fc", section.face.strength, "MPa", "Concrete strength")
    found = np.maximum(1.4 - depth / 2000.0, 1.1) * web * depth * np.cbrt(area / (web * depth) * strength)
    equation = "Vc = max(1.4 - d / 2000, 1.1) * bw * d * (As / (bw * d) * fc) ** (1 / 3)"
    return sheet.empirical(equation, found, "kN", "Shear strength of the concrete", "Smith and Teng (2002)")


def cover_separation_shear(section: Section, sheet: Sheet = BLANK) -> Floats:
    """The mean shear at a free end that peels it off with the cover, in N."""
    found = COVER_SEPARATION_FACTOR * cover_shear(section, sheet)
    equation = f"VR = {COVER_SEPARATION_FACTOR:g} * Vc"
    return sheet(equation, found, "kN", "Shear that peels the end off", "Soffit's fit to 218 beam tests")

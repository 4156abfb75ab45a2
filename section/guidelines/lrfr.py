"""The factors of AASHTO's load and resistance factor rating: Manual for Bridge Evaluation (MBE), section 6A."""

from collections.abc import Sequence

import numpy as np

from soffit.fem.arrays import Floats
from soffit.section.flexure import Bonded
from soffit.section.member import Section
from soffit.section.sheet import BLANK, Sheet

from . import aci
from .common import of_lowest_layer

INVENTORY, OPERATING = 1.75, 1.35  # on the design load (MBE, table 6A.4.2.2-1)
# By kind of permanent action: where it is adverse, and where it relieves (LRFD, table 3.4.1-2).
PERMANENT = {"structural": (1.25, 0.9), "surfacing": (1.5, 0.65), "prestress": (1.0, 1.0)}
CONDITION = {"good": 1.0, "fair": 0.95, "poor": 0.85}  # φc (MBE, table 6A.4.2.3-1)
LEAST_CONDITION_AND_SYSTEM = 0.85  # φc φs (MBE, 6A.4.2.1-3)
DUCTILE_STRAIN = 0.005  # the net tensile strain of a tension-controlled section (LRFD, 5.6.2.1)
SHEAR_PHI = 0.9  # LRFD, 5.5.4.2


def system_factor(girders_m: Sequence[float]) -> float:
    """φs in flexure (MBE, table 6A.4.2.4-1): three girders up to 6 ft apart, or four up to 4 ft."""
    feet = round(float(np.diff(girders_m).mean()) / 0.3048, 2)
    if len(girders_m) == 3 and feet <= 6.0:
        return 0.85
    return 0.95 if len(girders_m) == 4 and feet <= 4.0 else 1.0


def legal_load_factor(trucks_per_day: float | None) -> float:
    """MBE, table 6A.4.4.2.3a-1. Unknown traffic counts as the heaviest."""
    return 1.45 if trucks_per_day is None else float(np.interp(trucks_per_day, (1000.0, 5000.0), (1.30, 1.45)))


def posting_share(rating_factor: float) -> float:
    """Of a legal vehicle's weight (MBE, 6A.8.3-1). At 0 the bridge is closed to it."""
    return float(np.clip((rating_factor - 0.3) / 0.7, 0.0, 1.0))


def net_tensile_strain(section: Section, steel_strains: Floats) -> Floats:
    """εt: of the steel nearest the tension face, without its prestrain."""
    return of_lowest_layer(section, steel_strains - section.steel.prestrain * section.steel.is_strand)


def bending(section: Section, *bonded: Bonded, sheet: Sheet = BLANK) -> tuple[Floats, Floats]:
    """Mn in N mm, by strain compatibility, and its φ (LRFD, 5.5.4.2).

    φ rises from 0.75 at a net tensile strain of 0.002 to its full value at 0.005: 0.9 for bars and 1 for strands,
    and between them by their shares of the tension. The compression-controlled limit of a bar is its yield strain.
    """
    steel, (moment, strains, _) = section.steel, aci.nominal_moment(section, *bonded, sheet=sheet)
    net_strain, yielding = net_tensile_strain(section, strains), steel.yield_strength / steel.modulus
    brittle = of_lowest_layer(section, np.where(steel.is_strand, 0.002, yielding)).clip(0.002, 0.004)
    pulls = steel.axial_area * steel.yield_strength * section.tension_side
    ductile_phi = 0.9 + 0.1 * (pulls * steel.is_strand).sum(axis=-1) / np.maximum(pulls.sum(axis=-1), 1e-9)
    phi = 0.75 + (ductile_phi - 0.75) * ((net_strain - brittle) / (DUCTILE_STRAIN - brittle)).clip(0.0, 1.0)
    sheet.put(εt=net_strain, εcl=brittle, φmax=ductile_phi)
    equation = f"φ = 0.75 + (φmax - 0.75) * clip((εt - εcl) / ({DUCTILE_STRAIN:g} - εcl), 0, 1)"
    sheet(equation, phi, "", "Resistance factor, by the net strain of the lowest steel", "AASHTO LRFD, 5.5.4.2")
    sheet("Rn = Mn", moment, "kNm", "Nominal resistance")
    return np.nan_to_num(moment), np.nan_to_num(phi, nan=0.75)

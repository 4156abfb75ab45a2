"""Bond-slip laws of laminates, bars and strands: one curve with different constants."""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .compiled import compiled
from .concrete import Concrete

STRAND_SHAPE = 0.19  # α2 of EN 1992-1-1, equation 8.16: a strand's area over its bonded perimeter and diameter
CONE_LENGTH = 2.0  # diameters either side of a crack, in which a ribbed bar loses bond


class BondLaw(NamedTuple):
    """τ = strength (s / peak_slip)^exponent, then strength exp(−decay (s / peak_slip − 1)).

    Below `linear_slip` a chord replaces the curve, whose initial slope is infinite.
    """

    strength: float
    peak_slip: float
    exponent: float
    decay: float
    linear_slip: float

    @property
    def fracture_energy(self) -> float:
        """The area under a curve that decays, in N/mm."""
        return self.strength * self.peak_slip * (1.0 / (1.0 + self.exponent) + 1.0 / self.decay)


def surface_strength(concrete_strength: Floats) -> Floats:
    """The tensile strength to which Lu et al. (2005) fitted their law: 0.395 fcu^0.55, with fcu = 1.25 fc."""
    return 0.395 * (1.25 * concrete_strength) ** 0.55


def width_factor(width_ratio: Floats | float) -> Floats:
    """βw of Lu, Teng, Ye and Jiang (2005), from laminate width over concrete width."""
    return np.sqrt((2.25 - np.asarray(width_ratio)) / (1.25 + width_ratio))


def laminate_fracture_energy(tensile_strength: Floats | float, width_ratio: Floats | float) -> Floats:
    """Gf = 0.308 βw² sqrt(ft), in N/mm (Lu et al., 2005)."""
    return 0.308 * width_factor(width_ratio) ** 2 * np.sqrt(tensile_strength)


def laminate_bond(tensile_strength: float, width_ratio: float) -> BondLaw:
    """The simplified law of Lu et al. (2005)."""
    factor = float(width_factor(width_ratio))
    energy = float(laminate_fracture_energy(tensile_strength, width_ratio))
    strength = 1.5 * factor * tensile_strength
    # From ft = 6.29 MPa the published rising branch would hold more than Gf. Shortening it from
    # 5.4 MPa on keeps both τmax and Gf.
    peak_slip = min(0.0195 * factor * tensile_strength, 1.2 * energy / strength)
    decay = 1.0 / (energy / (strength * peak_slip) - 2.0 / 3.0)
    return BondLaw(strength, peak_slip, 0.5, decay, peak_slip / 10.0)


def bar_bond(concrete_strength: float, poor: bool = False) -> BondLaw:
    """Ribbed bars in good or in other conditions (Model Code 2010, table 6.1-1), held at the peak stress."""
    factor, peak_slip = (1.25, 1.8) if poor else (2.5, 1.0)
    return BondLaw(factor * math.sqrt(concrete_strength), peak_slip, 0.4, 0.0, 0.02)


def strand_bond_strength(tensile_strength: Floats | float) -> Floats:
    """Anchorage bond of seven-wire strand, 1.2 fct in MPa (EN 1992-1-1, equation 8.20)."""
    return 1.2 * np.asarray(tensile_strength)


def strand_bond(tensile_strength: float) -> BondLaw:
    """Strand bond, reached along the curve of plain bars (Model Code 2010, table 6.1-2)."""
    return BondLaw(float(strand_bond_strength(tensile_strength)), 0.1, 0.5, 0.0, 0.01)


def steel_bond(
    area: float, diameter: float, is_strand: bool, concrete: Concrete, poor: bool = False
) -> tuple[float, BondLaw]:
    """The bonded perimeter of a layer in mm, and its law."""
    if is_strand:
        return area / (STRAND_SHAPE * diameter), strand_bond(concrete.tensile_strength)
    return 4.0 * area / diameter, bar_bond(concrete.strength, poor)


# Linear, with 0.01 mm of slip at 10 MPa.
PERFECT_BOND = BondLaw(1e6, 1e3, 1.0, 0.0, 1e3)


@compiled
def bond_stress(slip: float, largest: float, law: tuple[float, ...]) -> tuple[float, float]:
    """Stress and slope. Once softened, the bond unloads along its secant from the `largest` slip."""
    strength, peak_slip, exponent, decay, linear_slip = law
    size = abs(slip)
    reached = max(size, largest) if decay > 0.0 else size
    if reached > peak_slip:
        left = strength * math.exp(-decay * (reached / peak_slip - 1.0))
        return left / reached * slip, left / reached if size < reached else -decay / peak_slip * left
    share = max(size, linear_slip) / peak_slip
    stress = strength * (math.sqrt(share) if exponent == 0.5 else share**exponent)  # the root is five times as quick
    if size <= linear_slip:
        return stress / linear_slip * slip, stress / linear_slip
    return math.copysign(stress, slip), exponent * stress / size


def yield_reduction(plastic_share: Floats, ultimate_ratio: Floats | float) -> Floats:
    """Ω_y, the bond left where steel has used this share of its plastic range (Model Code 2010, 6.1.1.3)."""
    exponent = np.maximum(2.0 - ultimate_ratio, 0.5) ** 2
    return 1.0 - 0.85 * (1.0 - np.exp(-5.0 * np.clip(plastic_share, 0.0, 1.0) ** exponent))


@compiled
def crack_reduction(distance: float, length: float, diameter: float) -> float:
    """The bond left on a `length` of ribbed bar whose middle is this far from a crack.

    The ribs break out a cone there. This is the mean of λ = 0.5 x / φ ≤ 1 (Model Code 2010, 6.1.1.3).
    """
    reach, lost = CONE_LENGTH * diameter, 0.0
    for x in (0.5 * length + distance, 0.5 * length - distance):  # from the crack to either end
        within = min(abs(x), reach)
        lost += math.copysign(within - 0.5 * within**2 / reach, x)
    return 1.0 - lost / length


def crack_spacing(cover: float, tie_area: float, bar_perimeter: float, laminate_width: float, depth: float) -> float:
    """The least distance between cracks, in mm: half of s_r,max (EN 1992-1-1, equations 7.11 and 7.14).

    A new crack fits between two that are twice this apart, so no gap stays wider than s_r,max. A laminate
    shortens the distance in proportion as it adds bond: 1.25 fct against the bars' 1.8 fct (fib Bulletin 14).
    """
    bars = max(bar_perimeter, 1e-6)
    widest = (3.4 * max(cover, 0.0) + 0.425 * 0.5 * 0.8 * 4.0 * tie_area / bars) * bars
    return 0.5 * float(min(widest / (bars + 1.25 / 1.8 * laminate_width), 1.3 * depth))

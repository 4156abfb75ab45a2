"""Cracks that are smeared over the bulk, and what they do to its strength in compression. In MPa and mm.

An element holds only one embedded crack, which can neither turn nor branch. Smeared cracks turn with the principal
strains, so they can split a strut or run along the bars. Cracked concrete has no Poisson's effect, which leaves each
principal direction a uniaxial law of its own.
"""

import math

import numpy as np

from .arrays import Floats
from .compiled import compiled
from .concrete import Concrete, after_flow, derived_properties, inelastic_shortening, principal_axes, softening_curve
from .lanes import Lanes, exceeds, larger, smaller

# On the fracture energy. Calibrated on shear tests: a crack that turns carries no shear, so this has to stand for
# the interlock and the dowels that hold a real one.
TOUGHNESS = 2.5
_LEAST_INTACT = 1e-5  # of the modulus: holds a piece that has broken loose
_LEAST_STRENGTH = 0.02  # the share of the compressive strength that is left beside the widest crack


def cracking_strength(concrete: Concrete) -> float:
    """0.33 √fc (Collins and Mitchell, 1991), in proportion if the tensile strength is not the usual one."""
    usual, _, _ = derived_properties(np.array(concrete.strength), np.array(concrete.aggregate_size))
    return 0.33 * math.sqrt(concrete.strength) * concrete.tensile_strength / float(usual)


def cracking_energy(concrete: Concrete) -> float:
    """From GF = 0.073 fc^0.18 in N/mm (Model Code 2010, 5.1-9), in proportion likewise."""
    _, _, usual = derived_properties(np.array(concrete.strength), np.array(concrete.aggregate_size))
    return float(TOUGHNESS * 0.073 * concrete.strength**0.18 * concrete.fracture_energy / usual)


def brittleness(strength: float) -> float:
    """η_fc = (30 / fc)^⅓, at most 1 (Model Code 2010, 7.3-28)."""
    return min(float(np.cbrt(30.0 / strength)), 1.0)


def cracked_strength(transverse_strain: Floats) -> Floats:
    """The share of the compressive strength that is left, 1 / (0.8 + 170 ε1) (Vecchio and Collins, 1986)."""
    return np.clip(1.0 / (0.8 + 170.0 * np.maximum(transverse_strain, 0.0)), _LEAST_STRENGTH, 1.0)


def band_laws(concrete: Concrete, widths: Floats) -> Floats:
    """(elements, 3): the elastic trial stresses at the onset, knee and end of `softening_curve`.

    A crack's opening is the strain times the width of its band.
    """
    strength, _, knee, end = softening_curve(
        cracking_strength(concrete), cracking_energy(concrete), concrete.aggregate_size
    )
    stiffness = concrete.modulus / widths
    at_knee = np.maximum(0.15 * strength + stiffness * knee, 1.2 * strength)  # a huge element would snap back
    at_end = np.maximum(stiffness * end, 2.0 * at_knee)
    return np.column_stack([np.full_like(widths, strength), at_knee, at_end])


@compiled
def _uniaxial(
    trial: Lanes, law: tuple[float, ...], band: tuple[float, ...], intact: Lanes, strength_left: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """For a trial tension: the inelastic shortening, a stiffness, and the share of the modulus that is intact."""
    modulus, (onset, knee, end) = law[0], band
    pull = larger(trial, 1e-9)
    steep, flat = onset - 0.85 * onset * (pull - onset) / (knee - onset), 0.15 * onset * (end - pull) / (end - knee)
    intact = smaller(intact, larger(larger(steep, flat) / pull, _LEAST_INTACT))
    # Cracking shrinks the curve of compression in stress and strain alike.
    shortening, slope = inelastic_shortening((0.0 - trial) / strength_left, law)
    shortening = strength_left * shortening - (1.0 - intact) * pull / modulus
    slope = slope - exceeds(trial, 0.0) * (1.0 - intact) * modulus
    return shortening, slope, intact


@compiled
def smeared_return(
    trial: tuple[Lanes, Lanes, Lanes], law: tuple[float, ...], band: tuple[float, ...], history: tuple[Lanes, ...]
) -> tuple[tuple[Lanes, Lanes, Lanes], tuple[Lanes, ...], tuple[Lanes, Lanes]]:
    """The stress and tangent as from `crushing_return`, and the first two items of the new `history`.

    Those are the shares of the modulus that cracks have left in each principal direction. The third is the share
    of the compressive strength. `band` is a row of `band_laws`.
    """
    axes = principal_axes(trial[0], trial[1], trial[2])
    flow1, slope1, intact1 = _uniaxial(axes[0] + axes[1], law, band, history[0], history[2])
    flow2, slope2, intact2 = _uniaxial(axes[0] - axes[1], law, band, history[1], history[2])
    stress, tangent = after_flow(axes, (flow1, flow2), (slope1, slope2), law[0], 0.0)
    return stress, tangent, (intact1, intact2)

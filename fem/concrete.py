"""Concrete: compression, the plane-stress law of the bulk, and what a crack transmits."""

import math
from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .compiled import compiled, compiled_inline
from .lanes import Lanes, exceeds, larger, length, smaller, total

# Model Code 1990, tables 2.1.3 and 2.1.8: by the largest aggregate in mm, GF0 in N/mm and αF.
_AGGREGATES, _BASE_ENERGIES, _TAILS = (8.0, 16.0, 32.0), (0.025, 0.030, 0.038), (8.0, 7.0, 5.0)


@dataclass(frozen=True)
class Concrete:
    """Mean properties, in MPa and N/mm."""

    strength: float
    tensile_strength: float
    modulus: float
    fracture_energy: float
    aggregate_size: float = 16.0  # the largest, mm
    poisson: float = 0.2  # EN 1992-1-1, 3.1.3(4)


@dataclass(frozen=True)
class Elastic:
    """For bearing plates and the like, which neither crack nor crush."""

    modulus: float
    poisson: float = 0.3
    tensile_strength = math.inf


def derived_properties(strength: Floats, aggregate_size: Floats) -> tuple[Floats, Floats, Floats]:
    """Tensile strength and modulus (EN 1992-1-1, table 3.1), and fracture energy (Model Code 1990)."""
    tenths = np.maximum(strength, 0.0) / 10.0
    tensile = 0.3 * np.maximum(strength - 8.0, 4.0 * tenths) ** (2.0 / 3.0)
    tensile = np.where(strength > 58.0, np.maximum(2.12 * np.log1p(tenths), 0.3 * 50.0 ** (2.0 / 3.0)), tensile)
    return (
        tensile,
        22_000.0 * tenths**0.3,
        np.interp(aggregate_size, _AGGREGATES, _BASE_ENERGIES) * tenths.clip(max=8.0) ** 0.7,
    )


@compiled
def compression_constants(strength: float, modulus: float) -> tuple[float, float, float]:
    """Strain at peak, crushing strain and shape factor k (EN 1992-1-1, table 3.1 and 3.1.5)."""
    peak = min(0.7e-3 * strength**0.31, 2.8e-3)
    # The curve needs k > 1, which a low measured modulus would break.
    peak = max(peak, 1.15 * strength / modulus)
    crushing = min(3.5e-3, 2.8e-3 + 27e-3 * (max(98.0 - strength, 0.0) / 100.0) ** 4)
    shape = 1.05 * modulus * peak / strength
    return peak, max(crushing, peak), shape


@compiled
def compression(shortening: Lanes, strength: float, peak: float, shape: float) -> tuple[Lanes, Lanes]:
    """Stress and tangent, both positive in compression (EN 1992-1-1, equation 3.14)."""
    eta = smaller(shortening / peak, shape)
    inverse = 1.0 / (1.0 + (shape - 2.0) * eta)
    slope = strength / peak * (shape - 2.0 * eta - (shape - 2.0) * eta * eta) * inverse * inverse
    return strength * (shape - eta) * eta * inverse, slope * exceeds(shape, eta)


def bulk_law(material: Concrete | Elastic) -> tuple[float, ...]:
    """Modulus, Poisson's ratio, strength, peak strain, shape, and the compressive stress at which the curve
    falls below the line of the modulus.
    """
    if isinstance(material, Elastic):
        return material.modulus, material.poisson, math.inf, math.inf, 1.0, math.inf
    strength, modulus = float(material.strength), float(material.modulus)
    peak, _, shape = compression_constants(strength, modulus)
    secant = modulus * peak / strength
    limit = modulus * peak * (shape - secant) / (1.0 + secant * (shape - 2.0))
    return modulus, float(material.poisson), strength, peak, shape, limit


@compiled_inline
def inelastic_shortening(trial: Lanes, law: tuple[float, ...]) -> tuple[Lanes, Lanes]:
    """Inelastic part of one principal strain, and its uniaxial tangent, for a trial compression."""
    modulus, poisson, strength, peak, shape, limit = law
    beyond, trial = exceeds(trial, limit), larger(trial, limit)
    restrained = modulus / (1.0 - poisson * poisson)
    coupling = restrained / modulus - 1.0
    guess = (trial + coupling * smaller(trial, strength)) / restrained
    stress, slope = compression(smaller(guess, peak), strength, peak, shape)
    # The coupling is about 0.04, so one Newton step is enough.
    step = (trial + coupling * stress - restrained * guess) / (restrained - coupling * slope)
    return beyond * (guess + step - (stress + slope * step) / modulus), modulus + beyond * (slope - modulus)


@compiled_inline
def crushing_return(
    sx: Lanes, sy: Lanes, txy: Lanes, law: tuple[float, ...]
) -> tuple[tuple[Lanes, Lanes, Lanes], tuple[Lanes, ...]]:
    """Bring an elastic trial stress back to the compression curve in each principal direction.

    Past its peak the stress is held, since softening would localise in one row of elements;
    crushing is judged on gauges instead. `law` is from `bulk_law`. Returns the stress and the
    tangent (xx, yy, ss, xy, xs, ys).
    """
    modulus, poisson = law[0], law[1]
    restrained = modulus / (1.0 - poisson * poisson)
    axes = principal_axes(sx, sy, txy)
    major, minor = axes[1] - axes[0], 0.0 - axes[0] - axes[1]  # as compressions
    flow1 = flow2 = 0.0 * sx
    slope1 = slope2 = flow1 + modulus
    for turn in range(6):
        flow2, slope2 = inelastic_shortening(major - restrained * poisson * flow1, law)
        across = minor - restrained * poisson * flow2
        if turn == 0 and total(exceeds(across, law[5])) == 0.0:
            break
        flow1, slope1 = inelastic_shortening(across, law)
    return after_flow(axes, (flow1, flow2), (slope1, slope2), modulus, poisson)


@compiled
def principal_axes(sx: Lanes, sy: Lanes, txy: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The centre and radius of Mohr's circle, and the cosine and sine of twice the angle of the largest tension."""
    difference = 0.5 * (sx - sy) + 1e-12
    radius = length(difference, txy)
    return 0.5 * (sx + sy), radius, difference / radius, txy / radius


@compiled_inline
def after_flow(
    axes: tuple[Lanes, ...], flows: tuple[Lanes, Lanes], slopes: tuple[Lanes, Lanes], modulus: float, poisson: float
) -> tuple[tuple[Lanes, Lanes, Lanes], tuple[Lanes, ...]]:
    """Stress and tangent, from the `principal_axes` of a trial stress, and the inelastic shortening and the uniaxial
    tangent along each of them.
    """
    (centre, radius, cos2, sin2), (flow1, flow2), (slope1, slope2) = axes, flows, slopes
    restrained = modulus / (1.0 - poisson * poisson)
    first = centre + radius + restrained * (flow1 + poisson * flow2)
    second = centre - radius + restrained * (flow2 + poisson * flow1)
    centre, half = 0.5 * (first + second), 0.5 * (first - second)

    # Floors keep the matrix positive definite on the plateau; they do not change the stress.
    slope1, slope2, c12 = larger(slope1, 1e-3 * modulus), larger(slope2, 1e-3 * modulus), poisson / modulus
    stiffening = 1.0 / (1.0 - c12 * c12 * slope1 * slope2)
    d1, d2, d12 = slope1 * stiffening, slope2 * stiffening, c12 * slope1 * slope2 * stiffening
    shear = 0.5 * modulus / (1.0 + poisson) * larger(half / radius, 1e-3)
    cc, ss, cs = 0.5 * (1.0 + cos2), 0.5 * (1.0 - cos2), 0.5 * sin2
    along, across = d1 * cc + d12 * ss, d12 * cc + d2 * ss
    along_y, across_y = d1 * ss + d12 * cc, d12 * ss + d2 * cc
    tangent = (
        along * cc + across * ss + shear * sin2 * sin2,
        along_y * ss + across_y * cc + shear * sin2 * sin2,
        (d1 + d2 - 2.0 * d12) * cs * cs + shear * cos2 * cos2,
        along * ss + across * cc - shear * sin2 * sin2,
        (along - across) * cs - shear * sin2 * cos2,
        (along_y - across_y) * cs + shear * sin2 * cos2,
    )
    return (centre + half * cos2, centre - half * cos2, half * sin2), tangent


def softening_curve(tensile_strength: float, fracture_energy: float, aggregate_size: float = 16.0) -> tuple[float, ...]:
    """The strength, then the openings in mm at the onset, knee and end of softening.

    From Model Code 1990. The code's crack is rigid until it softens; here it
    first opens by a five-hundredth of the knee, which adds under 0.1 % to the energy.
    """
    end = float(np.interp(aggregate_size, _AGGREGATES, _TAILS)) * fracture_energy / tensile_strength
    knee = 2.0 * fracture_energy / tensile_strength - 0.15 * end
    return float(tensile_strength), knee / 500.0, knee, end


@compiled
def crack_traction(opening: float, widest: float, curve: tuple[float, ...]) -> tuple[float, float]:
    """Normal traction and its slope: bilinear softening, secant unloading, contact when closed."""
    tensile_strength, onset, knee, end = curve
    reached = max(opening, widest)
    if opening < 0.0 or reached <= onset:
        return tensile_strength / onset * opening, tensile_strength / onset
    if reached < knee:
        slope = -0.85 * tensile_strength / (knee - onset)
        envelope = tensile_strength + slope * (reached - onset)
    elif reached < end:
        slope = -0.15 * tensile_strength / (end - knee)
        envelope = slope * (reached - end)
    else:
        return 0.0, 0.0
    if opening < widest:
        return envelope / reached * opening, envelope / reached
    return envelope, slope


@compiled
def effective_aggregate(size: Lanes, strength: Lanes) -> Lanes:
    """Cracks pass through the aggregate of strong concrete: its size falls to 0 from 60 to 70 MPa (CSA A23.3)."""
    return size * np.minimum(np.maximum((70.0 - strength) / 10.0, 0.0), 1.0)


@compiled
def crack_shear_law(
    width: float, strength: float, aggregate_size: float, curve: tuple[float, ...]
) -> tuple[float, ...]:
    """For a crack of this width (mm): the constants of `crack_shear`.

    Cohesion has the secant stiffness of the softening curve. Aggregate interlock follows Walraven and
    Reinhardt (1981), with a cube strength of 1.25 fc, up to the limit of Vecchio and Collins (1986).
    """
    width, cube = max(width, 0.05 * curve[2]), 1.25 * strength
    cohesion = crack_traction(width, 0.0, curve)[0] / width
    interlock = 1.8 * width**-0.8 + max(0.234 * width**-0.707 - 0.2, 0.0) * cube
    limit = 0.18 * math.sqrt(strength) / (0.31 + 24.0 * width / (effective_aggregate(aggregate_size, strength) + 16.0))
    return cohesion, interlock, cube / 30.0 / interlock, limit


@compiled
def crack_shear(slide: float, cohesion: float, interlock: float, play: float, limit: float) -> tuple[float, float]:
    """Shear traction and its slope. The faces slide by `play` before the aggregate bears."""
    if abs(slide) <= play:
        return cohesion * slide, cohesion
    bearing = interlock * (slide - math.copysign(play, slide))
    bend = 1.0 / math.sqrt(1.0 + (bearing / limit) ** 2)  # rounds the line off towards its limit
    return cohesion * slide + bearing * bend, cohesion + interlock * bend**3

"""The uniaxial law of bars, strands, stirrups and laminates."""

import math
from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .compiled import compiled


@dataclass(frozen=True)
class Uniaxial:
    """Bilinear up to rupture; linear if no yield strength is given. Strains are total.

    Along a line that has corroded here and there, a value may be an array with one entry for each truss.
    """

    modulus: float
    yield_strength: Floats | float = math.inf
    hardening: Floats | float = 0.0  # slope after yield, MPa
    ultimate_strain: Floats | float = math.inf

    @property
    def ultimate_strength(self) -> float:
        """The highest along the line."""
        laws = np.broadcast(self.ultimate_strain, self.yield_strength, self.hardening)
        return max(bilinear(float(strain), 0.0, self.modulus, float(fy), float(slope))[0] for strain, fy, slope in laws)


@compiled
def bilinear(
    strain: float, plastic_strain: float, modulus: float, yield_strength: float, hardening: float
) -> tuple[float, float]:
    """Stress and tangent, with kinematic hardening from the plastic strain reached so far."""
    trial = modulus * (strain - plastic_strain)
    if yield_strength == math.inf:
        return trial, modulus
    relative = trial - modulus * hardening / (modulus - hardening) * plastic_strain
    excess = abs(relative) - yield_strength
    if excess < -1e-9:  # steel that has just flowed is expected to go on flowing
        return trial, modulus
    return trial - math.copysign(excess * (1.0 - hardening / modulus), relative), hardening

"""The moments that yielding hinges leave in a continuous girder of constant stiffness."""

import numpy as np

from soffit.cases.girder.actions import Residual
from soffit.fem.arrays import Floats

from .mode import crossing

# A hinge's stiffness over the 3 EI / L of a mean span. It is too small to matter, but leaves an answer even
# where the hinges form a mechanism.
_HARDENING = 0.002
_MOST_STEPS = 50


def left_by_hinges(supports: Floats, x: Floats, signs: Floats, excess: Floats) -> Residual:
    """Hinges at `x` (samples, hinges) would have this `excess` of moment in the direction of their `signs`.

    The moments r over the piers are those of least complementary energy (Haar and von Kármán, 1909):
    r F r / 2 + Σ max(excess + A r, 0)² / 2h, where F is the flexibility of the three-moment equation times EI, and
    A r what r adds at each hinge. Newton's method ends once it has found which hinges turn.
    """
    spans, piers = np.diff(supports), supports.shape[1] - 2
    flexibility = np.eye(piers) * (spans[:, :-1] + spans[:, 1:])[:, None] / 3.0
    flexibility += (np.eye(piers, k=1) * spans[:, None, :-1] + np.eye(piers, k=-1) * spans[:, :-1, None]) / 6.0
    softness = spans.mean(axis=1)[:, None] / (3.0 * _HARDENING)
    shapes = signs[:, None] * np.stack([Residual(supports, unit[None]).effect(x) for unit in np.eye(piers)], axis=-1)

    def rotations(r: Floats) -> Floats:
        return softness * np.maximum(excess + _times(shapes, r), 0.0)

    def kinks(r: Floats) -> Floats:
        """In the girder over each pier: the energy's gradient."""
        return _times(flexibility, r) + _times(shapes.mT, rotations(r))

    r = np.zeros((max(len(excess), len(shapes)), piers))
    for _ in range(_MOST_STEPS):
        turning = rotations(r) > 0.0
        hessian = flexibility + shapes.mT @ ((softness * turning)[..., None] * shapes)
        step = -np.linalg.solve(hessian, kinks(r)[..., None])[..., 0]
        if ((rotations(r + step) > 0.0) == turning).all():
            return Residual(supports, r + step)

        def downhill(share: Floats, r: Floats = r, step: Floats = step) -> Floats:
            return -(kinks(r + share[:, None] * step) * step).sum(axis=1)

        r = r + crossing(downhill, np.zeros(len(r)), np.ones(len(r)))[:, None] * step
    return Residual(supports, r)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray((matrices @ vectors[..., None])[..., 0])

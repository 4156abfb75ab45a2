"""How far a continuous girder may be loaded beyond its first hinge, if the steel there is brittle.

Such a hinge turns about as far as the cracks in it are many, and whether one or three of them yield is chance. So FE
runs of one girder can differ by half, and the limit of EN 1992-1-1, 5.5(4), stands in for them.
"""

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.inputs.grades import DUCTILITY
from soffit.fem.arrays import Floats

from .resistance import UNBOUNDED, Check, Resistance, room

# The least δ, a hinge's moment over its elastic one. Class A has k6 = 0.8, and a class is set by both the strain at
# rupture and the tensile strength over yield. The other points are ours: no strain allows no redistribution, and from
# class B on the FE model is left to judge.
_A, _B = DUCTILITY["a"], DUCTILITY["b"]
_BY_STRAIN = (0.0, _A[1], _B[1]), (1.0, 0.8, 0.0)
_BY_HARDENING = (_A[0], _B[0]), (0.8, 0.0)


def redistribution_limit(girder: Girder, in_flexure: Resistance) -> tuple[float, float]:
    """Of one girder: the load scale at which an elastic moment reaches its resistance over δ, and where."""

    def scales(check: Check) -> Floats:
        section = girder.section_at(check.x).uncast(developed=False).facing(check.sign)
        steel = section.steel
        forces = steel.area * steel.ultimate_strength * section.tension_side
        shares = forces / np.maximum(forces.sum(axis=-1, keepdims=True), 1e-9)
        strain = (shares * steel.ultimate_strain).sum(axis=-1)
        hardening = (shares * steel.ultimate_strength / np.maximum(steel.yield_strength, 1e-9)).sum(axis=-1)
        delta = np.maximum(np.interp(strain, *_BY_STRAIN), np.interp(hardening, *_BY_HARDENING))
        found = room(check.resistance / np.maximum(delta, 1e-3), check.permanent, check.live)
        return np.where(delta > 1e-3, found, UNBOUNDED)

    if not girder.statics.is_continuous or (weakest := in_flexure.weakest(scales)) is None:
        return UNBOUNDED, 0.0
    check, station, scale = weakest
    return scale, float(check.x[0, station])

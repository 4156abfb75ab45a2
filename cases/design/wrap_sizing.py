"""The least wrap that takes shear out of the way."""

import numpy as np
from scipy import special

from soffit.cases.inputs.quantities import random_space
from soffit.cases.inputs.reading import changed
from soffit.cases.inputs.schema import Case
from soffit.cases.modes.limit_state import LimitState
from soffit.cases.modes.shear import SHEAR_MODE
from soffit.cases.workflows.conditioned import conditioned
from soffit.cases.workflows.history import History
from soffit.cases.workflows.mode_index import mode_index
from soffit.reliability.sizing import Sizing

from .areas import for_any_size

THICKNESS = "wrap.thickness_mm"
_THICKEST = 3.0  # mm on each side: beyond that a wrap debonds before it helps


def thicker_wrap(case: Case, seed: int, history: History) -> float | None:
    """The thickness, if that of the case is too little and more would do.

    Where all modes are judged together, shear may take a third of the probability that the target allows.
    """
    if case.wrap is None or "shear" not in case.analysis.modes or case.wrap.thickness_mm >= _THICKEST:
        return None
    aim = case.target.beta
    if case.target.judged_by == "system":
        aim = -float(special.ndtri(special.ndtr(-aim) / 3.0))
    thicknesses = np.geomspace(case.wrap.thickness_mm, _THICKEST, 30)
    state = for_any_size(LimitState(case, SHEAR_MODE), THICKNESS, thicknesses[[0, 15, -1]])
    sizing = Sizing(random_space(case), lambda x, sizes: state.margin({**x, THICKNESS: sizes}), aim, seed)

    def gain(thickness: float) -> float:
        """What the loads that it has carried add to the index in shear."""
        if not history.loadings:
            return 0.0
        wrapped = changed(case, {THICKNESS: float(thickness)})
        shear = mode_index(LimitState(wrapped, SHEAR_MODE), sizing.space, seed)
        given = conditioned(wrapped, [shear], history, None, seed).betas if np.isfinite(shear.beta) else ()
        return given[0] - shear.beta if given else 0.0

    if sizing.index(thicknesses[0]).beta + gain(thicknesses[0]) >= aim:
        return None
    added = 0.0
    for _ in range(6):  # a thicker wrap gains less, so this comes down from the safe side
        sizing.target = aim - added
        # If none reaches the aim, one may still reach the target itself, with less left for the other modes.
        thickness, found = sizing.least(thicknesses) or sizing.best(thicknesses)
        before, added = added, gain(thickness)
        if abs(added - before) < 0.02:
            break
    return thickness if found.beta + added >= case.target.beta and thickness > thicknesses[0] else None

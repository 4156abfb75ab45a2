"""The index of all modes of a girder together, which its verdict goes by."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from soffit.cases.inputs.schema import AnalysisTable
from soffit.reliability import Estimate
from soffit.reliability.choice import run_best
from soffit.reliability.design_points import in_series
from soffit.reliability.estimates import Sampler
from soffit.reliability.problem import Margin
from soffit.reliability.sampling import run_importance, run_monte_carlo
from soffit.reliability.second_order import run_sorm
from soffit.reliability.subset import run_pilot, run_subset

from .mode_index import ModeIndex

_METHODS = {
    "importance_sampling": run_importance,
    "monte_carlo": lambda sampler, found: run_monte_carlo(sampler),
    "subset_simulation": lambda sampler, found: run_subset(sampler, run_pilot(sampler)),
    "sorm": run_sorm,
    "auto": run_best,
}
_NAMES = {"sorm": "SORM", "monte_carlo": "Monte Carlo"}
_DIFFERS = 0.1  # in the index: about a factor of 1.5 in probability
_NEGLIGIBLE = 1e-3  # of the weakest mode's probability
_SEARCH_ERROR = 0.002  # in the index, of FORM's iteration and of the spacing of the stations


def estimate(settings: AnalysisTable, indices: Sequence[ModeIndex], seed: int) -> Estimate:
    most = special.log_ndtr(-min(each.beta for each in indices))
    counted = [each for each in indices if special.log_ndtr(-each.beta) > most + math.log(_NEGLIGIBLE)]
    assert len({tuple(each.margin.space.variables) for each in counted}) == 1, "a variable would stay at its mean"
    system = Margin(counted[0].margin.space, *(function for each in counted for function in each.margin.limit_states))
    failing = [each.found for each in counted if each.found.sign < 0.0]
    sampler = Sampler(system, settings.cov, settings.max_calls, seed)
    return _METHODS[settings.method](sampler, failing[0] if failing else in_series([each.found for each in counted]))


def judged(by: str, together: Estimate, modes: Sequence[float], fe_errors: Sequence[float] = ()) -> tuple[float, float]:
    """The index that is held against the target, and its standard error: of sampling, and of each mode's FE runs."""
    betas, errors = np.array(modes), np.array(fe_errors or [0.0] * len(modes))
    weights = special.softmax(special.log_ndtr(-betas))
    if by == "form":
        return float(betas.min()), math.hypot(_SEARCH_ERROR, errors[betas.argmin()])
    # Without a precise estimate: the worse of a rough one, and of the modes' probabilities added up.
    beta = together.beta
    if beta is None:
        beta = min(float(betas.min()), -float(special.ndtri(min(special.ndtr(-betas).sum(), 1.0 - 1e-15))))
        if together.pf is not None and together.pf < 1.0 and not together.is_bound:
            beta = min(beta, -float(special.ndtri(together.pf)))
    # dβ = cov × pf / φ(β)
    sampling = (together.cov or 0.0) * math.exp(special.log_ndtr(-beta) + 0.5 * beta**2) * math.sqrt(2.0 * math.pi)
    return beta, math.hypot(_SEARCH_ERROR, min(sampling, 0.5), *(errors * weights))


def disagreements(together: Estimate, beta: float) -> list[str]:
    name = _NAMES.get(together.method, together.method.replace("_", " ").capitalize())
    found = [f"{name}: {together.message}."] if together.message else []
    if together.interval is None or together.pf is None or together.is_bound or together.pf >= 1.0:
        return found
    lowest, index, highest = (
        -float(special.ndtri(pf)) for pf in (together.interval[1], together.pf, together.interval[0])
    )
    if abs(index - beta) > _DIFFERS and not lowest <= beta <= highest:
        found.append(
            f"{name} gives an index of {index:.2f} against FORM's {beta:.2f}: the limit state is curved, "
            "or several ways to fail add up."
        )
    return found


def verdict(target: float, beta: float, error: float) -> dict[str, Any]:
    """The fields of an assessment that say it."""
    meets = beta >= target
    word = "too_close" if abs(beta - target) < 2.0 * error else "meets" if meets else "misses"
    return {"judged_beta": beta, "numerical_error": error, "meets_target": meets, "verdict": word}

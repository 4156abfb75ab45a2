"""The hybrid method, for any cheap and any costly model of a resistance."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .any_function import AnyFunction, trial_points
from .design_points import DesignPoints, find_design_points
from .errors import ProblemError
from .first_order import FormResult, summarise
from .laws import Floats
from .polynomial_loop import DESIGNS, refine_by_polynomial
from .problem import Correlation, Margin, Problem, Space, require_arguments
from .ratio_loop import BUDGET, refine_by_ratio
from .two_models import Refinement, TwoModels, Values
from .variables import Variable
from .verification import Verification, verify_fit

_RESISTANCE = "the resistance"  # no argument can have this name


@dataclass(frozen=True, kw_only=True)
class HybridResult(FormResult):
    """FORM on the fitted limit state. `calls` counts runs of the costly model, those of `verification` aside."""

    cheap: FormResult  # of the cheap model alone
    failed_calls: int = 0
    beta_error: float | None = None  # one standard error, from the fit
    leave_one_out_error: float | None = None  # root mean square, relative to the resistance
    verification: Verification | None = None
    fitted: Problem | None = None  # with the surrogate for its limit state, to sample


def hybrid(
    variables: Mapping[str, Variable | Any],
    limit_state: Callable[..., ArrayLike],
    *,
    cheap: Callable[..., ArrayLike],
    costly: Callable[..., float | None],
    inputs: Sequence[str] | None = None,
    correlation: Correlation = None,
    surrogate: Literal["ratio", "polynomial"] = "ratio",
    degree: Literal[1, 2] = 2,
    design: Literal["axial", "central_composite"] = "axial",
    verify: int = 0,
    jobs: int = 1,
    seed: int = 0,
) -> HybridResult:
    """The FORM index of `limit_state(resistance, **variables)`, from a few runs of a costly model.

    Both models give a positive resistance from the variables named in `inputs`, by default all.
    `cheap` takes arrays or one point. `costly` takes one point as floats, on `jobs` processes, and returns None or
    NaN where it fails. `degree` and `design` belong to the polynomial surrogate. `verify` makes that
    many further runs to try the fit.
    """
    space = Space(variables, correlation)
    given = list(space.names if inputs is None else inputs)
    names = [name for name in given if name in space.variables]
    constants = {name: number for name, number in space.constants.items() if name in given}
    if not names or set(given) - set(space.names):
        raise ProblemError(f"inputs must be a list of names among {', '.join(space.names)}, and not all constants")
    if surrogate not in ("ratio", "polynomial") or degree not in (1, 2) or design not in DESIGNS:
        raise ProblemError(f"surrogate is ratio or polynomial, degree is 1 or 2, and design is {' or '.join(DESIGNS)}")
    if verify < 0 or jobs < 1:
        raise ProblemError("verify must be 0 or more, and jobs 1 or more")
    require_arguments(cheap, "cheap", given)
    require_arguments(costly, "costly", given)
    require_arguments(limit_state, "limit_state", space.names, leading="the resistance")

    trial = space.physical(trial_points(space.size))
    cheap_model = AnyFunction(cheap, constants, {name: trial[name] for name in names})

    def cheap_resistance(values: Values) -> Floats:
        with np.errstate(all="ignore"):
            return cheap_model(**{name: values[name] for name in names})

    margin_of = AnyFunction(
        lambda **values: limit_state(values.pop(_RESISTANCE), **values),
        space.constants,
        trial | {_RESISTANCE: cheap_resistance(trial)},
    )

    def scaled_limit_state(values: Values, ratios: Floats | float) -> Floats:
        return margin_of(**values, **{_RESISTANCE: ratios * cheap_resistance(values)})

    def seen(values: Values) -> Floats:
        return np.column_stack([values[name] for name in names])

    def ratios(values: Values) -> Floats:
        from joblib import Parallel, delayed

        runs = (delayed(costly)(**dict(zip(names, row, strict=True)), **constants) for row in seen(values).tolist())
        found = np.array([np.nan if run is None else float(run) for run in Parallel(jobs)(runs)])
        found = np.where(np.isfinite(found), found, np.nan) / cheap_resistance(values)
        if (found <= 0.0).any():
            raise ProblemError("cheap and costly must both give a positive resistance; return None from a failed run")
        return found

    margin = Margin(space, lambda **values: scaled_limit_state(values, 1.0))
    start = find_design_points(margin, True, seed, check=True)
    rough = summarise(margin, start)
    if not rough.converged:
        return HybridResult(converged=False, calls=0, cheap=rough, message=f"with the cheap model, {rough.message}")
    models = TwoModels(space, scaled_limit_state, seen, ratios)
    refined = refine(models, start, seed, surrogate, degree, design)
    fit, calls = refined.fit, len(refined.runs)
    if fit is None:
        return HybridResult(
            converged=False, calls=calls, cheap=rough, failed_calls=refined.failed, message=refined.message
        )
    return HybridResult(
        **vars(replace(summarise(fit.margin, fit.found), calls=calls)),
        cheap=rough,
        failed_calls=refined.failed,
        beta_error=fit.beta_error,
        leave_one_out_error=fit.held_out_error,
        verification=verify_fit(models, fit, verify, seed) if verify else None,
        fitted=Problem(space.variables, fit.margin.limit_states[0], space.pearson),
    )


def refine(
    models: TwoModels,
    cheap: DesignPoints,
    seed: int,
    surrogate: str,
    degree: int = 2,
    design: str = "axial",
    budget: int = BUDGET,
) -> Refinement:
    if surrogate == "ratio":
        return refine_by_ratio(models, cheap.points[0].u, cheap.rivals, seed, budget=budget)
    return refine_by_polynomial(models, cheap.points[0].u, seed, degree, design)

"""The hybrid loop of Dias-da-Costa et al.: a fresh polynomial for the limit state round each design point."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from soffit.surrogate import Polynomial, SurrogateError, axial, central_composite

from .design_points import DesignPoints, find_design_points
from .laws import Floats
from .problem import Margin
from .two_models import Fit, Refinement, TwoModels, Values, leverage

DESIGNS = {"axial": axial, "central_composite": central_composite}
_SETTLED = 0.01  # of the index, as published
_MAX_ROUNDS = 8


def refine_by_polynomial(models: TwoModels, start: Floats, seed: int, degree: int, design: str) -> Refinement:
    """Support points lie one standard deviation apart. Those that the costly model cannot tell apart share a run."""
    space, offsets = models.space, DESIGNS[design](models.space.size)
    result, centre, beta = Refinement.empty(models), start, np.nan
    earlier = np.empty(0, dtype=np.int64)
    for _ in range(_MAX_ROUNDS):
        support = centre + offsets
        values = space.physical(support)
        _, first, shared = np.unique(models.inputs(values), axis=0, return_index=True, return_inverse=True)
        run_of = len(result.runs) + shared.ravel()
        result = result.with_runs(models, support[first])
        good = np.isfinite(result.ratios[run_of])
        if not good[0]:
            return result.with_too_many_failures()
        margins = models.limit_state(values, np.nan_to_num(result.ratios[run_of], nan=1.0))
        # Fitted to the physical variables, so the Nataf transformation stays exact.
        points = np.column_stack(list(values.values()))
        try:
            surface = Polynomial(points[good], margins[good], degree, cross_terms=design != "axial")
        except SurrogateError:
            return result.with_too_many_failures()
        margin = Margin(space, lambda fit=surface, **x: fit.predict(np.column_stack(list(x.values()))))
        found = find_design_points(margin, False, seed, centre, check=True)
        if not found.points:
            return replace(result, message="the fitted limit state has no design point")
        centre, change, beta = found.points[0].u, abs(found.beta - beta), found.beta
        if change < _SETTLED * max(abs(beta), 1.0):
            return replace(result, fit=_in_ratios(models, margin, found, result, earlier, int(run_of[0])))
        earlier = np.unique(run_of[good])
    return replace(result, message=f"the index had not settled after {len(result.runs)} runs")


def _in_ratios(
    models: TwoModels, margin: Margin, found: DesignPoints, result: Refinement, earlier: NDArray[np.int64], central: int
) -> Fit:
    """The surface may pass through all its own runs, so its error is judged on those of the round before."""
    at_centre = models.space.physical(result.runs[central : central + 1])

    def ratios_at(given: Values) -> Floats:
        # The ratio may serve another limit state, which has other variables beside the costly model's inputs.
        count = len(next(iter(given.values())))
        values = {name: given.get(name, np.repeat(column, count)) for name, column in at_centre.items()}
        fitted = np.asarray(margin.limit_states[0](**values))
        near = np.full(len(fitted), result.ratios[central])
        return near * (1.0 + (fitted - models.limit_state(values, near)) / models.slope(values, near))

    def implied_ratios(u: Floats) -> Floats:
        return ratios_at(models.space.physical(u))

    held_out = 1.0 - implied_ratios(result.runs[earlier]) / result.ratios[earlier]
    error, ratio = float(np.sqrt(np.mean(held_out**2))), float(implied_ratios(found.points[0].u[None])[0])

    def predict(u: Floats) -> tuple[Floats, Floats]:
        return implied_ratios(u), np.full(len(u), error)

    return Fit(
        margin, found, predict, ratio, error, held_out, central, leverage(models, found.points[0], ratio), ratios_at
    )

"""A girder's index given the loads that it has carried, and the chance that a further one breaks it."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace

import numpy as np

from soffit.cases.inputs.quantities import random_space
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Floats
from soffit.reliability import Estimate
from soffit.reliability.conditioning import Conditioned, run_conditional, starts_of
from soffit.reliability.design_points import DesignPoints, find_design_points, in_series
from soffit.reliability.estimates import Sampler
from soffit.reliability.problem import Margin
from soffit.reliability.sampling import run_importance
from soffit.reliability.two_models import Fit

from . import evidence, system_index
from .history import History, Loading, NoHistory, present
from .mode_index import ModeIndex
from .refinement import run_counts
from .results import Assessment, Result


def _sampler(case: Case, margin: Margin, seed: int) -> Sampler:
    return Sampler(margin, case.analysis.cov, case.analysis.max_calls, seed)


def conditioned(case: Case, indices: Sequence[ModeIndex], history: History, fit: Fit | None, seed: int) -> Conditioned:
    """Its `betas` are those of the `indices` with a finite index. It is always found by importance sampling."""
    counted = [each for each in indices if np.isfinite(each.beta)]
    carried = history.margin(case, counted[0].margin.space, fit)

    def now(function: Callable[..., object]) -> Callable[..., Floats]:
        return lambda **values: np.asarray(function(**present(values)))

    system = Margin(carried.space, *(now(each.margin.limit_states[0]) for each in counted))
    starts = [starts_of(each.found, carried.space.size) for each in counted]
    return run_conditional(_sampler(case, system, seed), carried, starts)


def given_history(
    case: Case, result: Assessment, indices: Sequence[ModeIndex], history: History, fit: Fit | None
) -> Assessment:
    """Where the target asks for FORM, its index moves by as much as the sampled one does."""
    try:
        given = conditioned(case, indices, history, fit, result.seed or 0)
        message = "" if given.betas else f"{given.estimate.message.capitalize()}. Check the loads that were carried."
    except NoHistory as lost:
        message = str(lost)
    if fit is not None:
        past = run_counts(history.runs)
        counts = {key: count + getattr(result, key) for key, count in past.items()}
        result = replace(result.warned(*history.warnings), **counts, _past_runs=past)
    if message:
        kept = Assessment(
            **{each.name: getattr(result, each.name) for each in fields(Result)}, target_beta=case.target.beta
        )
        return replace(kept, converged=False, message=message)
    assert result.estimate is not None and result.beta is not None
    fe_errors = [result._fe_errors.get(name, 0.0) for name in result._modes]
    beta, error = system_index.judged("system", given.estimate, given.betas, fe_errors)
    if case.target.judged_by == "form":
        beta += result.beta - system_index.judged("system", result.estimate, [each.beta for each in indices])[0]
    notes = evidence.surprise(given.estimate.evidence_probability)
    notes += [f"Given the evidence: {given.estimate.message}."] * bool(given.estimate.message)
    space, worth = history.space(indices[0].margin.space), None
    if given.centre is not None:
        worth = evidence.worth_measuring(case, fit is not None, space.named(space.importance(given.centre)), beta)
    return replace(
        result.warned(*notes),
        **system_index.verdict(case.target.beta, beta, error),
        estimate=given.estimate,
        worth_measuring=worth,
        _given=dict(zip(result._modes, given.betas, strict=True)),
    )


def under_proof_load(history: History, scale: float, fit: Fit | None, seed: int) -> tuple[Estimate, str | None]:
    """The chance that the history's girder, as it is in its case, fails under this multiple of its nominal live load,
    given what it has carried so far; and how it would most likely fail. `fit` makes it the hybrid model's.
    """
    case, test = history.case, Loading(history.case, scale=scale)
    carried = history.margin(case, random_space(case, fit is not None), fit)
    system, size = Margin(carried.space, *history.functions(test, case, fit)), carried.space.size
    found = [find_design_points(mode, True, seed) for mode in system.modes()]
    betas, sampler = [_beta(each) for each in found], _sampler(case, system, seed)
    estimate: Estimate
    if history.loadings:
        result = run_conditional(sampler, carried, [starts_of(each, size) for each in found])
        estimate, betas = result.estimate, list(result.betas) or betas
    else:
        failing = [each for each in found if each.sign < 0.0]
        estimate = run_importance(sampler, failing[0] if failing else in_series(found))
    weakest = int(np.argmin(np.array(betas) + 1e-3 * (np.arange(len(betas)) > 0)))  # flexure wins a tie
    u = found[weakest].points[0].u if found[weakest].points else np.zeros(size)
    values = test.values(carried.space.physical(u[None]))
    return estimate, test.limit_states(fit is not None)[weakest].failure(values).name or None


def _beta(found: DesignPoints) -> float:
    return found.beta if found.points else np.inf if found.sign > 0.0 else -np.inf

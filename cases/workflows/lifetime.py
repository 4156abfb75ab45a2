"""The index against years, as the girder ages."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from soffit.cases.inputs.reading import changed
from soffit.cases.inputs.schema import Case
from soffit.cases.running.work import Work

from .assessment import assess, assess_with, group_betas, mode_indices
from .feasibility import carries_itself
from .history import History, history_of
from .results import Age, Assessment

Curve = Callable[[Case, float], float]  # the index of a case, which is that of this year
Ends = dict[float, Assessment | None]  # by year, the first and the last
_COUNTS = ("fe_runs", "fe_runs_reused", "fe_runs_failed")
_REFINED = ("flexure", "shear", "plate_end")  # the groups of modes that FE runs may move


def in_year(case: Case, year: float) -> Case:
    return changed(case, {"ageing.year": float(year), "ageing.until_year": None})


def in_worst_year(case: Case) -> Case:
    """Nothing mends with age, so that is the last."""
    return case if case.ageing is None or case.ageing.until_year is None else in_year(case, case.ageing.until_year)


def _between(shifts: dict[float, float]) -> Callable[[float], float]:
    return lambda year: float(np.interp(year, list(shifts), list(shifts.values())))


def _gains(refined: Assessment, by_section: dict[str, float]) -> dict[str, float]:
    return {name: beta - by_section[name] for name in _REFINED if (beta := refined.betas.get(name)) is not None}


def _by_form(case: Case, ends: Ends, seed: int) -> Curve:
    def betas(of: Case) -> dict[str, float]:
        return group_betas(mode_indices(of, seed))

    refined = {year: each for year, each in ends.items() if each is not None and each.model == "hybrid"}
    gains = {year: _gains(each, betas(in_year(case, year))) for year, each in refined.items()} or {0.0: {}}
    shifts = {name: _between({year: own.get(name, 0.0) for year, own in gains.items()}) for name in _REFINED}

    def index(of: Case, year: float) -> float:
        return float(
            np.min([beta + (shifts[name](year) if name in shifts else 0.0) for name, beta in betas(of).items()])
        )

    return index


def _given_loads(case: Case, ends: Ends, history: History, seed: int) -> Curve:
    """What the loads that were carried add fades with age, so each year is sampled."""

    def by_section(of: Case) -> float:
        found = assess_with(of, None, seed, history=history, with_prior=False).judged_beta
        return np.nan if found is None else found

    refined = {year: each for year, each in ends.items() if each is not None and each.model == "hybrid"}
    gains = {year: (each.judged_beta or 0.0) - by_section(in_year(case, year)) for year, each in refined.items()}
    shift = _between(gains or {0.0: 0.0})
    return lambda of, year: by_section(of) + shift(year)


def assess_for_life(case: Case, model: str, work: Work, verify: int = 0) -> Assessment:
    """The assessment is of the worst year. The section model gives the curve up to it; with FE runs, their effect on
    that is found at both ends and interpolated.
    """
    if case.ageing is None or case.ageing.until_year is None:
        return assess(case, model, work, verify)
    first, last = case.ageing.year, case.ageing.until_year
    period, aged = case.live_load.reference_period_years or case.target.reference_period_years, partial(in_year, case)
    history = history_of(case, work)
    if model == "hybrid" and not carries_itself(aged(last)):
        result = assess(aged(last), "section", work).warned(
            f"By year {last:g} it fails under its own weight: no FE run."
        )
    else:
        result = assess(aged(last), model, work, verify, history)
    result = replace(result, inputs=case.as_written())
    if result.beta is None or result.judged_beta is None:
        return result
    today = None
    if result.model == "hybrid":
        today = assess(aged(first), model, work, 0, history)
        again = result._past_runs  # both count the runs of the girder as it was
        counts = {key: getattr(result, key) + getattr(today, key) - again.get(key, 0) for key in _COUNTS}
        result = replace(result, **counts)
        if not today.converged:
            result = result.warned(
                f"The FE model gave no index for year {first:g}: the curve keeps the last one's gain."
            )
    ends = {first: today if today is not None and today.converged else None, last: result}
    if history.loadings:
        index, target = _given_loads(case, ends, history, work.seed), case.target.beta
    else:  # the FORM index that the verdict's stands for
        index, target = (
            _by_form(case, ends, work.seed),
            case.target.beta + (result.beta or 0.0) - (result.judged_beta or 0.0),
        )
    at_year = cache(lambda year: index(aged(year), year))
    ages = []
    for step, year in enumerate(np.linspace(first, last, 11).tolist()):
        work.progress("The index against years", step, 11)
        so_far = np.nan
        if period and year > first:
            periods = {"live_load.reference_period_years": period, "target.reference_period_years": year - first}
            so_far = index(changed(aged(year), periods), year)
        ages.append(Age(year=year, beta=_finite(at_year(year)), beta_until_then=_finite(so_far)))
    if lost := [age.year for age in ages if age.beta is None]:
        result = result.warned(f"FORM found no index in year {lost[0]:g}; that year counts as below the target.")
    return replace(result, ageing=tuple(ages), year_below_target=_year_below(at_year, ages, target))


def _finite(beta: float) -> float | None:
    return beta if np.isfinite(beta) else None


def _year_below(index: Callable[[float], float], ages: list[Age], target: float) -> float | None:
    below = next((step for step, age in enumerate(ages) if not index(age.year) >= target), None)
    if below is None:
        return None
    early, late = ages[max(below - 1, 0)].year, ages[below].year
    while late - early > 0.1:
        middle = 0.5 * (early + late)
        early, late = (middle, late) if index(middle) >= target else (early, middle)
    return round(early, 2)

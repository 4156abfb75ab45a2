"""The multiple of the live load at which a girder just meets its target index."""

from contextlib import suppress
from functools import cache, partial
from typing import Any

import numpy as np

from soffit.cases.girder.girder import mean_girder
from soffit.cases.modes import catalogue
from soffit.cases.modes.flexure import FLEXURE
from soffit.cases.workflows.other_modes import may_be_refined
from soffit.cases.workflows.refinement import RunLog, run_counts
from soffit.cases.workflows.results import Assessment
from soffit.cases.workflows.stations import stations

from .loaded import LEAST_MULTIPLE, Loaded
from .modes import MULTIPLES, USUAL_SLOPE, LoadedMode, rating_of
from .results import Rating
from .search import WITHIN_NOISE, NoRating, greatest

_FAR = 1.5  # times the least rating: a mode beyond that is rated to about 2 % only


def refine_at_rating(loaded: Loaded) -> None:
    """One FE run shows about where the flexural rating will be, and the others are made round that."""
    section, log = LoadedMode(loaded, FLEXURE), RunLog(loaded.work)
    multiple = max(rating_of(loaded, [section]) or 0.0, LEAST_MULTIPLE)
    if not (rough := section.index(multiple)).found.points:
        return loaded.refine(multiple)
    ratio = float(log.ratios(loaded.case, section.space.physical(rough.found.points[0].u[None]))[0])
    if not np.isfinite(ratio):
        return loaded.refine(multiple, log)
    stronger = LoadedMode(loaded, FLEXURE, lambda values: np.array([ratio]))
    moved = greatest(lambda each: min(stronger.index(each).beta - rough.beta, 8.0), multiple, USUAL_SLOPE, MULTIPLES)
    return loaded.refine(moved or 0.0, log, ratio)


def refine_other_modes(loaded: Loaded) -> None:
    """Once flexure is refined: round the load at which all modes together are about at the target."""
    if loaded.fit is not None and may_be_refined(loaded.case):
        loaded.refine_others(rating_of(loaded, modes_of(loaded), is_rough=True) or 0.0)


def modes_of(loaded: Loaded) -> list[LoadedMode]:
    fits = {FLEXURE.name: loaded.fit} | {name: each.fit for name, each in loaded.others.tried.items()}
    ratios = {name: fit.ratios for name, fit in fits.items() if fit}
    return [LoadedMode(loaded, mode, ratios.get(mode.name)) for mode in catalogue.checked(loaded.case)]


def judged_beta(assessed: Assessment) -> float:
    if assessed.judged_beta is None:
        raise NoRating(assessed.message)
    return assessed.judged_beta


def fe_counts(loaded: Loaded) -> dict[str, Any]:
    return run_counts([*(loaded.refined.runs if loaded.refined else ()), *loaded.others.runs, *loaded.history.runs])


def _by_group(loaded: Loaded, modes: list[LoadedMode]) -> dict[str, float | None]:
    """Roughly at first, and then closely for those that come near to governing."""
    groups = {each.mode.group: [own for own in modes if own.mode.group == each.mode.group] for each in modes}
    ratings: dict[str, float | None] = {}
    for name, own in groups.items():
        loaded.work.progress("The rating in each mode", len(ratings), len(groups))
        ratings[name] = rating_of(loaded, own, is_rough=True)
    near = _FAR * min((factor for factor in ratings.values() if factor is not None), default=0.0)
    return {
        name: rating_of(loaded, groups[name], factor) if factor and factor < near else factor
        for name, factor in ratings.items()
    }


def rate(loaded: Loaded, modes: list[LoadedMode]) -> Rating:
    """Quick searches rate each mode and bring the girder near its rating; whole assessments settle that."""
    case, work, target = loaded.case, loaded.work, loaded.case.target.beta
    ratings = _by_group(loaded, modes)
    if not (bounded := {group: factor for group, factor in ratings.items() if factor is not None}):
        raise NoRating("the live load has no effect on the girder")

    work.progress("All modes together", 0, 1)
    start, assessed = min(bounded.values()), cache(partial(loaded.assessed, with_prior=True))
    with suppress(NoRating):  # FORM can lose a mode that is far from failing
        if start and len(bounded) > 1:  # with a history, a close search costs as much as whole assessments
            start = rating_of(loaded, modes, start, is_rough=bool(loaded.history.loadings)) or 0.0
    # Whatever the noise, it rates at least 1 just if it meets its target as it is.
    present, (least, most) = assessed(1.0).judged_beta, MULTIPLES
    bounds = MULTIPLES if present is None else (1.0, most) if present >= target else (least, 0.999)
    factor = greatest(lambda k: judged_beta(assessed(k)) - target, start, USUAL_SLOPE, bounds, near=WITHIN_NOISE)
    factor = factor or 0.0
    rated = assessed(max(factor, LEAST_MULTIPLE))

    mode = min(bounded, key=lambda group: (bounded[group], rated.betas.get(group) or 0.0))
    # No mode alone rates below them all together, whatever the error of sampling says.
    ratings |= {group: max(own, factor) if len(bounded) > 1 else factor for group, own in bounded.items()}
    places = [
        rated._modes[each.mode.name] for each in modes if each.mode.group == mode and each.mode.name in rated._modes
    ]
    weakest = min(places, key=lambda index: index.beta or 0.0, default=rated)
    result = Rating(
        name=case.name,
        model=rated.model,
        converged=True,
        method="reliability",
        rating_factor=factor,
        mode=mode,
        failure_mode=weakest.failure_mode,
        position_m=weakest.position_m,
        ratings=ratings,
        target_beta=target,
        rated_beta=rated.judged_beta,
        present_beta=present,
        assessment=rated,
        stations=stations(mean_girder(case)),
        warnings=rated.warnings,
        assumptions=(*rated.assumptions, "The rating multiplies the traffic to come, with its scatter."),
    )
    if not factor:
        return result.warned(f"Even with no live load its index is only {rated.judged_beta:.2f}.")
    return result

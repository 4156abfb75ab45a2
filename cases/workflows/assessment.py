"""How reliable a girder is: FORM in each mode, refined with the FE model, and all modes together."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from soffit.cases.girder.girder import mean_girder, realise
from soffit.cases.inputs.errors import CaseError
from soffit.cases.inputs.measured import without_evidence
from soffit.cases.inputs.quantities import random_quantities, random_space
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.sources import source_warnings, sources
from soffit.cases.inputs.uncertainties import crack_spacing_source
from soffit.cases.modes import catalogue
from soffit.cases.modes.limit_state import LimitState
from soffit.cases.modes.plate_end import PLATE_END
from soffit.cases.running.progress import Progress, silent
from soffit.cases.running.work import Work
from soffit.reliability import Estimate
from soffit.reliability.design_points import find_design_points
from soffit.reliability.two_models import Fit

from . import caveats, evidence, other_modes, system_index, tested_ranges
from .conditioned import given_history
from .history import History, history_of
from .mode_index import CERTAIN_FAILURE, ModeIndex, mode_index
from .other_modes import OtherModes, refine_others
from .refinement import Refined, moved, refine_mode, run_counts, with_ratios
from .results import Assessment

Refine = Callable[[ModeIndex], Refined]  # from the section model's index in flexure
RefineOthers = Callable[[Sequence[ModeIndex]], OtherModes]  # from its indices in all modes

_NUDGE = 0.1  # of a ratio's logarithm, to see how far the index follows it


def require_randomness(case: Case) -> None:
    if not random_quantities(case):
        raise CaseError(
            f"{case.label}: nothing in the case is random, so it has no reliability index. To add what is uncertain:\n"
            + "\n".join(f"  {advice}" for advice in _how_to_add_randomness(case))
            + "\nOr use analyse, for what it carries at these values."
        )


def _how_to_add_randomness(case: Case) -> Iterator[str]:
    is_us = case.units == "US"
    examples = ("4 ksi", "4 ksi", "Grade 60", "Grade 270") if is_us else ("C30/37", "C30/37", "B500", "Y1860")
    for name, grade in zip(("concrete", "slab", "bars", "strands"), examples, strict=True):
        if getattr(case, name) is not None:
            yield f'[{name}] its grade in place of the strength, as in grade = "{grade}"'
    if case.live_load.model == "HL-93":
        yield '[live_load] statistics = "atadero-2006"'
    else:
        yield '[live_load] largest over nominal load: scale = { distribution = "gumbel", mean = ..., cov = ... }'
    yield '[model_uncertainty] resistance = "validated"'
    yield 'Any other quantity as { distribution = "normal", mean = ..., std = ... }'


def assess(case: Case, model: str, work: Work, verify: int = 0, history: History | None = None) -> Assessment:
    require_randomness(case)
    refine = None if model == "section" else partial(refine_mode, case, work, verify)
    history = history or history_of(case, work)
    return assess_with(case, refine, work.seed, work.progress, history, True, partial(refine_others, case, work))


def mode_indices(case: Case, seed: int, refined: bool = False, progress: Progress = silent) -> list[ModeIndex]:
    """By the section model, flexure first."""
    space, modes, found = random_space(case, refined), catalogue.checked(case), list[ModeIndex]()
    for mode in modes:
        progress("FORM on the section model", len(found), len(modes))
        weakest = float(np.fmin.reduce([each.beta for each in found], initial=np.inf))
        found.append(mode_index(LimitState(case, mode, refined), space, seed, weakest))
    return found


def group_betas(indices: Sequence[ModeIndex]) -> dict[str, float]:
    """By group of modes: infinite where it cannot fail, and NaN where FORM finds no index."""
    groups = dict.fromkeys(each.limit_state.mode.group for each in indices)
    return {name: float(np.min([e.beta for e in indices if e.limit_state.mode.group == name])) for name in groups}


def _weakest(indices: Sequence[ModeIndex]) -> ModeIndex:
    """Flexure wins a tie: another mode then only repeats it."""
    return min(indices, key=lambda each: each.beta + 1e-3 * (each is not indices[0]))


def _why_no_index(indices: Sequence[ModeIndex]) -> str:
    lost = [each for each in indices if each.is_unknown]
    lost += [indices[0]] * (not np.isfinite(_weakest(indices).beta))
    if not lost:
        return ""
    group = lost[0].limit_state.mode.group
    cure = f' To assess the other modes, leave "{group}" out of analysis.modes, and check it by other means.'
    return f"In {lost[0].name.replace('_', ' ')}, {lost[0].found.why_none}.{cure * (group != 'flexure')}"


def assess_with(
    case: Case,
    refine: Refine | None,
    seed: int,
    progress: Progress = silent,
    history: History | None = None,
    with_prior: bool = True,
    other_modes_by: RefineOthers = lambda indices: OtherModes(),
) -> Assessment:
    """A `history` takes the place of the case's own proof loads and years survived."""
    case = case.with_fe_in()
    by_section = indices = mode_indices(case, seed, False, progress)
    if message := _why_no_index(indices):
        return replace(_opened(case, refine is not None, seed), message=message)
    fits = dict[str, Fit]()
    if refine is None or not indices[0].found.points:
        result = _opened(case, refine is not None, seed)
    else:
        others, original = other_modes_by(indices), case
        case = case.with_fe_in(*others.fitted)
        result = _opened(case, True, seed).warned(*other_modes.warnings(original, indices, others))
        redistributes = mean_girder(case).statics.is_continuous
        if redistributes or random_quantities(case, refined=True) != random_quantities(original):
            indices = mode_indices(case, seed, True, progress)
        if message := _why_no_index(indices):
            return replace(result, message=message)
        refined = {"flexure": refine(indices[0])}
        for each in (each for each in indices if each.name in others.fitted and not each.always_fails):
            refined[each.name] = _on_the_whole_mode(others.fitted[each.name], each, seed)
        result = replace(result, **run_counts([*refined["flexure"].runs, *others.runs]))
        if lost := [each for each in refined.values() if each.fit is None]:
            return replace(result, message=lost[0].message)
        fits = {name: each.fit for name, each in refined.items() if each.fit}
        result, indices = _refined(result, indices, refined)
    progress("All modes together", 0, 1)
    history = history or history_of(case)
    result = _concluded(
        case, replace(result, section=_weakest(by_section).index), indices, seed, bool(history.loadings)
    )
    if result.updates:
        result = replace(result, prior=_unmeasured(case, fits, seed) if with_prior else None)
    elif history.loadings:
        result = replace(result, prior=result.estimate)
    if history.loadings:
        progress("Given the loads that it has carried", 0, 1)
        return given_history(case, result, indices, history, fits.get("flexure"))
    return result


def _on_the_whole_mode(refined: Refined, rough: ModeIndex, seed: int) -> Refined:
    """A laminate's ends are fitted alone, but the girder may outlive them. Their errors then count for less."""
    found = moved(refined, rough, seed)
    if (fit := found.fit) is None or rough.name != PLATE_END.name or not fit.leverage:
        return found
    stronger = with_ratios(rough, lambda values: np.exp(_NUDGE) * fit.ratios(values))
    if not (nudged := find_design_points(stronger, False, seed, fit.found.points[0].u)).points:
        return found
    share = float(np.clip((nudged.beta - fit.found.beta) / _NUDGE / fit.leverage, 0.0, 1.0))
    mesh_error = found.mesh_error and share * found.mesh_error
    return replace(found, fit=replace(fit, leverage=share * fit.leverage), mesh_error=mesh_error)


def _opened(case: Case, hybrid: bool, seed: int) -> Assessment:
    """With all that follows from the case itself."""
    assumptions = [
        *caveats.assumptions(case, hybrid),
        *caveats.reliability_assumptions(case, hybrid),
        *sources(case).values(),
        *crack_spacing_source(case, hybrid).values(),
        *evidence.assumptions(case, hybrid),
    ]
    return Assessment(
        name=case.name,
        model="hybrid" if hybrid else "section",
        converged=False,
        warnings=(
            *evidence.warnings(case, hybrid),
            *caveats.warnings(case, hybrid),
            *caveats.reliability_warnings(case, hybrid),
            *source_warnings(case),
        ),
        assumptions=tuple(dict.fromkeys(assumptions)),
        sources=sources(case) | tested_ranges.sources(case, hybrid) | crack_spacing_source(case, hybrid),
        updates=evidence.updates(case, hybrid),
        inputs=case.as_written(),
        seed=seed,
        target_beta=case.target.beta,
        year=None if case.ageing is None else case.ageing.year,
    )


def _unmeasured(case: Case, fits: Mapping[str, Fit], seed: int) -> Estimate | None:
    """The FE runs are not repeated: their fitted ratios serve here too."""
    case = without_evidence(case).with_fe_in(*case._by_fe)

    def refined(rough: ModeIndex) -> ModeIndex:
        if (fit := fits.get(rough.name)) is None or not rough.found.points:
            return rough
        margin = with_ratios(rough, fit.ratios)
        return replace(rough, margin=margin, found=find_design_points(margin, True, seed))

    indices = [refined(each) for each in mode_indices(case, seed, bool(fits))]
    return None if _why_no_index(indices) else system_index.estimate(case.analysis, indices, seed)


def _refined(
    result: Assessment, rough: list[ModeIndex], refined: Mapping[str, Refined]
) -> tuple[Assessment, list[ModeIndex]]:
    """`refined` has a fit for flexure, and perhaps for other modes."""
    fits, in_flexure = {name: each.fit for name, each in refined.items() if each.fit}, refined["flexure"]
    indices = [
        replace(_placed(each, fit), margin=fit.margin, failure_mode=refined[each.name].failure_mode)
        if (fit := fits.get(each.name))
        else each
        for each in rough
    ]
    notes = list(in_flexure.warnings)
    if in_flexure.failure_mode != rough[0].failure_mode:
        modes = f"the section by {rough[0].failure_mode}, the FE model by {in_flexure.failure_mode}"
        notes.insert(0, f"In flexure the models fail differently: {modes}.")
    weakest, weaker = _weakest(indices).name, min(fits, key=lambda name: fits[name].found.beta)
    result = replace(
        result.warned(*notes),
        beta_error=fits[weakest].beta_error if weakest in fits else 0.0,
        fe_ratio=fits["flexure"].ratio,
        shear_fe_ratio=fits["shear"].ratio if "shear" in fits else None,
        plate_end_fe_ratio=fits["plate_end"].ratio if "plate_end" in fits else None,
        leave_one_out_error=fits["flexure"].held_out_error,
        fit=in_flexure.fitted_runs,
        verification=in_flexure.verification,
        mesh_error=refined[weaker].mesh_error,
        _fe_errors={name: each.error for name, each in refined.items()},
    )
    return result, indices


def _placed(rough: ModeIndex, fit: Fit) -> ModeIndex:
    """A mode that cannot fail by its formula has no place yet."""
    index = replace(rough, found=fit.found)
    return index.described() if rough.x is None else index


def _concluded(case: Case, result: Assessment, indices: list[ModeIndex], seed: int, has_history: bool) -> Assessment:
    weakest = _weakest(indices)
    estimate = system_index.estimate(case.analysis, indices, seed)
    if result.updates and not has_history and 6 * estimate.calls < case.analysis.max_calls:
        # What measurements change is often as small as the usual error of sampling.
        finer = system_index.estimate(case.analysis.model_copy(update={"cov": 0.5 * case.analysis.cov}), indices, seed)
        estimate = finer if finer.converged else estimate
    fe_errors = [result._fe_errors.get(each.name, 0.0) for each in indices]
    beta, error = system_index.judged(case.target.judged_by, estimate, [each.beta for each in indices], fe_errors)
    notes = system_index.disagreements(estimate, weakest.beta)
    notes = [f"Without the loads that it has carried: {note}" for note in notes] if has_history else notes
    if PLATE_END in catalogue.left_out(case):
        notes += _plate_end_warnings(case, weakest, seed)
    if (in_flexure := indices[0]).found.points and in_flexure.beta < weakest.beta + 1.0:
        there = realise(case, in_flexure.margin.space.physical(in_flexure.found.points[0].u[None]))
        notes += caveats.yields_before_bonding(there, "At the flexural design point")
    medians = weakest.margin.space.physical(np.zeros((1, weakest.margin.space.size)))
    if weakest.beta < 0.0 and (failure := weakest.limit_state.failure(medians)).load_scale <= 1e-6:
        notes.insert(0, caveats.fails_unloaded(failure))
    if weakest.always_fails:
        notes.insert(0, f"It fails at every point tried. The index of {CERTAIN_FAILURE:g} stands for that.")
    return replace(
        result.warned(*notes),
        **vars(weakest.index),
        converged=True,
        **system_index.verdict(case.target.beta, beta, error),
        betas={name: each if np.isfinite(each) else None for name, each in group_betas(indices).items()},
        estimate=estimate,
        worth_measuring=evidence.worth_measuring(case, result.model == "hybrid", weakest.index.alpha or {}, beta),
        _modes={each.name: each.index for each in indices if np.isfinite(each.beta)},
        _given={each.name: each.beta for each in indices if np.isfinite(each.beta)},
    )


def _plate_end_warnings(case: Case, weakest: ModeIndex, seed: int) -> list[str]:
    if not weakest.found.points:
        return []
    space, limit_state = weakest.margin.space, LimitState(case, PLATE_END, weakest.limit_state.refined)
    # The same loads drive every mode, so an end that holds well beyond the design point needs no search. With an
    # uncertainty of its own it could fail far from there.
    beyond = np.array([[0.0], [1.0], [1.3]]) * weakest.found.points[0].u
    if (
        "model_uncertainty.plate_end" not in space.variables
        and (limit_state.margin(space.physical(beyond)) > 0.0).all()
    ):
        return []
    peeling = mode_index(limit_state, space, seed, 0.0)
    if peeling.is_unknown:
        return ["FORM found no index for separation of the cover: check the laminate's ends separately."]
    return [caveats.plate_end_warning(f"an index of {peeling.beta:.2f}")] if peeling.beta < weakest.beta - 0.05 else []

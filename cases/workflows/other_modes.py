"""Whether FE runs refine a girder's index in shear and at its laminate's ends, and what they find."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from soffit.cases.fe.runs import AT_CRACKED_ENDS, AT_THE_ENDS, IN_THE_WEB, FeRun, Question, run_batch
from soffit.cases.girder.girder import NO_UNCERTAINTY, mean_girder
from soffit.cases.inputs.quantities import random_space
from soffit.cases.inputs.schema import Case, MeshTable
from soffit.cases.modes import catalogue
from soffit.cases.modes.limit_state import LimitState
from soffit.cases.modes.plate_end import of_the_ends
from soffit.cases.running.work import Work

from .caveats import stops_short
from .mode_index import ModeIndex, mode_index
from .refinement import Refined, expecting, refine_mode
from .tested_kinds import has_history, unlike_the_ends, unlike_the_webs


@dataclass(frozen=True, eq=False)
class OtherModes:
    """The refinements that were tried, by the name of their mode. Where one has no fit, the formula stands."""

    tried: Mapping[str, Refined] = field(default_factory=dict)

    @property
    def fitted(self) -> dict[str, Refined]:
        return {name: each for name, each in self.tried.items() if each.fit}

    @property
    def runs(self) -> list[FeRun]:
        return [run for each in self.tried.values() for run in each.runs]


def _without_laminates(case: Case) -> Case:
    """The formulas for shear leave them out too."""
    none = {"area_mm2": 0.0}
    others = tuple(table.model_copy(update=none) for table in case.other_laminates)
    laminate = case.laminate and case.laminate.model_copy(update=none)
    return case.model_copy(update={"laminate": laminate, "other_laminates": others})


@dataclass(frozen=True)
class _Refinable:
    question: Question
    words: str
    failure_mode: str
    may_matter: float  # if the formula's index is no more than this above the weakest
    why_by_formula: Callable[[Case], str]  # empty for a girder like those of its tests
    as_tested: Callable[[Case], Case] = lambda case: case

    @property
    def name(self) -> str:
        return self.question.mode.name

    def matters(self, indices: Sequence[ModeIndex]) -> bool:
        weakest = np.fmin.reduce([each.beta for each in indices], initial=np.inf)
        return any(e.name == self.name and e.found.points and e.beta <= weakest + self.may_matter for e in indices)

    def index(self, case: Case, seed: int) -> ModeIndex:
        """By the formula."""
        return mode_index(LimitState(case, self.question.mode, True), random_space(case, True), seed)

    def on_its_mesh(self, case: Case) -> Case:
        """The model uncertainties were measured on the default mesh."""
        return self.as_tested(case).model_copy(update={"mesh": MeshTable()})

    def refined(self, rough: ModeIndex, work: Work) -> Refined:
        found = refine_mode(self.on_its_mesh(rough.limit_state.case), work, 0, rough, self.question)
        return replace(found, failure_mode=self.failure_mode)


# From 0.75 above the weakest mode, shear has under a tenth of the probability of failure.
_WEB = _Refinable(IN_THE_WEB, "Shear", "shear", 0.75, unlike_the_webs, _without_laminates)
# A short laminate can come off at a fifth of the formula's load, which is about 3 in the index.
_ENDS = _Refinable(AT_THE_ENDS, "The cover at the laminate's ends", "end_debonding", 3.0, unlike_the_ends)


def may_be_refined(case: Case) -> bool:
    checked = {mode.name for mode in catalogue.checked(case)}
    return _ENDS.name in checked or (_WEB.name in checked and not _WEB.why_by_formula(case))


def refine_others(case: Case, work: Work, indices: Sequence[ModeIndex], known: OtherModes | None = None) -> OtherModes:
    """`indices` are those of the section model. What is `known` is not tried again."""
    tried = dict(known.tried if known else {})
    for each in (each for each in (_WEB, _ENDS) if each.name not in tried):
        if each.matters(indices) and not each.why_by_formula(case):
            if (rough := each.index(case.with_fe_in(each.name), work.seed)).found.points:
                tried[each.name] = each.refined(rough, work)
        elif each is _ENDS and stops_short(case):
            tried[each.name] = _short_laminate(case, work)
    return OtherModes(tried)


def _short_laminate(case: Case, work: Work) -> Refined:
    """The formula overrates an end that lies in cracked concrete. So on any girder one run tries such ends, and if the
    cover comes off, FE runs may lower the index there, though never raise it.
    """
    (first,) = run_batch(work.runner, [(_ENDS.on_its_mesh(case), NO_UNCERTAINTY)], AT_CRACKED_ENDS)
    if (scale := first.outcome.load_scale) is None:
        return Refined([first], "The laminate stops short, and the FE run that tries its cover did not converge.")
    if first.outcome.failure_mode != "end_debonding":
        return Refined([first], "In one FE run at mean values it outlasts the girder.")
    ratio = of_the_ends(mean_girder(case)).factor_for(scale)
    seen = f"At mean values the FE model tears it off at a load scale of {scale:.3g}: {ratio:.0%} of the formula."
    if has_history(case):
        return Refined([first], f"{seen} That cannot count beside loads that were carried: the index may be too high.")
    rough = expecting(_ENDS.index(case.with_fe_in(_ENDS.name), work.seed), ratio, work.seed)
    if not rough.found.points:
        return Refined([first], seen)
    refined = _ENDS.refined(rough, work)
    runs = [first, *refined.runs]
    if refined.fit is None:
        return Refined(runs, f"{seen} The index may be too high. {refined.message}")
    if refined.fit.found.beta > _ENDS.index(case.with_fe_in(), work.seed).beta:
        return Refined(runs, "FE runs give no lower index.")
    reason = _ENDS.why_by_formula(case)
    note = f"The laminate stops short, and FE runs lower the index at its ends, although {reason}."
    return replace(refined, runs=runs, warnings=(*[note] * bool(reason), *refined.warnings))


def warnings(case: Case, indices: Sequence[ModeIndex], others: OtherModes) -> Iterator[str]:
    """What the runs showed, or why there are none."""
    for each in (_WEB, _ENDS):
        if (refined := others.tried.get(each.name)) is not None:
            yield from refined.warnings if refined.fit else [f"{each.words} is left to the formula. {refined.message}"]
        elif each.matters(indices):
            because = f", because {reason}" if (reason := each.why_by_formula(case)) else ""
            yield f"{each.words} matters here, but is left to the formula{because}."
    if _WEB.name in others.fitted and len(case.girder.section) != 1:
        yield "The FE model's tests in shear are of rectangular beams: none has a flange or a thin web."

"""A girder's index under any multiple of its live load. One set of FE runs serves them all."""

from dataclasses import replace
from functools import partial

from soffit.cases.inputs.quantities import random_space
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.tables import Distribution
from soffit.cases.inputs.units import scaled
from soffit.cases.modes.flexure import FLEXURE
from soffit.cases.modes.limit_state import LimitState
from soffit.cases.running.progress import silent
from soffit.cases.running.work import Work
from soffit.cases.workflows.assessment import assess_with, mode_indices
from soffit.cases.workflows.history import History
from soffit.cases.workflows.mode_index import mode_index
from soffit.cases.workflows.other_modes import OtherModes, refine_others
from soffit.cases.workflows.refinement import Refined, RunLog, expecting, moved, refine_mode
from soffit.cases.workflows.results import Assessment
from soffit.reliability.two_models import Fit

SCALE = "live_load.scale"
LEAST_MULTIPLE = 1e-3  # stands for no live load at all


def multiplied(case: Case, multiple: float) -> Case:
    """Its scale is multiplied, and any measurements of that. Loads that it has carried are left to the `History`."""
    scale = case.live_load.scale
    if isinstance(scale, Distribution):
        scale = scale.model_copy(update=scaled(dict(scale), multiple))
    else:
        scale = multiple * scale
    evidence = tuple(
        table.model_copy(
            update={
                "values": tuple(multiple * v for v in table.values),
                "error": table.error and multiple * table.error,
            }
        )
        if table.values and (table.quantity or "").strip().lower() == SCALE
        else table
        for table in case.evidence
    )
    load = case.live_load.model_copy(update={"scale": scale})
    if load.statistics is not None:  # so that the scale is the same when the result's inputs are read again
        load = load.model_copy(update={"statistics_factor": multiple * (load.statistics_factor or 1.0)})
    return case.model_copy(update={"live_load": load, "evidence": evidence})


class Loaded:
    """By the section model, until `refine` has made the FE runs."""

    def __init__(self, case: Case, history: History, work: Work) -> None:
        self.case, self.history, self.work = case, history, work
        self.refined: Refined | None = None
        self.others = OtherModes()

    @property
    def fit(self) -> Fit | None:
        return None if self.refined is None else self.refined.fit

    def refine(self, multiple: float, trial: RunLog | None = None, ratio: float = 1.0) -> None:
        """Round the flexural design point under this load, where FE over section resistance is about `ratio`.

        The FE model raises the live load until the girder fails, so what it finds does not depend on the multiple.
        """
        case = multiplied(self.case, max(multiple, LEAST_MULTIPLE))
        rough = mode_index(LimitState(case, FLEXURE, True), random_space(case, True), self.work.seed)
        if not rough.found.points:
            return
        refined = refine_mode(case, self.work, 0, rough if ratio == 1.0 else expecting(rough, ratio, self.work.seed))
        self.refined = replace(refined, runs=[*(trial.runs if trial else ()), *refined.runs])

    def refine_others(self, multiple: float) -> None:
        """Shear and the laminate's ends, where they matter under this load."""
        case = multiplied(self.case, max(multiple, LEAST_MULTIPLE))
        self.others = refine_others(case, self.work, mode_indices(case, self.work.seed))
        self.case = self.case.with_fe_in(*self.others.fitted)

    def assessed(self, multiple: float, history: History | None = None, with_prior: bool = False) -> Assessment:
        case, seed = multiplied(self.case, max(multiple, LEAST_MULTIPLE)), self.work.seed
        refine = None if self.refined is None else partial(moved, self.refined, seed=seed)
        return assess_with(case, refine, seed, silent, history or self.history, with_prior, lambda _: self.others)

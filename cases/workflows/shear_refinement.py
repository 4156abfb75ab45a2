"""Whether FE runs refine a girder's index in shear, and what they find."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from soffit.cases.fe.runs import IN_THE_WEB, FeRun
from soffit.cases.girder.girder import mean_girder
from soffit.cases.inputs.quantities import random_space
from soffit.cases.inputs.schema import Case, MeshTable
from soffit.cases.inputs.uncertainties import stored
from soffit.cases.modes.limit_state import LimitState
from soffit.cases.modes.shear import SHEAR_MODE
from soffit.cases.running.work import Work
from soffit.section.shear.web import crossing_share

from .mode_index import ModeIndex, mode_index
from .refinement import Refined, refine_mode
from .tested_ranges import measures

_MAY_MATTER = 0.75  # above the weakest index: from there on shear has under a tenth of the probability of failure


@dataclass(frozen=True, eq=False)
class RefinedShear:
    """Without a `refined` fit, the formula stands."""

    runs: Sequence[FeRun] = ()
    warnings: tuple[str, ...] = ()
    refined: Refined | None = None


def _why_by_formula(case: Case) -> str:
    """The FE model is tested on simple reinforced spans, and without stirrups it is no better than the formula."""
    uncertainty, girder = case.model_uncertainty, mean_girder(case)
    cut, tested = girder.section_at(girder.stations), stored()["shear_fe"].ranges["stirrups_MPa"]
    is_by_hand = uncertainty.shear is not None or uncertainty.resistance != "validated"
    reasons = {
        "it has no stirrups": case.stirrups is None,
        "a crack can pass between its stirrups": crossing_share(cut.bare, cut.stirrups.spacing).min() < 0.98,
        "it has more stirrups than any test": measures(case).get("stirrups_MPa", tested)[1] > tested[1],
        "it is prestressed": case.strands is not None,
        "it is composite": case.slab is not None,
        "it has a wrap": case.wrap is not None,
        "it is not a simple span": girder.statics.hogs,
        "of the loads that it has carried": any(each.kind != "measurements" for each in case.evidence),
        "its uncertainty in shear is given by hand, and model_uncertainty.shear_fe is not": (
            is_by_hand and uncertainty.shear_fe is None
        ),
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


def refine_shear(case: Case, work: Work, indices: Sequence[ModeIndex]) -> RefinedShear:
    """`indices` are those of the section model."""
    by_formula = next((each for each in indices if each.limit_state.mode is SHEAR_MODE), None)
    if by_formula is None or not by_formula.found.points:
        return RefinedShear()
    if by_formula.beta > np.nanmin([each.beta for each in indices]) + _MAY_MATTER:
        return RefinedShear()
    if reason := _why_by_formula(case):
        return RefinedShear((), (f"Shear matters here, but is left to the formula, because {reason}.",))
    case = case.with_shear_by_fe()
    rough = mode_index(LimitState(case, SHEAR_MODE, True), random_space(case, True), work.seed)
    if not rough.found.points:
        return RefinedShear()
    refined = refine_mode(_as_tested(case), work, 0, rough, IN_THE_WEB)
    if refined.fit is None:
        return RefinedShear(refined.runs, (f"Shear is left to the formula. {refined.message}",))
    return RefinedShear(refined.runs, refined.warnings, replace(refined, failure_mode="shear"))


def _as_tested(case: Case) -> Case:
    """On the mesh that the model was calibrated with, and without laminates, which the formulas leave out too."""
    none = {"area_mm2": 0.0}
    others = tuple(table.model_copy(update=none) for table in case.other_laminates)
    laminate = case.laminate and case.laminate.model_copy(update=none)
    return case.model_copy(update={"mesh": MeshTable(), "laminate": laminate, "other_laminates": others})

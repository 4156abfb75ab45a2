"""What each model predicts for a laboratory beam, through the modes and the runs that any girder gets."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from soffit.cases.fe.runs import AT_CRACKED_ENDS, IN_FLEXURE, IN_SHEAR, run_batch
from soffit.cases.girder.girder import NO_UNCERTAINTY, mean_girder
from soffit.cases.girder.influence import SHEAR
from soffit.cases.inputs.schema import Case
from soffit.cases.modes import catalogue, shear
from soffit.cases.modes.plate_end import PLATE_END
from soffit.cases.modes.resistance import Resistance
from soffit.cases.running.work import Work
from soffit.cases.workflows.analysis import analyse, bare_load_scale, largest_moment


class Answer(NamedTuple):
    peak: float | None  # a moment in kNm, or a shear in kN
    failure_mode: str | None
    message: str = ""
    at_control: float | None = None  # the shear formula's result at d from the load, if that is d from the support too


def by_section(case: Case, quantity: str) -> Answer:
    if quantity == "moment":
        result = analyse(case, "section")
        return Answer(result.moment_kNm, result.failure_mode)
    resistance = shear.resistance(mean_girder(case))
    failure = resistance.failure()
    peak = largest_shear_kN(case, max(failure.load_scale, 0.0))
    return Answer(peak, failure.name, at_control=_at_control_kN(case, resistance))


def _at_control_kN(case: Case, resistance: Resistance) -> float | None:
    """At the control section of Model Code 2010. The mode itself checks up to the load, under more moment."""
    distance = shear.control_distance(case)
    x = float(mean_girder(case).live.positions.min()) - distance
    left_half = next(check for check in resistance.ways[0] if check.sign > 0)
    return float(np.interp(x, left_half.x[0], left_half.resistance[0])) / 1e3 if x >= distance else None


def by_fe(cases: Sequence[Case], quantity: str, work: Work) -> Iterator[Answer]:
    """The model's own peak, capped by no formula."""
    is_shear = quantity == "shear"
    covers = {} if is_shear else _covers_lost(cases, work)
    runs = run_batch(work.runner, ((case, NO_UNCERTAINTY) for case in cases), IN_SHEAR if is_shear else IN_FLEXURE)
    for number, (case, run) in enumerate(zip(cases, runs, strict=True)):
        peak, scale, mode = None, run.outcome.load_scale, run.outcome.failure_mode
        if scale is not None:
            if covers.get(number, np.inf) < scale:
                scale, mode = covers[number], "end_debonding"
            peak = largest_shear_kN(case, scale) if is_shear else largest_moment(mean_girder(case), scale) / 1e6
        yield Answer(peak, mode, run.outcome.message)


def _covers_lost(cases: Sequence[Case], work: Work) -> dict[int, float]:
    """By the number of its case, the load scale of a beam whose cover comes off at a cracked end, as in `analyse`."""
    numbers = [number for number, case in enumerate(cases) if PLATE_END in catalogue.checked(case)]
    runs = run_batch(work.runner, ((cases[number], NO_UNCERTAINTY) for number in numbers), AT_CRACKED_ENDS)
    return {
        number: max(run.outcome.load_scale or 0.0, bare_load_scale(mean_girder(cases[number])))
        for number, run in zip(numbers, runs, strict=True)
        if run.outcome.failure_mode == "end_debonding"
    }


def largest_shear_kN(case: Case, scale: float) -> float:
    girder = mean_girder(case)
    x, permanent = girder.stations, girder.permanent(girder.stations, SHEAR)
    return max(float((sign * permanent + scale * girder.live.extreme(x, SHEAR, sign)).max()) for sign in (1, -1)) / 1e3


def wrap_kN(case: Case) -> float:
    """The part of the shear resistance that `model_uncertainty.wrap` multiplies; 0 without a wrap."""
    girder = mean_girder(case)
    return float(np.max(shear.wrap_shear(girder.section_at(girder.stations)))) / 1e3

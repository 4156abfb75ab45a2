"""FE runs of a girder in one mode, and the ratio of what they find to the section model."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType

import numpy as np

from soffit.cases.girder.girder import Girder, realise
from soffit.cases.girder.loads import Placement
from soffit.cases.inputs.quantities import Values
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.sources import seen_by
from soffit.cases.inputs.uncertainties import CRACK_SPACING
from soffit.cases.modes.brittle_hinges import redistribution_limit
from soffit.cases.modes.flexure import FLEXURE
from soffit.cases.modes.load_positions import (
    LoadPositions,
    Position,
    Purpose,
    at_cracked_ends,
    at_the_ends,
    in_flexure,
    in_shear,
)
from soffit.cases.modes.mode import Mode
from soffit.cases.modes.plate_end import PLATE_END, of_the_ends
from soffit.cases.modes.resistance import UNBOUNDED, Resistance, room
from soffit.cases.modes.shear import SHEAR_MODE
from soffit.cases.running.runner import Runner
from soffit.fem.jobs import FixedReserve, Job, Outcome, Reserve
from soffit.fem.model import Model

from .girder_model import build_model
from .meshing import graded_for_flexure
from .smeared_models import end_model, web_model, with_elastic_lines

_CANNOT_GOVERN = 1.08  # a position of the load that is expected to need this much more than another is not tried

Gains = Mapping[Purpose, float]  # FE over section resistance, for each position of the load
NO_GAINS: Gains = MappingProxyType({})


@dataclass(frozen=True)
class Question:
    """What a run is to find out."""

    mode: Mode
    positions: Callable[[Girder, Resistance], LoadPositions]
    unseen: tuple[str, ...]  # the beginnings of further keys that cannot change its answer
    model: Callable[[Girder, Position], Model]
    least_share: float = 0.0  # of the section model's load: a peak below this is not expected
    ends_at_its_limit: bool = False  # since nothing else in its model need ever fail

    @property
    def words(self) -> str:
        return self.mode.name.replace("_", " ")


def _in_flexure(girder: Girder, position: Position) -> Model:
    return build_model(girder, position.live, graded_for_flexure(girder, position.live))


def _in_shear(girder: Girder, position: Position) -> Model:
    return web_model(girder, position.live)


def _in_the_web(girder: Girder, position: Position) -> Model:
    """A web that fails well below its predicted load does so before the bars yield, as the formulas assume too."""
    return with_elastic_lines(web_model(girder, position.live))


def _at_an_end(girder: Girder, position: Position) -> Model:
    assert position.end is not None
    return end_model(girder, position.live, *position.end)


_NOT_IN_FLEXURE = ("live_load.girder_share.shear", "stirrups.yield_", "girder.bearing_")
_NOT_IN_SHEAR = ("live_load.girder_share.moment", "laminate.", "other_laminates.", CRACK_SPACING)
_BAR_STRENGTHS = ("bars.yield_", "bars.ultimate_")
_NOT_AT_AN_END = (*_BAR_STRENGTHS, "stirrups.yield_", "laminate.strength_", "ageing.laminate_", CRACK_SPACING)

IN_FLEXURE = Question(FLEXURE, in_flexure, _NOT_IN_FLEXURE, _in_flexure, least_share=0.7)
IN_SHEAR = Question(SHEAR_MODE, in_shear, _NOT_IN_SHEAR, _in_shear)
IN_THE_WEB = Question(SHEAR_MODE, in_shear, (*_NOT_IN_SHEAR, *_BAR_STRENGTHS), _in_the_web)
AT_THE_ENDS = Question(
    replace(PLATE_END, resistance=of_the_ends), at_the_ends, _NOT_AT_AN_END, _at_an_end, ends_at_its_limit=True
)
AT_CRACKED_ENDS = Question(FLEXURE, at_cracked_ends, (), _at_an_end, ends_at_its_limit=True)


@dataclass(frozen=True, eq=False)
class Trial:
    """The solves that try one girder: one for each position of the live load that could be the worst."""

    jobs: tuple[Job, ...]
    positions: LoadPositions
    resistance: Resistance  # of the section model


@dataclass(frozen=True)
class FeRun:
    outcome: Outcome
    ratio: float  # of FE to section resistance; NaN unless converged
    is_capped: bool = False  # by the limit of its `LoadPositions`
    gains: Gains = field(default_factory=dict)


def trial(case: Case, values: Values, question: Question = IN_FLEXURE, gains: Gains = NO_GAINS) -> Trial | None:
    """None if the values describe no real girder. `gains` are those of a sample near by."""
    girder = realise(case, seen_by(question.mode.group, case, True, values))
    if not girder.is_physical[0]:
        return None
    resistance = question.mode.resistance(girder, None)
    found = resistance.load_scale()[0]
    if not np.isfinite(found):
        return None
    # Even where the permanent load leaves little over, steps are sized on a fifth of the resistance.
    stronger = resistance.load_scale(lambda c: room(1.2 * c.resistance, c.permanent, c.live))[0]
    expected, jobs = float(max(found, stronger - found)), []
    least, positions = question.least_share * max(float(found), 0.0), question.positions(girder, resistance)
    positions = replace(positions, positions=_may_govern(positions.positions, resistance, gains))
    enough = positions.limit if question.ends_at_its_limit else np.inf
    for position in positions.positions:
        model = question.model(girder, position)
        reserve = _reserve(girder, position.live, model, resistance)
        jobs.append(Job(model, expected, case.solver.step_scale, reserve, least, enough))
    return Trial(tuple(jobs), positions, resistance)


def _may_govern(positions: tuple[Position, ...], resistance: Resistance, gains: Gains) -> tuple[Position, ...]:
    expected = {p: gains[p.purpose] * resistance.factor_for(p.section_scale) for p in positions if p.purpose in gains}
    least = min(expected.values(), default=0.0)
    return tuple(each for each in positions if expected.get(each, 0.0) <= _CANNOT_GOVERN * least)


def _reserve(girder: Girder, live: Placement, model: Model, in_section: Resistance) -> Reserve | FixedReserve | None:
    """In a simple span, every line at its ultimate strength, levered from the top face. In a continuous girder, what
    brittle steel allows without any laminate.
    """
    if model.smears_cracks:
        return None
    if girder.statics.hogs:
        bare = redistribution_limit(girder, in_section.bare)[0] if girder.strips else UNBOUNDED
        return FixedReserve(bare) if bare < UNBOUNDED else None
    x, depth = girder.statics.grid(100), girder.concrete.depth.item()
    strengths = [np.max(n.area) * n.material.ultimate_strength * (depth - n.points[:, 1].min()) for n in model.lines]
    return Reserve(np.array(strengths), girder.permanent(x)[0], live.moments(girder.statics, x)[0].clip(1e-9))


def run_batch(
    runner: Runner, samples: Iterable[tuple[Case, Values]], question: Question = IN_FLEXURE, gains: Gains = NO_GAINS
) -> Iterator[FeRun]:
    """In order, the weakest position of the live load for each sample."""
    waiting: deque[tuple[Trial | None, int]] = deque()

    def jobs() -> Iterator[Job]:
        for case, values in samples:
            own = trial(case, values, question, gains)
            waiting.append((own and replace(own, jobs=()), len(own.jobs) if own else 0))
            yield from own.jobs if own else ()

    def finished() -> Iterator[FeRun]:
        while waiting and len(outcomes) >= waiting[0][1]:
            own, count = waiting.popleft()
            yield _weakest(own, [outcomes.popleft() for _ in range(count)])

    outcomes: deque[Outcome] = deque()
    for outcome in runner.solve(jobs()):
        outcomes.append(outcome)
        yield from finished()
    yield from finished()


def _weakest(own: Trial | None, outcomes: list[Outcome]) -> FeRun:
    if own is None or not outcomes:
        return FeRun(Outcome(message="the sampled values describe no real girder"), np.nan)
    if failed := [each for each in outcomes if each.load_scale is None]:
        return FeRun(failed[0], np.nan)
    positions, factor = own.positions, own.resistance.factor_for
    bounds = positions.bounds([each.added_strains for each in outcomes])
    carried = [min(each.load_scale or 0.0, bound[0]) for each, bound in zip(outcomes, bounds, strict=True)]
    gains = {
        position.purpose: factor(scale) / max(factor(position.section_scale), 1e-9)
        for position, scale in zip(positions.positions, carried, strict=True)
    }
    outcome, counted = outcomes[int(np.argmin(carried))], min(*carried, positions.limit)
    return FeRun(outcome, factor(counted), counted < (outcome.load_scale or 0.0), gains)

"""FE runs of a girder in one mode, and the ratio of what they find to the section model."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType

import numpy as np

from soffit.cases.girder.girder import Girder, realise
from soffit.cases.girder.loads import Placement
from soffit.cases.inputs.quantities import Values, side_by_side
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.sources import seen_by
from soffit.cases.inputs.uncertainties import CRACK_SPACING
from soffit.cases.modes.flexure import FLEXURE
from soffit.cases.modes.load_positions import LoadPositions, Position, Purpose, at_cracked_ends, in_flexure, in_shear
from soffit.cases.modes.mode import Mode
from soffit.cases.modes.resistance import Resistance, room
from soffit.cases.modes.shear import SHEAR_MODE
from soffit.cases.running.runner import Runner
from soffit.fem.arrays import Floats
from soffit.fem.jobs import Job, Outcome, Reserve
from soffit.fem.model import Model
from soffit.fem.steel import Uniaxial

from .girder_model import build_model
from .meshing import graded

# These never reach the FE model, or only within a stage's permanent load.
_UNSEEN = ("live_load.scale", "model_uncertainty.", "wrap.")
_WEIGHTS = ("unit_weight_kN_per_m3", "uniform_kN_per_m")
_LEAST_SHARE = 0.7  # of the section model's load: a peak below this is not expected in flexure
_CANNOT_GOVERN = 1.08  # a position of the load that is expected to need this much more than another is not tried

Gains = Mapping[Purpose, float]  # FE over section resistance, for each position of the load
NO_GAINS: Gains = MappingProxyType({})


@dataclass(frozen=True)
class Question:
    """What a run is to find out."""

    mode: Mode
    positions: Callable[[Girder, Resistance], LoadPositions]
    unseen: tuple[str, ...]  # the beginnings of further keys that cannot change its answer
    any_failure: bool  # with smeared cracks and stirrups that yield; or else in flexure alone
    bars_yield: bool = True


IN_FLEXURE = Question(
    FLEXURE, in_flexure, ("live_load.girder_share.shear", "stirrups.yield_", "girder.bearing_"), False
)
IN_SHEAR = Question(
    SHEAR_MODE, in_shear, ("live_load.girder_share.moment", "laminate.", "other_laminates.", CRACK_SPACING), True
)
# A web that fails well below its predicted load does so before the bars yield. The formulas take them as elastic too.
IN_THE_WEB = replace(IN_SHEAR, unseen=(*IN_SHEAR.unseen, "bars.yield_", "bars.ultimate_"), bars_yield=False)
AT_THE_ENDS = Question(FLEXURE, at_cracked_ends, (), True)


def fe_inputs(case: Case, values: Values, question: Question = IN_FLEXURE) -> Floats:
    """The random inputs that the FE model sees, as (samples, inputs)."""
    unseen = _UNSEEN if case.ageing is not None and case.ageing.year else (*_UNSEEN, "ageing.")
    girder, count = realise(case, values), len(next(iter(values.values())))
    values = seen_by(question.mode.group, case, True, values)
    values = {key: column for key, column in values.items() if not key.startswith(question.unseen)}
    seen = [
        column[:, None]
        for key, column in values.items()
        if key == CRACK_SPACING
        or (not key.startswith(unseen) and (key.startswith("live_load") or not key.endswith(_WEIGHTS)))
    ]
    length, by_stage = np.diff(girder.statics.ends), dict[int, Floats]()
    for weight in girder.weights:
        # Without a slab or joints, the first two stages are one.
        stage = weight.stage if case.slab or case.girder.continuous_from == "composite" else max(weight.stage, 1)
        by_stage[stage] = by_stage.get(stage, 0.0) + weight.uniform + weight.forces.sum(axis=1, keepdims=True) / length
    return side_by_side(np.empty((count, 0)), *seen, *by_stage.values())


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
    is_capped: bool = False  # by statics, or by the section model at a place that the FE model did not load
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
    least = 0.0 if question.any_failure else _LEAST_SHARE * max(float(found), 0.0)  # a web may give way at any load
    positions = question.positions(girder, resistance)
    positions = replace(positions, positions=_may_govern(positions.positions, resistance, gains))
    for live in (each.live for each in positions.positions):
        model = build_model(girder, live, graded(girder, live, question.any_failure), question.any_failure)
        reserve = _reserve(girder, live, model)
        if not question.bars_yield:
            model = replace(model, lines=tuple(replace(n, material=Uniaxial(n.material.modulus)) for n in model.lines))
        jobs.append(Job(model, expected, case.solver.step_scale, reserve, least))
    return Trial(tuple(jobs), positions, resistance)


def _may_govern(positions: tuple[Position, ...], resistance: Resistance, gains: Gains) -> tuple[Position, ...]:
    expected = {p: gains[p.purpose] * resistance.factor_for(p.section_scale) for p in positions if p.purpose in gains}
    least = min(expected.values(), default=0.0)
    return tuple(each for each in positions if expected.get(each, 0.0) <= _CANNOT_GOVERN * least)


def _reserve(girder: Girder, live: Placement, model: Model) -> Reserve | None:
    """Every line at its ultimate strength, levered from the top face."""
    if girder.statics.hogs:
        return None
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
    none = Outcome(message="the sampled values describe no real girder")
    outcome = min(outcomes, key=lambda each: -np.inf if each.load_scale is None else each.load_scale, default=none)
    if own is None or outcome.load_scale is None:
        return FeRun(outcome, np.nan)
    counted, factor = min(outcome.load_scale, own.positions.limit), own.resistance.factor_for
    gains = {
        position.purpose: factor(each.load_scale or 0.0) / max(factor(position.section_scale), 1e-9)
        for position, each in zip(own.positions.positions, outcomes, strict=True)
    }
    return FeRun(outcome, factor(counted), counted < outcome.load_scale, gains)

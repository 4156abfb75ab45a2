"""FE runs of a girder in flexure, and the ratio of what they find to the section model."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from soffit.cases.girder.girder import Girder, realise
from soffit.cases.girder.loads import Placement
from soffit.cases.inputs.quantities import Values, side_by_side
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.sources import seen_by
from soffit.cases.inputs.uncertainties import CRACK_SPACING
from soffit.cases.modes import flexure
from soffit.cases.modes.load_positions import LoadPositions, in_flexure
from soffit.cases.modes.resistance import Resistance, room
from soffit.cases.running.runner import Runner
from soffit.fem.arrays import Floats
from soffit.fem.jobs import Job, Outcome, Reserve
from soffit.fem.model import Model

from .girder_model import build_model
from .meshing import graded

# These never reach the FE model in flexure, or only within a stage's permanent load.
_UNSEEN = (
    "live_load.scale",
    "live_load.girder_share.shear",
    "model_uncertainty.",
    "wrap.",
    "stirrups.yield_",
    "girder.bearing_",
)
_WEIGHTS = ("unit_weight_kN_per_m3", "uniform_kN_per_m")


def fe_inputs(case: Case, values: Values) -> Floats:
    """The random inputs that the FE model sees, as (samples, inputs)."""
    unseen = _UNSEEN if case.ageing is not None and case.ageing.year else (*_UNSEEN, "ageing.")
    girder, count = realise(case, values), len(next(iter(values.values())))
    values = seen_by("flexure", case, True, values)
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


def trial(case: Case, values: Values, stirrups_yield: bool = False) -> Trial | None:
    """None if the values describe no real girder."""
    girder = realise(case, seen_by("flexure", case, True, values))
    if not girder.is_physical[0]:
        return None
    resistance = flexure.resistance(girder)
    found, stronger = (
        resistance.load_scale()[0],
        resistance.load_scale(lambda c: room(1.2 * c.resistance, c.permanent, c.live))[0],
    )
    if not np.isfinite(found):
        return None
    # Even where the permanent load leaves little over, steps are sized on a fifth of the resistance.
    expected, positions, jobs = float(max(found, stronger - found)), in_flexure(girder, resistance), []
    least = 0.0 if stirrups_yield else 0.7 * max(float(found), 0.0)  # a web may give way at any load
    for live in positions.placements:
        model = build_model(girder, live, graded(girder, live, stirrups_yield), stirrups_yield)
        jobs.append(Job(model, expected, case.solver.step_scale, _reserve(girder, live, model), least))
    return Trial(tuple(jobs), positions, resistance)


def _reserve(girder: Girder, live: Placement, model: Model) -> Reserve | None:
    """Every line at its ultimate strength, levered from the top face."""
    if girder.statics.hogs:
        return None
    x, depth = girder.statics.grid(100), girder.concrete.depth.item()
    strengths = [np.max(n.area) * n.material.ultimate_strength * (depth - n.points[:, 1].min()) for n in model.lines]
    return Reserve(np.array(strengths), girder.permanent(x)[0], live.moments(girder.statics, x)[0].clip(1e-9))


def run_batch(runner: Runner, samples: Iterable[tuple[Case, Values]], stirrups_yield: bool = False) -> Iterator[FeRun]:
    """In order, the weakest position of the live load for each sample."""
    waiting: deque[tuple[Trial | None, int]] = deque()

    def jobs() -> Iterator[Job]:
        for case, values in samples:
            own = trial(case, values, stirrups_yield)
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
    counted = min(outcome.load_scale, own.positions.limit)
    return FeRun(outcome, own.resistance.factor_for(counted), counted < outcome.load_scale)

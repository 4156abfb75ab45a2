"""The random inputs that reach an FE run, and those of them on which its ratio to the section model is fitted."""

from collections.abc import Callable
from functools import partial

import numpy as np

from soffit.cases.girder.girder import realise
from soffit.cases.inputs.quantities import Values, side_by_side
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.sources import seen_by
from soffit.cases.inputs.uncertainties import CRACK_SPACING
from soffit.cases.modes.flexure import share_of_yield_at_bonding
from soffit.fem.arrays import Floats
from soffit.reliability.design_points import DesignPoints
from soffit.reliability.problem import Space

from .runs import IN_FLEXURE, Question

# These never reach the FE model, or only within a stage's permanent load.
_UNSEEN = ("live_load.scale", "model_uncertainty.", "wrap.")
_WEIGHTS = ("unit_weight_kN_per_m3", "uniform_kN_per_m")

# In flexure both models follow these alike. Up to these CoVs, a deviation moves the ratio by about 1 % at most.
_STEEL_STRENGTHS = ("bars.yield_strength_MPa", "strands.proof_strength_MPa")
_STEADY_STRENGTH, _STEADY_LOAD = 0.08, 0.14
_FAR_FROM_YIELD = 0.6  # of the yield moment. Steel that yields under the permanent load has moved the ratio by 14 %.


def fe_inputs(case: Case, values: Values, question: Question = IN_FLEXURE) -> Floats:
    """As (samples, inputs)."""
    return _matrix(values, *_besides_weights(case, values, question).values(), *_stage_loads(case, values))


def inputs_of_the_ratio(case: Case, space: Space, found: DesignPoints) -> Callable[[Values], Floats]:
    """`fe_inputs` in flexure, without those whose slope is not worth a run. The runs still have them at their design
    values, so near a single design point the index errs only by the square of the slopes that are left out.
    """
    there = realise(case, space.physical(found.points[0].u[None]))
    if len(found.points) > 1 or share_of_yield_at_bonding(there) > _FAR_FROM_YIELD:
        return partial(fe_inputs, case)
    around = space.physical(np.vstack([np.zeros(space.size), np.eye(space.size), -np.eye(space.size)]))
    keys = [
        key
        for key, column in _besides_weights(case, around, IN_FLEXURE).items()
        if key not in _STEEL_STRENGTHS or not _scatters_within(_STEADY_STRENGTH, column)
    ]
    if not any(key in space.variables for key in keys):  # one run would then set the ratio, and show no scatter
        return partial(fe_inputs, case)
    has_steady_load = _scatters_within(_STEADY_LOAD, _matrix(around, *_stage_loads(case, around)).sum(axis=1))

    def inputs(values: Values) -> Floats:
        loads = [] if has_steady_load else _stage_loads(case, values)
        return _matrix(values, *(values[key][:, None] for key in keys), *loads)

    return inputs


def _scatters_within(cov: float, around: Floats) -> bool:
    """`around` is a value at the median, at one deviation above it in each variable, and then at one below."""
    above, below = around[1:].reshape(2, -1)
    return bool(np.linalg.norm(0.5 * (above - below)) <= cov * abs(around.flat[0]))


def _besides_weights(case: Case, values: Values, question: Question) -> dict[str, Floats]:
    unseen = _UNSEEN if case.ageing is not None and case.ageing.year else (*_UNSEEN, "ageing.")

    def is_seen(key: str) -> bool:
        is_a_weight = key.endswith(_WEIGHTS) and not key.startswith("live_load")
        return key == CRACK_SPACING or not (key.startswith(unseen) or is_a_weight)

    own = seen_by(question.mode.group, case, True, values)
    return {key: column[:, None] for key, column in own.items() if is_seen(key) and not key.startswith(question.unseen)}


def _stage_loads(case: Case, values: Values) -> list[Floats]:
    """The permanent load of each stage, spread over the girder's length."""
    girder = realise(case, values)
    length, by_stage = np.diff(girder.statics.ends), dict[int, Floats]()
    for weight in girder.weights:
        # Without a slab or joints, the first two stages are one.
        stage = weight.stage if case.slab or case.girder.continuous_from == "composite" else max(weight.stage, 1)
        by_stage[stage] = by_stage.get(stage, 0.0) + weight.uniform + weight.forces.sum(axis=1, keepdims=True) / length
    return list(by_stage.values())


def _matrix(values: Values, *columns: Floats) -> Floats:
    return side_by_side(np.empty((len(next(iter(values.values()))), 0)), *columns)

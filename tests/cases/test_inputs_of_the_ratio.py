"""Which random inputs the FE ratio is fitted on, and what leaving the others out costs."""

import numpy as np
import pytest
from examples import HEAVY, TEMPLATE, beam, random

import soffit
from soffit.cases.fe.inputs import fe_inputs, inputs_of_the_ratio
from soffit.cases.fe.runs import FeRun
from soffit.cases.running.runner import Runner
from soffit.cases.running.work import Work
from soffit.cases.workflows import refinement
from soffit.cases.workflows.assessment import mode_indices
from soffit.fem.jobs import Outcome
from soffit.reliability.design_points import find_design_points

STEEL, WEIGHT, SPACING = "bars.yield_strength_MPa", "dead_load.uniform_kN_per_m", "model_uncertainty.crack_spacing"


def rough_index(case):
    return mode_indices(case, 0, True)[0]


def moving_the_ratio(case):
    rough = rough_index(case)
    space = rough.margin.space
    around = space.physical(np.vstack([np.zeros(space.size), np.eye(space.size)]))
    inputs = inputs_of_the_ratio(case, space, rough.found)(around)
    return {key for key, row in zip(space.variables, inputs[1:], strict=True) if (row != inputs[0]).any()}


def test_steel_and_weights_are_left_out_only_while_they_scatter_little():
    def template(changes):
        return soffit.load_case(TEMPLATE, {"analysis.modes": ["flexure"]} | changes)

    usual = moving_the_ratio(template({}))
    assert usual == {"concrete.strength_MPa", "bars.layers.0.loss", "laminate.strength_MPa", SPACING}
    assert moving_the_ratio(template({STEEL: random("lognormal", 500, 50)})) == usual | {STEEL}
    assert WEIGHT in moving_the_ratio(template({WEIGHT: random("lognormal", 15, 6)}))


def test_nothing_is_left_out_where_the_permanent_load_comes_near_to_yielding_the_steel():
    weight = "permanent_loads.0.uniform_kN_per_m"
    assert {STEEL, weight} <= moving_the_ratio(soffit.load_case(HEAVY))
    assert {STEEL, weight} <= moving_the_ratio(soffit.load_case(HEAVY, {"live_load.uniform_kN_per_m": 15}))
    assert STEEL not in moving_the_ratio(
        soffit.load_case(HEAVY, {f"{weight}.mean": 5, "live_load.uniform_kN_per_m": 30})
    )


def test_steel_is_kept_if_nothing_else_would_show_how_runs_scatter():
    changes = {STEEL: random("lognormal", 500, 25), SPACING: 1.0, "live_load.scale": random("normal", 100, 15)}
    assert moving_the_ratio(beam(changes)) == {STEEL}


@pytest.mark.parametrize("power", [-0.15, 0.15])
def test_fewer_runs_find_the_index_of_a_known_ratio_that_depends_on_what_was_left_out(monkeypatch, power):
    case = soffit.load_case(TEMPLATE, {"analysis.modes": ["flexure"]})
    rough = rough_index(case)
    means = {key: variable.mean for key, variable in rough.margin.space.variables.items()}

    def ratio(values):
        steady = values[STEEL] / means[STEEL] * values["model_uncertainty.load"]
        return 1.1 * steady**power * values[SPACING] ** -0.1

    def runs(runner, samples, question, gains):
        return (FeRun(Outcome(2.0, "debonding"), ratio(values).item()) for _, values in samples)

    monkeypatch.setattr(refinement, "run_batch", runs)
    refined = refinement.refine_mode(case, Work(Runner(1)), 0, rough)
    exact = find_design_points(refinement.with_ratios(rough, ratio), True, 0).beta
    assert refined.fit.found.beta == pytest.approx(exact, abs=0.02)
    monkeypatch.setattr(refinement, "inputs_of_the_ratio", lambda case, *_: lambda values: fe_inputs(case, values))
    assert len(refined.runs) < len(refinement.refine_mode(case, Work(Runner(1)), 0, rough).runs)

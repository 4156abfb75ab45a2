"""Beyond its first hinge, a continuous girder is statically determinate, so its tie can be checked by hand."""

import numpy as np
import pytest
from examples import random
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import soffit
from soffit.cases.girder.actions import Residual
from soffit.cases.girder.girder import mean_girder
from soffit.cases.girder.influence import MOMENT, REACTION, SHEAR
from soffit.cases.inputs.quantities import random_space
from soffit.cases.modes import catalogue
from soffit.cases.modes.hinge_moments import left_by_hinges
from soffit.cases.modes.limit_state import LimitState, scouts
from soffit.cases.modes.redistribution import beyond_the_first_hinge
from soffit.cases.modes.tie import TIE
from soffit.cases.workflows import workings

WEIGHT = 25 * (1.6 * 0.2 + 0.45 * 1.0) + 12  # kN/m


def two_spans(stop_m=27.5, over_the_pier_mm2=2945, **changes):
    """Weak over its pier, and half of the bars of its longer span stop short."""
    layers = [
        {"area_mm2": 3217, "height_mm": 70, "diameter_mm": 32},
        {"area_mm2": 3217, "height_mm": 135, "diameter_mm": 32, "between_m": [19.5, stop_m]},
        {"area_mm2": over_the_pier_mm2, "height_mm": 1130, "diameter_mm": 25},
    ]
    section = [{"width_mm": 1600, "depth_mm": 200}, {"width_mm": 450, "depth_mm": 1000}]
    case = {
        "girder": {"span_m": [14, 18], "overhang_m": 0.4, "bearing_length_mm": 400, "section": section},
        "concrete": {"strength_MPa": 35},
        "bars": {"yield_strength_MPa": 500, "layers": layers},
        "stirrups": {"area_mm2": 226, "spacing_mm": 150, "yield_strength_MPa": 500},
        "dead_load": {"uniform_kN_per_m": 12},
        "live_load": {"model": "points", "points": [{"position_m": x, "force_kN": 200} for x in (7, 23)]},
    }
    return soffit.load_case(case, changes)


def tie_scales(case):
    girder = mean_girder(case)
    return TIE.resistance(girder, None).load_scale()[0], beyond_the_first_hinge(TIE, girder, None).load_scale()[0]


def tie_by_hand(stop_m, pier_kNm):
    """In kN and m. The longer span hangs between its end bearing and the hinge over the pier."""
    arm, to_end = 0.9 * 1.13, 32 - stop_m

    def spare(scale):
        reaction = WEIGHT * 9 + 100 * scale - pier_kNm / 18
        moment, shear = reaction * to_end - WEIGHT * to_end**2 / 2, reaction - WEIGHT * to_end
        cot = max(shear / (226 / 150 * 500 * arm), 1)
        return 3217 * 0.54 * arm - moment - shear * arm * cot / 2

    return brentq(spare, 0, 10)


# The bars over the pier reach 540 MPa, and the concrete's block lies in the web.
PIER_KNM = 2945 * 0.54 * (1.13 - 0.5 * 2945 * 0.54 / (35 * 450))


@pytest.mark.parametrize("stop_m", [26.5, 27.5])
def test_a_hinge_over_the_pier_loads_the_tie_in_the_span(stop_m):
    elastic, hinged = tie_scales(two_spans(stop_m))
    assert hinged == pytest.approx(tie_by_hand(stop_m, PIER_KNM), rel=0.01)
    assert elastic > 1.2 * hinged


def test_a_tie_that_fails_before_any_hinge_forms_keeps_its_elastic_load():
    elastic, hinged = tie_scales(two_spans(over_the_pier_mm2=7000))
    assert hinged == elastic


def test_a_hinge_in_the_span_loads_the_tie_over_the_pier():
    """The span is weak, and half of the top bars stop 2 m from the pier."""
    layers = [
        {"area_mm2": 2500, "height_mm": 70, "diameter_mm": 25},
        {"area_mm2": 2500, "height_mm": 1130, "diameter_mm": 25},
        {"area_mm2": 6000, "height_mm": 1130, "diameter_mm": 25, "between_m": [11.5, 16.5]},
    ]
    girder = mean_girder(two_spans(**{"bars.layers": layers}))
    elastic, hinged = (
        each.failure() for each in (TIE.resistance(girder, None), beyond_the_first_hinge(TIE, girder, None))
    )
    assert hinged.sign == -1
    assert soffit.analyse(girder.case, "section").load_scale < hinged.load_scale < 0.9 * elastic.load_scale


def test_only_the_fe_model_takes_the_tie_beyond_the_first_hinge():
    case = two_spans(**{"mesh.refinement": 0.5})
    section, fe = soffit.analyse(case, "section"), soffit.analyse(case)
    assert section.load_scales["anchorage"] == tie_scales(case)[0]
    assert (fe.failure_mode, fe.position_m) == ("anchorage", pytest.approx(27.5))
    assert fe.load_scale == pytest.approx(tie_by_hand(27.5, PIER_KNM), rel=0.01)
    assert min(fe.curve["load_scale"]) >= 0
    tie = next(each for each in workings.at_mean_values(mean_girder(case), uses_fe=True) if each.mode is TIE)
    assert tie.steps[-1].value == pytest.approx(fe.load_scale)


def test_samples_in_a_batch_on_watched_stations_carry_what_each_does_alone_on_all():
    scatter = {"bars.yield_strength_MPa": random("lognormal", 500, 40), "live_load.scale": random("gumbel", 1, 0.2)}
    case = two_spans(**scatter, **{"bars.layers.2.area_mm2": random("lognormal", 4500, 900)})
    space = random_space(case, True)
    u = np.random.default_rng(1).standard_normal((6, space.size))
    for mode in catalogue.checked(case)[1:3]:
        state = LimitState(case, mode, refined=True)
        together = state.watching(space.physical(scouts(space))).margin(space.physical(u))
        assert together == pytest.approx([state.margin(space.physical(row[None]))[0] for row in u], rel=1e-6)
        assert (together <= LimitState(case, mode).margin(space.physical(u)) + 1e-9).all()


@given(st.lists(st.tuples(st.floats(3e3, 4e4), st.floats(-1e9, 1e9)), min_size=2, max_size=5))
def test_residual_moments_are_in_balance_with_no_load(spans):
    lengths, moments = np.array(spans).T
    supports = np.append(0, lengths.cumsum())[None]
    residual, middles = Residual(supports, moments[None, :-1]), supports[:, :-1] + lengths / 2
    over = residual.effect(supports, MOMENT)[0]
    assert over == pytest.approx([0, *moments[:-1], 0], abs=1e-2)
    assert residual.effect(middles, SHEAR)[0] == pytest.approx(np.diff(over) / lengths, abs=1e-4)
    assert residual.effect(supports, REACTION).sum() == pytest.approx(0, abs=1e-4)


def test_a_hinge_near_one_pier_of_an_inner_span_loads_that_pier_most():
    """By the three-moment equation, a kink at 0.2 of the middle of three equal spans spares the far pier."""
    supports = np.array([[0.0, 1e4, 2e4, 3e4]])
    residual = left_by_hinges(supports, np.array([[1.2e4]]), np.array([1]), np.array([[80.0]]))
    assert residual.over_piers[0] == pytest.approx([-100, 0], abs=1)  # the hinge hardens a little


@given(st.integers(0, 10_000))
def test_hinges_shed_all_their_excess_and_no_other_is_overloaded(seed):
    rng = np.random.default_rng(seed)
    supports = np.append(0, rng.uniform(8e3, 3e4, rng.integers(2, 6)).cumsum())[None]
    in_spans = supports[:, :-1] + rng.uniform(0.2, 0.8, supports.size - 1) * np.diff(supports)
    x, signs = np.hstack([in_spans, supports[:, 1:-1]]), np.repeat([1, -1], [supports.size - 1, supports.size - 2])
    # Some residual moments can relieve them all, so they are no mechanism.
    relief = signs * Residual(supports, rng.uniform(-100, 100, (8, supports.size - 2))).effect(x)
    excess = -relief - rng.uniform(0, 30, relief.shape)
    left = excess + signs * left_by_hinges(supports, x, signs, excess).effect(x)
    assert (left < 3).all()
    assert (left.max(axis=1)[excess.max(axis=1) > 0] >= 0).all()


def test_the_uncertainty_of_flexure_weakens_the_hinge():
    case = two_spans(26.5, **{"model_uncertainty.resistance": "validated"})
    weak = LimitState(case, TIE, refined=True).margin(
        {"model_uncertainty.flexure_fe": np.array([0.9]), "model_uncertainty.anchorage": np.ones(1)}
    )
    assert weak[0] + 1 == pytest.approx(tie_by_hand(26.5, 0.9 * PIER_KNM), rel=0.01)

"""Sizing and calibration."""

import numpy as np
import pytest
from examples import QUICK_ASSESSMENT, TEMPLATE, beam
from hypothesis import given
from hypothesis import strategies as st

import soffit
from soffit.reliability import variable
from soffit.reliability.problem import Space
from soffit.reliability.sizing import Sizing


@given(st.floats(2.2, 4.9))
def test_the_least_size_is_found_where_the_index_rises_falls_and_rises(target):
    sizes, betas = [0, 2, 3, 6, 10], [2, 4, 3, 3, 5]
    space = Space(dict.fromkeys("xy", variable("normal", mean=0, std=1)))
    sizing = Sizing(
        space, lambda v, a: np.interp(a, sizes, betas) - v["x"] * np.cos(a / 9) - v["y"] * np.sin(a / 9), target, 0
    )
    exact = target - 2 if target <= 3.998 else 6 + 2 * (target - 3)
    assert sizing.least(np.linspace(0, 10, 41))[0] == pytest.approx(exact, abs=0.02)


def designed(name, changes):
    return soffit.design(soffit.load_case(name, changes), "section")


def assessed(name, changes):
    return soffit.assess(soffit.load_case(name, changes), "section")


def test_a_sized_area_just_reaches_the_target_and_its_layout_fits():
    stock = {"design": {"strip_widths_mm": [90], "strip_thicknesses_mm": [1.2], "gap_mm": 20}}
    result = designed("B13", stock)
    assert result.status == "sized" and 4.3 <= result.beta < 4.305
    assert not assessed("B13", {"laminate.area_mm2": 0.99 * result.area_mm2}).meets_target
    assert (result.layout.strips, result.layout.layers, result.layout.area_mm2) == (3, 2, 648)  # four do not fit
    assert result.layout.beta == pytest.approx(assessed("B13", {"laminate.area_mm2": 648}).beta, abs=1e-3)
    point = result.design_point
    assert result.gamma_f == pytest.approx(
        2290 / point["laminate.strength_MPa"] / point["model_uncertainty.resistance"], rel=0.004
    )


def test_the_other_answers_are_ordinary_ones():
    bare = designed("B13", {"target.beta": 3.0})
    assert (bare.status, bare.area_mm2, bare.beta) == ("not_needed", 0, pytest.approx(3.12, abs=0.1))
    debonds = designed("B13-2D3", {"laminate.bond": "slip"})
    assert (debonds.status, debonds.area_mm2, debonds.gamma_f, debonds.converged) == ("not_possible", None, None, True)
    assert 2 < debonds.beta < 4.3 and "debonding" in debonds.reason
    shears = designed(TEMPLATE, {"stirrups.spacing_mm": 500})
    assert shears.status == "not_possible" and "shear" in shears.reason


def test_a_hybrid_design_meets_its_target_in_a_fresh_assessment():
    changes = QUICK_ASSESSMENT | {"target.beta": 3.6, "analysis.modes": ["flexure", "shear", "anchorage"]}
    result = soffit.design(beam(changes), jobs=1)
    assert result.status == "sized" and result.fe_runs <= 25 and result.layout.beta >= 3.6
    assert result.gamma_f is None and "governs" in result.gamma_f_reason
    assert soffit.assess(
        beam(changes | {"laminate.area_mm2": result.area_mm2}), jobs=1, seed=5
    ).judged_beta == pytest.approx(3.6, abs=0.08)


def test_the_factors_of_one_case_give_back_its_own_design():
    result = soffit.calibrate({"base": "B16-D2"}, jobs=1)
    (case,) = result.cases
    assert case.proposed_area_mm2 == pytest.approx(case.area_mm2, rel=0.005) and result.rms_beta_error < 0.01
    assert result.factors["gamma_f"] == pytest.approx(1.18, abs=0.07)  # as published


def test_a_calibration_says_how_its_cases_were_changed():
    """Its inputs are the study file's, which does not show that."""
    result = soffit.calibrate({"base": "B13"}, overrides={"target.beta": 3.0}, jobs=1)
    assert result.cases[0].target_beta == 3.0 and "target.beta = 3.0" in result.assumptions[0]


def test_optimising_makes_up_for_a_prescribed_load_factor():
    study = {
        "base": "B13",
        "grid": {"strands": {"layers": {"0": {"loss": [0, 0.3]}}}},
        "fixed": {"live_load.scale": 1.2},
    }
    plain, optimised = (
        soffit.calibrate(study | {"method": method}, jobs=1) for method in ("design_points", "optimise")
    )
    assert all(case.proposed_beta < 4.0 for case in plain.cases)
    assert (
        optimised.rms_beta_error < 0.5 * plain.rms_beta_error
        and optimised.factors["gamma_f"] > plain.factors["gamma_f"]
    )
    assert np.mean([case.proposed_beta for case in optimised.cases]) == pytest.approx(4.3, abs=0.05)


@pytest.mark.parametrize(
    ("study", "said"),
    [
        ({"base": "B13", "grid": {"girder.span_m": [13, 13_000]}}, "in the case 'B13, girder.span_m=13000'"),
        ({"base": "B13", "fixed": {"live_load.scal": 1.35}}, "use live_load.scale"),
        ({"base": "B13", "grid": {key: list(range(9)) for key in "abcde"}}, "keep to 10,000"),
        ("B13", "a case, not a study"),
    ],
)
def test_a_bad_study_is_refused_before_any_work(study, said):
    with pytest.raises(soffit.CaseError, match=said):
        soffit.calibrate(study)

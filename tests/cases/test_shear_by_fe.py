"""Assessments in which FE runs refine shear."""

import json

import pytest
from examples import beam, random

import soffit
from soffit.cases.fe.runs import IN_SHEAR, IN_THE_WEB, trial
from soffit.cases.inputs.uncertainties import stored
from soffit.reliability import Problem, form, variable

# Strong in bending, with few stirrups.
WEAK_WEB = {
    "laminate": None,
    "mesh": {},
    "girder.span_m": 2.0,
    "live_load.points": [{"position_m": 0.8, "force_kN": 1}],
    "bars.layers.0.area_mm2": 1200,
    "bars.anchored": True,
    "stirrups.area_mm2": 40,
    "stirrups.spacing_mm": 150,
    "live_load.scale": random("gumbel", 70, 10),
    "model_uncertainty.resistance": "validated",
    "analysis.modes": ["flexure", "shear"],
}


@pytest.fixture(scope="module")
def assessed():
    return soffit.assess(beam(WEAK_WEB), jobs=1)


def test_the_index_is_that_of_the_fe_peak_with_its_own_uncertainty(assessed):
    peak = min(job.outcome().load_scale for job in trial(beam(WEAK_WEB), {}, IN_THE_WEB).jobs)
    law = stored()["shear_fe"]
    factor, load = variable("lognormal", mean=law.mean, cov=law.cov), variable("gumbel", mean=70, std=10)
    by_hand = form(Problem({"r": factor, "s": load}, lambda r, s: r * peak - s))
    assert assessed.failure_mode == "shear"
    assert assessed.beta == assessed.betas["shear"] == pytest.approx(by_hand.beta, abs=0.02)
    assert "model_uncertainty.shear" not in assessed.design_point
    assert assessed.numerical_error > 0.9 * assessed.mesh_error > 0


def test_the_report_names_the_ratio(assessed, tmp_path):
    soffit.write_report(assessed, tmp_path)
    assert f"in shear: {assessed.shear_fe_ratio:.3f}" in (tmp_path / "report.html").read_text("utf-8")
    assert json.loads((tmp_path / "result.json").read_text("utf-8"))["shear_fe_ratio"] == assessed.shear_fe_ratio


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"stirrups": None, "live_load.scale.mean": 40}, "it has no stirrups"),
        ({"stirrups.area_mm2": 80, "stirrups.spacing_mm": 280, "live_load.scale.mean": 40}, "pass between"),
        ({"stirrups.area_mm2": 135, "girder.span_m": 1.6, "bars.layers.0.area_mm2": 2400}, "more stirrups than"),
        ({"model_uncertainty.shear": random("lognormal", 1, 0.2)}, "given by hand"),
    ],
)
def test_the_formula_guards_what_no_test_has_tried(changes, reason):
    case = beam(WEAK_WEB | changes | {"mesh.refinement": 0.5})
    result = soffit.assess(case, jobs=1)
    assert result.shear_fe_ratio is None and any(reason in warning for warning in result.warnings)
    assert result.betas["shear"] == pytest.approx(soffit.assess(case, "section").betas["shear"], abs=1e-3)


def test_a_position_of_the_load_that_cannot_govern_is_not_run_again():
    vehicle = beam(WEAK_WEB | {"girder.span_m": 4.0, "live_load": {"model": "LM1", "lane_shares": [0.1]}})
    near, far = (each.purpose for each in trial(vehicle, {}, IN_SHEAR).positions.positions[:2])

    def tried(gains):
        return {each.purpose for each in trial(vehicle, {}, IN_SHEAR, gains).positions.positions}

    assert {near, far} <= tried({near: 1.0, far: 1.05})
    assert {near, far} & tried({near: 1.0, far: 1.2}) == {near}
    assert {near, far} & tried({near: 1.2, far: 1.0}) == {far}

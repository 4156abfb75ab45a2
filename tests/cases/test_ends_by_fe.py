"""The cover at a laminate's free end, as FE runs find it."""

import csv

import pytest
from examples import beam, random

import soffit
from soffit.cases.fe.runs import AT_THE_ENDS, trial
from soffit.cases.girder.girder import mean_girder
from soffit.cases.inputs.uncertainties import stored
from soffit.cases.modes.plate_end import of_the_ends
from soffit.cases.running.runner import Runner
from soffit.cases.running.work import Work
from soffit.cases.workflows.other_modes import refine_others
from soffit.reliability import Problem, form, variable

PLATE = {"laminate.area_mm2": 480, "laminate.width_mm": 200, "analysis.modes": ["flexure", "plate_end"]}
UNCERTAIN = PLATE | {
    "mesh": {"size_mm": 75},
    "laminate.end_distance_mm": 150,
    "bars.layers.0.area_mm2": 60,  # so little that the beam does not outlive its plate
    "live_load.scale": random("gumbel", 40, 5),
    "model_uncertainty.resistance": "validated",
    "model_uncertainty.crack_spacing": 1.0,
}


def cover_lost_at(changes):
    return [job.outcome().load_scale for job in trial(beam(changes | {"mesh": {}}), {}, AT_THE_ENDS).jobs]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("runs")


@pytest.fixture(scope="module")
def assessed(store):
    return soffit.assess(beam(UNCERTAIN), jobs=1, store=store)


def test_a_short_laminate_comes_off_with_the_cover_and_a_shorter_one_sooner():
    whole, short, shorter = (soffit.analyse(beam(PLATE | {"laminate.end_distance_mm": d})) for d in (20, 150, 300))
    assert whole.load_scale == whole.load_scales["flexure"] < 0.8 * whole.load_scales["plate_end"]
    assert short.failure_mode == shorter.failure_mode == "end_debonding"
    assert shorter.load_scale < 0.85 * short.load_scale < 0.85 * whole.load_scale
    # A cover that cannot split leaves only the bond to fail.
    assert shorter.load_scale == shorter.load_scales["plate_end"] < shorter.load_scales["flexure"]
    assert [any("tears the cover" in note for note in each.warnings) for each in (whole, shorter)] == [False, True]
    labels = soffit.figures(shorter)["load_deflection"].axes[0].get_legend_handles_labels()[1]
    assert [label for label in labels if "failure" in label] == [f"end debonding at {shorter.load_scale:.3g} (failure)"]


def test_each_end_is_tried_and_a_mirrored_beam_carries_the_same():
    left, right = (cover_lost_at(PLATE | {"laminate.between_m": at}) for at in ([0.3, 2.9], [0.1, 2.7]))
    assert left == pytest.approx(right[::-1], rel=0.03) and left[0] < 0.85 * left[1]


def test_the_index_is_that_of_the_fe_peak_with_its_own_uncertainty(assessed):
    (peak,), law = cover_lost_at(UNCERTAIN), stored()["plate_end_fe"]
    factor, load = variable("lognormal", mean=law.mean, cov=law.cov), variable("gumbel", mean=40, std=5)
    by_hand = form(Problem({"r": factor, "s": load}, lambda r, s: r * peak - s))
    assert assessed.betas["plate_end"] == pytest.approx(by_hand.beta, abs=0.02)
    assert assessed.betas["plate_end"] < soffit.assess(beam(UNCERTAIN), "section").betas["plate_end"]
    assert "model_uncertainty.plate_end" not in assessed.design_point


def test_the_report_names_the_ratio(assessed):
    assert f"in plate end: {assessed.plate_end_fe_ratio:.3f}" in assessed._repr_html_()


def test_a_weak_end_does_not_weaken_the_beam_that_outlives_it(store):
    sound = UNCERTAIN | {"bars.layers.0.area_mm2": 402, "laminate.end_distance_mm": 700, "live_load.scale.mean": 60}
    sound |= {"model_uncertainty.flexure": random("lognormal", 1, 0.1)}
    result = soffit.assess(beam(sound), jobs=1, store=store)
    bare = soffit.assess(beam(sound | {"laminate": None}), "section")
    assert result.plate_end_fe_ratio < 0.4
    assert result.betas["plate_end"] == pytest.approx(bare.betas["flexure"], abs=0.05)


def test_a_rating_rests_on_the_same_runs_as_an_assessment(assessed, store):
    rating = soffit.rate(beam(UNCERTAIN | {"target.beta": assessed.judged_beta}), jobs=1, store=store)
    assert rating.rating_factor == pytest.approx(1.0, abs=0.03)
    assert rating.assessment.plate_end_fe_ratio == pytest.approx(assessed.plate_end_fe_ratio)


def test_the_polynomial_of_flexure_serves_beside_refined_ends(assessed, store):
    case = beam(UNCERTAIN | {"target.beta": assessed.judged_beta, "analysis.surrogate": "polynomial"})
    assert soffit.rate(case, jobs=1, store=store).assessment.betas == pytest.approx(assessed.betas, abs=0.1)


def test_a_design_does_not_pass_an_end_that_an_assessment_fails(store):
    changes = UNCERTAIN | {"target.beta": 2.5, "laminate.end_distance_mm": 400, "mesh": {"size_mm": 150}}
    changes["live_load.scale"] = random("gumbel", 30, 3)
    assert soffit.design(beam(changes), "section").status == "sized"
    design = soffit.design(beam(changes), jobs=1, store=store)
    assert design.status == "not_possible" and design.plate_end_fe_ratio < 0.8
    # All modes together are no safer than the weakest.
    assert design.judged_beta < design.betas["plate_end"] + 0.1 < 2.5


def test_the_formula_guards_an_uncracked_end_that_no_test_has_tried(store):
    changes = UNCERTAIN | {"stirrups": None, "laminate.end_distance_mm": 50}
    result = soffit.assess(beam(changes), jobs=1, store=store)
    assert result.plate_end_fe_ratio is None
    assert any("left to the formula, because it has no stirrups" in warning for warning in result.warnings)


def test_a_short_laminate_lowers_the_index_under_the_users_own_uncertainty(store):
    changes = UNCERTAIN | {"laminate.end_distance_mm": 400, "model_uncertainty.resistance": random("lognormal", 1, 0.1)}
    rough, result = (soffit.assess(beam(changes), model, jobs=1, store=store) for model in ("section", "hybrid"))
    assert rough.betas["plate_end"] > rough.beta + 3 and any(
        "ends in concrete that cracks" in w for w in rough.warnings
    )
    (peak,), load = cover_lost_at(changes), variable("gumbel", mean=40, std=5)
    by_hand = form(Problem({"r": variable("lognormal", mean=1, cov=0.1), "s": load}, lambda r, s: r * peak - s))
    assert result.betas["plate_end"] == pytest.approx(by_hand.beta, abs=0.02)
    assert any("stops short" in warning for warning in result.warnings)


def test_a_proof_load_leaves_the_short_laminate_to_a_warning(store):
    proof = {"kind": "proof_load", "scale": 10}
    changes = UNCERTAIN | {"laminate.end_distance_mm": 400, "evidence": [proof]}
    others = refine_others(beam(changes), Work(Runner(jobs=1, store=store)), [])
    assert not others.fitted and "may be too high" in others.tried["plate_end"].message


def test_an_end_between_the_loads_has_an_index():
    # It has no shear. The formula takes its moment over the span instead: a sixth of the load.
    case = beam(UNCERTAIN | {"laminate.end_distance_mm": 1200, "dead_load.uniform_kN_per_m": 0.5})
    between, beside = (of_the_ends(mean_girder(each)).load_scale()[0] for each in (case, beam(UNCERTAIN)))
    assert between == pytest.approx(3 * beside, rel=0.02)
    assert soffit.assess(case, "section").converged


def test_a_table_that_says_where_its_laminates_end_has_their_cover_tried(tmp_path):
    row = {"b_mm": 200, "h_mm": 300, "d_mm": 260, "span_mm": 3000, "shear_span_mm": 1000, "fc_MPa": 35, "As_mm2": 402}
    row |= {"fy_MPa": 500, "tf_mm": 2.4, "bf_mm": 200, "Ef_GPa": 165, "ffu_MPa": 2800, "M_test_kNm": 80}
    with open(table := tmp_path / "beams.csv", "w", newline="") as file:
        csv.writer(file).writerows([[*row, "plate_end_to_support_mm"], [*row.values(), 300]])
    (tried,), (untried,) = (
        soffit.validate(table, overrides={"mesh.size_mm": 60} | more, jobs=1).rows
        for more in ({}, {"analysis.modes": ["flexure"]})
    )
    assert tried.failure_mode == "end_debonding" and tried.ratio > 1.1 * untried.ratio

"""The inner supports of a continuous girder: how the FE model treats them, and what a result says."""

from dataclasses import replace

import numpy as np
import pytest
from examples import GIRDERS, beam

import soffit
from soffit.cases.fe.runs import run_batch, trial
from soffit.cases.running.runner import Runner
from soffit.cases.workflows import analysis, caveats


def two_spans(web_mm, over_the_pier_mm2=6434, **changes):
    layers = [{"area_mm2": 6434, "height_mm": 80}, {"area_mm2": over_the_pier_mm2, "height_mm": 820}]
    girder = {
        "span_m": [10, 10],
        "overhang_m": 0.5,
        "bearing_length_mm": 300,
        "section": [{"width_mm": 1200, "depth_mm": 160}, {"width_mm": web_mm, "depth_mm": 740}],
    }
    points = [{"position_m": x, "force_kN": 100} for x in (5, 15)]
    return beam({"girder": girder, "bars.layers": layers, "live_load.points": points, "laminate": None} | changes)


def test_a_bearing_that_presses_harder_than_the_concrete_is_strong_is_warned_of():
    result = soffit.analyse(two_spans(160), "section")
    reaction = 2 * 11 / 16 * 100e3 * result.load_scales["flexure"]  # of a load in the middle of each span
    (warning,) = (each for each in result.warnings if "presses" in each)
    assert "bearing at 10 m" in warning and f"{reaction / (160 * 300 * 35):.1f} times" in warning
    assert not any("presses" in each for each in soffit.analyse(two_spans(500), "section").warnings)


@pytest.mark.parametrize(("spans", "uses_fe", "warns"), [([10, 10], True, 1), ([10, 10], False, 0), (20, True, 0)])
def test_only_the_fe_model_of_a_continuous_girder_rests_on_hinges_that_turn(spans, uses_fe, warns):
    case = two_spans(500, **{"girder.span_m": spans})
    assert sum("5.6.3" in each for each in caveats.warnings(case, uses_fe)) == warns


def test_a_run_for_flexure_that_ends_in_the_web_says_where_its_figure_went(monkeypatch):
    def gives_way(result, girder, in_section, *_):
        return result, replace(in_section, load_scale=0.5 * in_section.load_scale, name="shear")

    monkeypatch.setattr(analysis, "_refined", gives_way)
    case = two_spans(500, **{"stirrups.area_mm2": 600})
    result, in_section = soffit.analyse(case), soffit.analyse(case, "section").load_scales["flexure"]
    assert result.load_scales["flexure"] == in_section == 2 * result.load_scales["shear"]
    assert any(f"slid through the web, at a load scale of {0.5 * in_section:.3g}" in each for each in result.warnings)


def test_a_tie_that_governs_under_the_name_of_a_failure_in_bending_says_so(monkeypatch):
    def redistributes(result, girder, in_section, *_):
        return result, replace(in_section, load_scale=8.0 * in_section.load_scale)

    monkeypatch.setattr(analysis, "_refined", redistributes)
    result = soffit.analyse(two_spans(500, 603, **{"stirrups.area_mm2": 600}))
    assert result.load_scale == result.load_scales["anchorage"] and result.failure_mode != "anchorage"
    assert any("The check of anchorage governs" in each for each in result.warnings)


@pytest.mark.parametrize("step_scale", [1.0, 0.9])
def test_a_hard_pressed_web_beside_a_pier_lets_the_mechanism_form(step_scale):
    """The spans yield first, so the pier need not turn. Columns of elements that slid gave a fifth less."""

    def mechanism(steel_stress):
        spans = 3217 * steel_stress * 820 + 402 * steel_stress * 860 - (3619 * steel_stress) ** 2 / (2 * 33 * 1200)
        block = (6434 - 3619) * steel_stress / (33 * 220)  # the bottom bars help in compression
        pier = steel_stress * (3217 * 740 + 402 * 780 + (6434 - 3619) * (820 - 0.5 * block))
        weight = 10 + 25e-6 * (1200 * 160 + 220 * 740)
        return (spans + 0.5 * pier - weight * 10e3**2 / 8) / (450e3 * 10e3 / 4)

    result = soffit.analyse(soffit.load_case(GIRDERS / "piers" / "heavy.toml", {"solver.step_scale": step_scale}))
    assert 0.97 * mechanism(550) < result.load_scales["flexure"] < mechanism(1.08 * 550)


def test_a_thin_web_between_a_load_and_its_support_lets_the_bars_reach_their_strength():
    """Columns of elements that slid there took up to a fifth off a run."""
    section = [{"width_mm": width, "depth_mm": depth} for width, depth in ((1600, 200), (200, 850), (550, 300))]
    changes = {
        "girder": {"span_m": 14, "overhang_m": 0.5, "section": section},
        "bars.layers": [{"area_mm2": 9600, "height_mm": 120, "diameter_mm": 25}],
        "live_load.points": [{"position_m": 2.5, "force_kN": 100}],
        "analysis.modes": ["flexure"],
    }
    case = soffit.load_case(GIRDERS / "piers" / "heavy.toml", changes)
    job = trial(case, {}).jobs[0]
    peaks = [replace(job, step_scale=step).solved().peak.load_scale for step in (1.0, 0.97, 0.94, 0.91)]
    assert min(peaks) > 0.98 * soffit.analyse(case, "section").load_scale


def test_a_pier_with_no_bearing_given_does_not_punch_into_a_thin_web():
    """With a block one element high, it did so before the first hinge."""
    case = soffit.load_case(GIRDERS / "piers" / "heavy.toml", {"girder.bearing_length_mm": 0})
    by_fe, in_section = (soffit.analyse(case, model).load_scales["flexure"] for model in ("fe", "section"))
    assert by_fe > in_section


def test_the_root_of_a_cantilever_is_meshed_as_a_pier_and_an_end_support_is_not():
    changes = {"girder.span_m": 10, "girder.cantilevers_m": [0, 3], "live_load.points.1.position_m": 12.5}
    model = trial(soffit.load_case(GIRDERS / "piers" / "heavy.toml", changes), {}).jobs[0].model
    x, lengths = model.mesh.centres[:, 0], np.ptp(model.mesh.corners[:, :, 0], axis=1)
    at_root, at_end = np.abs(x - 10e3) < 400, np.abs(x) < 400
    assert lengths[at_root].max() <= 900 / 40 + 1e-6 < lengths[at_end].min()
    assert model.crowded[at_root].all() and not model.crowded[at_end].any()


@pytest.mark.parametrize(("bearing_mm", "length_mm"), [(0, 900 / 7), (300, 300), (1500, 300)])
def test_the_confined_block_over_a_pier_is_as_long_as_its_bearing_up_to_a_third_of_the_depth(bearing_mm, length_mm):
    case = soffit.load_case(GIRDERS / "piers" / "heavy.toml", {"girder.bearing_length_mm": bearing_mm})
    model = trial(case, {}).jobs[0].model
    over_the_pier = model.is_confined & (np.abs(model.mesh.centres[:, 0] - 10e3) < 2e3)
    assert np.ptp(model.mesh.corners[over_the_pier, :, 0]) == pytest.approx(length_mm, abs=25)


def mesh_of(name, **changes):
    return trial(soffit.load_case(GIRDERS / "piers" / f"{name}.toml", changes), {}).jobs[0].model.mesh


CLASS_B = {"bars.ultimate_ratio": 1.08, "bars.ultimate_strain": 0.05}


@pytest.mark.parametrize(
    ("changes", "in_one_depth"),
    [
        ({}, 60),
        ({"mesh.refinement": 2}, 120),
        (CLASS_B, 40),
        (CLASS_B | {"bars.ultimate_ratio": 1.0}, 60),
        (CLASS_B | {"bars.ultimate_strain": 0.03}, 60),
        ({"laminate.bond": "full"}, 40),
        ({"laminate.between_m": [1, 5]}, 40),
        ({"mesh.size_mm": 80}, 40),
    ],
)
def test_a_pier_is_meshed_more_finely_where_a_laminate_can_slip_on_brittle_bars(changes, in_one_depth):
    mesh = mesh_of("brittle", **changes)
    lengths = np.ptp(mesh.corners[np.abs(mesh.centres[:, 0] - 9e3) < 300, :, 0], axis=1)
    assert lengths.max() == pytest.approx(700 / in_one_depth, rel=0.02)


def test_only_a_pier_whose_web_is_hard_pressed_gets_more_rows():
    def tallest(web_mm):
        mesh = mesh_of("heavy", **{"girder.section.1.width_mm": web_mm})
        return np.ptp(mesh.corners[:, :, 1], axis=1).max()

    assert tallest(220) <= 900 / 12 < tallest(900) <= 900 / 8


def test_the_load_of_a_corroded_pier_does_not_hang_on_how_many_cracks_yield():
    """Its runs carry from 3.4 to 5.4."""
    changes = ({"concrete.strength_MPa": 40}, {"solver.step_scale": 0.5})
    results = [soffit.analyse(soffit.load_case(GIRDERS / "piers" / "corroded.toml", each)) for each in changes]
    assert results[0].load_scale == pytest.approx(results[1].load_scale, rel=0.04) and results[0].load_scale < 3.7
    assert any("at 16 m its steel is too brittle" in warning for each in results for warning in each.warnings)
    cut = max(results, key=lambda each: max(each.curve["load_scale"]))
    labels = soffit.figures(cut)["load_deflection"].axes[0].get_legend_handles_labels()[1]
    assert [label for label in labels if "failure" in label] == [f"steel rupture at {cut.load_scale:.3g} (failure)"]


def test_a_brittle_pier_gains_nothing_after_its_laminate_has_come_off():
    laminate = {"area_mm2": 840, "width_mm": 600, "modulus_MPa": 165e3, "strength_MPa": 2800, "face": "top"}
    # So short that it comes off well before the bars break, which would end the run too.
    changes = {"laminate": laminate | {"between_m": [15, 17]}, "mesh.refinement": 0.5}
    job = trial(soffit.load_case(GIRDERS / "piers" / "corroded.toml", changes), {}).jobs[0]
    bare = trial(soffit.load_case(GIRDERS / "piers" / "corroded.toml"), {}).positions.limit
    ended, went_on = job.solved(), replace(job, reserve=None).solved()
    assert job.reserve({0}) == pytest.approx(bare) and bare < ended.peak.load_scale <= went_on.peak.load_scale
    assert len(ended.path) < len(went_on.path)


@pytest.mark.parametrize(("changes", "cracks_fully"), [({}, True), (CLASS_B, False)])
def test_the_spans_beside_a_brittle_pier_crack_fully_in_elements_shorter_than_the_gaps(changes, cracks_fully):
    model = trial(soffit.load_case(GIRDERS / "piers" / "class-a.toml", changes), {}).jobs[0].model
    far = np.abs(model.mesh.centres[:, 0] - 3e3) < 500
    assert (model.is_remote[far] != cracks_fully).all()
    assert (np.ptp(model.mesh.corners[far, :, 0], axis=1).max() < 0.6 * model.crack_spacing) == cracks_fully


def test_a_laminate_that_debonds_early_does_not_make_the_cracking_load_a_capacity():
    """By hand its root carries 0.20 bare, and 0.45 with the laminate at the strain of a pulled joint."""
    case = soffit.load_case(GIRDERS / "piers" / "pitted-root.toml")
    result = soffit.analyse(case)
    loads = np.array(result.curve["load_scale"])
    cracking, once_cracked = loads.max(), loads[loads.argmax() + 1 :].max()
    assert cracking > 0.8 and 0.45 < result.load_scale == pytest.approx(once_cracked, rel=0.15)
    assert result.position_m == 12 and result.laminate_strain > 0.002 and "cracked girder" in " ".join(result.warnings)
    labels = soffit.figures(result)["load_deflection"].axes[0].get_legend_handles_labels()[1]
    assert labels[-2:] == [f"peak of the run at {cracking:.3g}", f"debonding at {result.load_scale:.3g} (failure)"]
    with Runner(1) as runner:
        (run,) = run_batch(runner, [(case, {})])
    assert run.is_capped and run.ratio == pytest.approx(trial(case, {}).resistance.factor_for(result.load_scale))


@pytest.mark.parametrize(
    ("loss", "corrosion", "warns"), [(0.3, "pitting", True), (0.3, None, False), (0.4, None, True)]
)
def test_the_warning_of_one_wide_crack_goes_by_what_the_deepest_pit_leaves(loss, corrosion, warns):
    changes = {"bars.layers.1.loss": loss, "bars.layers.1.corrosion": corrosion}
    result = soffit.analyse(soffit.load_case(GIRDERS / "piers" / "pitted-root.toml", changes), "section")
    assert ("one wide crack" in " ".join(result.warnings)) == warns


@pytest.mark.parametrize("width_mm", [50, 1150], ids=["beside it", "on it"])
def test_a_prestressed_strip_elsewhere_lends_its_strain_to_no_other(width_mm):
    strip = {
        "area_mm2": 1.2 * width_mm,
        "width_mm": width_mm,
        "modulus_MPa": 165e3,
        "strength_MPa": 2700,
        "face": "top",
    }
    strip |= {"anchored": True, "prestress_MPa": 1200, "between_m": [7.2, 8.5]}
    case = soffit.load_case(GIRDERS / "piers" / "pitted-root.toml", {"other_laminates": [strip]})
    assert soffit.analyse(case).load_scales["flexure"] == pytest.approx(0.55, abs=0.1)


def test_the_run_that_is_cut_down_most_names_the_failure_though_another_peaks_lower():
    """The span crushes at 3.6, and the root cracks at 3.7 but then carries far less."""
    layers = [{"area_mm2": 2945, "height_mm": 60, "diameter_mm": 20}, {"area_mm2": 300, "height_mm": 845}]
    changes = {"girder.cantilevers_m": [0, 3], "bars.layers": layers, "dead_load.uniform_kN_per_m": 0}
    changes |= {"laminate.area_mm2": 240, "laminate.width_mm": 200, "laminate.between_m": [7, 14.9]}
    case = soffit.load_case(GIRDERS / "piers" / "pitted-root.toml", changes | {"analysis.modes": ["flexure"]})
    result = soffit.analyse(case)
    with Runner(1) as runner:
        (run,) = run_batch(runner, [(case, {})])
    assert len(run.gains) == 2 and min(run.gains.values()) == pytest.approx(run.ratio, rel=0.01) and run.ratio < 0.9
    assert (result.failure_mode, run.outcome.failure_mode, result.position_m) == ("debonding", "debonding", 12)

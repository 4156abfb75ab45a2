"""What a result says about the inner supports of a continuous girder."""

from dataclasses import replace

import pytest
from examples import beam

import soffit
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

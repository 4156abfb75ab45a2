"""Guideline checks and ageing. The two beams are the worked examples of ACI 440.2R."""

import numpy as np
import pytest
from examples import TEMPLATE, beam, random

import soffit

INCH, KSI, KIP_FT = 25.4, 6.894757, 1.355818


def uniform(span, dead, live):
    loads = {"dead_load": {"uniform_kN_per_m": 8 * dead / span**2}, "guideline": {"exposure": "interior"}}
    return loads | {"live_load": {"model": "uniform", "uniform_kN_per_m": 8 * live / span**2}}


REINFORCED = uniform(7.32, 98, 176) | {
    "girder": {"span_m": 7.32, "section": [{"width_mm": 305, "depth_mm": 609.6}]},
    "concrete": {"characteristic_strength_MPa": 34.5, "unit_weight_kN_per_m3": 0},
    "bars": {"yield_strength_MPa": 414, "layers": [{"area_mm2": 1935, "height_mm": 63.6}]},
    "laminate": {"area_mm2": 622.2, "width_mm": 305, "modulus_MPa": 37e3, "strength_MPa": 621},
}
PRESTRESSED = uniform(29 * 0.3048, 147 * KIP_FT, 138 * KIP_FT) | {
    "girder": {
        "span_m": 29 * 0.3048,
        "section": [{"width_mm": w * INCH, "depth_mm": d * INCH} for w, d in ((87, 4), (24, 21))],
    },
    "concrete": {"characteristic_strength_MPa": 4 * KSI, "modulus_MPa": 3605 * KSI, "unit_weight_kN_per_m3": 0},
    "strands": {
        "proof_strength_MPa": 243 * KSI,
        "ultimate_ratio": 270 / 243,
        "modulus_MPa": 28_500 * KSI,
        "effective_stress_MPa": 165 * KSI,
        "layers": [{"area_mm2": 0.765 * INCH**2, "height_mm": 2.5 * INCH}],
    },
    "laminate": {
        "area_mm2": 0.96 * INCH**2,
        "width_mm": 24 * INCH,
        "modulus_MPa": 5360 * KSI,
        "strength_MPa": 90 * KSI,
    },
}


def lines(case, guideline="aci-440.2r", changes=None):
    return {line.clause: line for line in soffit.check(soffit.load_case(case, changes), guideline).checks}


def test_the_reinforced_beam_of_aci():
    found = lines(REINFORCED)
    assert (found["flexure"].demand, found["flexure"].capacity) == pytest.approx((399, 442.8), rel=0.01)
    assert (found["debonding"].capacity, found["bare member"].capacity) == pytest.approx((0.00877, 361.4), rel=0.01)
    assert (
        found["flexure"].passed and found["debonding"].passed and not found["shear"].passed
    )  # it has no stirrups here
    # The guide's own service stresses.
    assert (found["steel stress in service"].demand, found["sustained stress"].demand) == pytest.approx(
        (279, 38), rel=0.03
    )


def test_the_prestressed_beam_of_aci():
    found = lines(PRESTRESSED)
    assert found["flexure"].capacity == pytest.approx(423.5 * KIP_FT, rel=0.01)
    # The guide's coefficient is 0.083 in psi and inches, but is rounded to 0.41 in its metric form.
    assert found["debonding"].capacity == pytest.approx(0.01134 * 0.41 / (0.083 * 25.4**0.5), rel=0.002)


@pytest.mark.parametrize("guideline", ["fib-14", "cnr-dt-200"])
def test_a_bare_beam_has_the_design_moment_of_the_eurocode_block(guideline):
    force = 1935 * 414 / 1.15
    axis = force / (17 / 21 * 0.85 * 34.5 / 1.5 * 305)
    found = lines(REINFORCED, guideline, {"laminate": None})["flexure"]
    assert (found.demand, found.capacity) == pytest.approx(
        (1.35 * 274, force * (546 - 99 / 238 * axis) / 1e6), rel=1e-3
    )


def test_the_limits_of_cnr_by_hand():
    found, tensile = lines(REINFORCED, "CNR-DT 200", {"live_load.uniform_kN_per_m": 40}), 0.3 * 34.5 ** (2 / 3)
    assert found["debonding"].capacity == pytest.approx(np.sqrt(0.2 * np.sqrt(42.5 * tensile) / (37e3 * 2.04)) / 1.2)
    assert found["end anchorage"].capacity == pytest.approx(
        305 * np.sqrt(2 * 37e3 * 2.04 * 0.023 * np.sqrt(42.5 * tensile)) / 1200
    )


@pytest.mark.parametrize("guideline", ["aci", "fib-14", "cnr-dt-200"])
def test_a_full_wrap_adds_more_shear_strength_than_a_u_and_that_more_than_none(guideline):
    wrap = {"thickness_mm": 0.33, "modulus_MPa": 230e3, "strength_MPa": 3500}
    found = [
        lines(REINFORCED, guideline, {"wrap": s and wrap | {"scheme": s}})["shear"].capacity
        for s in (None, "u", "full")
    ]
    assert found[0] < found[1] < found[2]
    if guideline == "aci":
        assert found[2] - found[0] == pytest.approx(0.75 * 0.95 * 2 * 0.33 * 920 * 546 / 1e3)


def test_a_design_by_guideline_just_passes_and_reports_its_real_index():
    changes = {"laminate.anchored": True, "live_load.lane_shares": [0.38, 0.05]}
    result = soffit.design(soffit.load_case(TEMPLATE, changes), "section", guideline="cnr")
    sized = changes | {"laminate.area_mm2": result.area_mm2}
    assert result.status == "sized" and all(line.passed for line in result.checks)
    assert not soffit.check(
        soffit.load_case(TEMPLATE, sized | {"laminate.area_mm2": 0.99 * result.area_mm2}), "cnr"
    ).passed
    assert result.beta == soffit.assess(soffit.load_case(TEMPLATE, sized), "section").beta
    assert "Anchor" in soffit.design(soffit.load_case(TEMPLATE), "section", guideline="aci").reason


def test_corrosion_and_the_year_below_the_target_by_hand():
    ageing = {"corrosion_current_uA_per_cm2": 2, "until_year": 50, "layers": ["bars.layers.0"]}
    changes = {
        "laminate": None,
        "live_load.scale": random("normal", 70, 5),
        "target": {"beta": 3, "judged_by": "form"},
        "analysis.modes": ["flexure"],
    }
    result = soffit.assess(beam(changes | {"ageing": ageing}), "section")

    rusty = {"bars.layers.0.corrosion": "uniform"}

    def index(year):
        loss = 1 - (1 - 2 * 0.0116 * 2 * year / 16) ** 2
        return (soffit.analyse(beam(changes | {"bars.layers.0.loss": loss} | rusty), "section").load_scale - 70) / 5

    assert [age.beta for age in result.ageing] == pytest.approx([index(year) for year in range(0, 51, 5)], abs=1e-3)
    assert index(result.year_below_target) >= 3 > index(result.year_below_target + 0.11)
    assert (result.year, result.beta, result.verdict) == (50, pytest.approx(index(50), abs=1e-3), "misses")


def test_a_laminate_loses_strength_by_the_published_law():
    aged = soffit.load_case("B13", {"ageing": {"year": 50, "laminate_strength_loss": 0.03366}})
    assert soffit.analyse(aged, "section").laminate_strain == pytest.approx(0.7304 * 2686 / 165e3, rel=1e-3)


def test_a_change_of_reference_period_is_exact_when_only_the_load_is_random():
    changes = {"live_load.scale": random("gumbel", 90, 8), "live_load.reference_period_years": 1}
    yearly, fifty = (soffit.assess(beam(changes | {"target.reference_period_years": n}), "section").pf for n in (1, 50))
    assert fifty == pytest.approx(1 - (1 - yearly) ** 50, rel=1e-3)


def test_model_error_on_the_laminate_alone_leaves_the_bare_girder_its_strength():
    changes = {"laminate.area_mm2": 0, "model_uncertainty.resistance_applies_to": "laminate"}
    assert soffit.assess(soffit.load_case("B13", changes), "section").alpha["model_uncertainty.resistance"] == 0
    alpha = soffit.assess(soffit.load_case("B13", changes | {"laminate.area_mm2": 477}), "section").alpha
    assert -0.2 < alpha["model_uncertainty.resistance"] < -0.05


@pytest.mark.parametrize("guideline", ["aci", "fib-14", "cnr"])
def test_a_lap_of_ten_millimetres_carries_nothing_across(guideline):
    def in_flexure(changes):
        return next(line for line in soffit.check(beam(changes), guideline).checks if line.clause == "flexure")

    laminate = beam().as_written()["laminate"]
    laminate.pop("end_distance_mm", None)
    first, second = (laminate | {"between_m": between} for between in ([0.05, 1.505], [1.495, 2.95]))
    lapped, bare = in_flexure({"laminate": first, "other_laminates": [second]}), in_flexure({"laminate": None})
    assert lapped.capacity == pytest.approx(bare.capacity) and in_flexure({}).capacity > 1.2 * bare.capacity


def test_a_laminates_end_that_is_random_gets_a_warning():
    def warns(start):
        return "can jump" in " ".join(soffit.analyse(beam({"laminate.between_m": [start, 2.9]}), "section").warnings)

    assert warns(random("normal", 0.3, 0.05)) and not warns(0.3)

"""Details that count for less than they seem to, and what is said of them."""

import pytest
from examples import GIRDERS, HEAVY, TEMPLATE, beam

import soffit

WRAP = {"scheme": "u", "thickness_mm": 0.2, "modulus_MPa": 230e3, "strength_MPa": 3500}


def analysed(changes):
    return soffit.analyse(soffit.load_case(TEMPLATE, changes), "section")


def test_wrap_strips_that_a_crack_passes_between_carry_nothing():
    weak = {"stirrups.spacing_mm": 500}
    bare, whole = (analysed(weak | wrap).load_scales["shear"] for wrap in ({}, {"wrap": WRAP}))
    sparse = analysed(weak | {"wrap": WRAP | {"width_mm": 100, "spacing_mm": 1500}})
    assert whole > 1.1 * bare and sparse.load_scales["shear"] == pytest.approx(bare)
    assert any("1500 mm apart" in warning for warning in sparse.warnings)


def test_a_laminate_bonded_over_yielded_steel_is_warned_of():
    def warned(result):
        return [each.split(" the permanent")[0] for each in result.warnings if "before the laminate is bonded" in each]

    # The cracked section yields at 3900 * 450 * 785 N mm, which is 76.5 kN/m. Its own weight is 15 kN/m.
    for load, expected in ((60, []), (63, ["At mean values"])):
        case = soffit.load_case(HEAVY, {"permanent_loads.0.uniform_kN_per_m": load})
        assert warned(soffit.analyse(case, "section")) == expected
    assert warned(soffit.assess(soffit.load_case(HEAVY), "section")) == ["At the flexural design point"]


def test_a_scrap_stuck_on_a_laminate_changes_nothing():
    scrap = {"area_mm2": 1e-3, "width_mm": 400, "modulus_MPa": 165e3, "strength_MPa": 2700, "between_m": [5, 7]}
    assert analysed({"other_laminates": [scrap]}).load_scales == pytest.approx(analysed({}).load_scales, rel=2e-3)


def test_a_short_loss_cannot_hide_between_the_nodes_of_the_fe_model():
    """With 90 % of the bars gone under a load, statics allows their force times the depth, or the cracking moment."""
    cut = {"laminate": None, "bars.layers.0.loss": 0.9, "bars.layers.0.loss_between_m": [1.49, 1.51]}
    most = max((0.1 * 402 * 260 + 157 * 40) * 500 * 1.19, 1.1 * 3.0 * 200 * 300**2 / 6) / 1e6
    assert soffit.analyse(beam(cut | {"mesh.size_mm": 100})).moment_kNm <= 1.001 * most


def test_a_guideline_fails_a_bearing_that_lifts():
    spans = {"girder.span_m": [3, 12], "laminate": None, "bars.layers.2.area_mm2": 6000}
    uplift = [line for line in soffit.check(soffit.load_case(TEMPLATE, spans), "aci").checks if line.clause == "uplift"]
    assert [(line.passed, line.position_m) for line in uplift] == [(False, 0.0)]


def test_a_guideline_check_says_when_the_tie_fails_first():
    rusted = {f"bars.layers.{i}.{key}": v for i in (0, 1) for key, v in (("loss", 0.85), ("loss_between_m", [0, 0.4]))}
    for changes, said in (({}, False), (rusted, True)):
        warnings = soffit.check(soffit.load_case(TEMPLATE, changes), "fib-14").warnings
        assert any("leave out the tie force" in warning for warning in warnings) == said


@pytest.mark.parametrize(
    ("source", "changes", "said"),
    [
        (TEMPLATE, {"stirrups.spacing_mm": 800}, "Stirrups 800 mm apart"),
        (TEMPLATE, {"ageing": {"corrosion_current_uA_per_cm2": 1}}, "no time to act"),
        ("composite", {"wrap": WRAP}, "inside corner"),
        ("composite", {"strands.layers.0.loss_between_ft": [40, 41]}, "take up its prestress again"),
    ],
)
def test_a_doubtful_detail_is_warned_of(source, changes, said):
    for given, expected in ((changes, True), ({}, False)):
        warnings = soffit.check(soffit.load_case(source, given), "aci").warnings
        assert any(said in warning for warning in warnings) == expected


@pytest.mark.parametrize(
    ("source", "changes", "said"),
    [
        (TEMPLATE, {"bars.layers.0.between_m": [3, 9], "bars.layers.0.loss_between_m": [0, 2]}, "off the layer"),
        (GIRDERS / "fhwa-type6.toml", {"bars": None}, "no steel crosses the joints"),
    ],
)
def test_parts_that_do_not_meet_are_refused(source, changes, said):
    with pytest.raises(soffit.CaseError, match=said):
        soffit.load_case(source, changes)


def test_design_names_anchors_as_the_cure_and_they_are():
    modes = {"analysis.modes": ["flexure", "plate_end"]}
    free = soffit.design(soffit.load_case("girder", modes), "section")
    (cure,) = free.cures
    assert free.status == "not_possible" and cure.changes == {"laminate.anchored": True} and "anchor" in free.reason
    cured = soffit.assess(
        soffit.load_case("girder", modes | cure.changes | {"laminate.area_mm2": cure.area_mm2}), "section"
    )
    assert (cured.meets_target, cured.verdict) == (True, "too_close")


def test_design_thickens_a_wrap_where_shear_governs():
    weak = {"stirrups.spacing_mm": 450, "laminate.anchored": True, "wrap": WRAP | {"thickness_mm": 0.03}}
    weak["analysis.modes"] = ["flexure", "shear"]
    assert soffit.assess(soffit.load_case(TEMPLATE, weak), "section").failure_mode == "shear"
    result = soffit.design(soffit.load_case(TEMPLATE, weak), "section")
    sized = {"wrap.thickness_mm": result.wrap_thickness_mm, "laminate.area_mm2": result.area_mm2}
    assert result.status == "sized" and result.wrap_thickness_mm > 0.03
    assert 3.8 <= soffit.assess(soffit.load_case(TEMPLATE, weak | sized), "section").estimate.beta < 3.85

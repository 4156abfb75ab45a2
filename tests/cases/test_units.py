"""US units: on any key, in overrides, in errors and in what is shown."""

import csv
import re
import tomllib

import pytest
from examples import GIRDERS, beam

import soffit
from soffit.cases.inputs.units import in_us_units
from soffit.summary import summary

WF74G = GIRDERS / "wf74g.toml"


def test_each_kind_of_unit_has_its_size():
    case = soffit.load_case(WF74G, {"concrete.fracture_energy_kip_per_in": 0.0005})
    found = (
        case.girder.span_m,
        case.slab.depth_mm,
        case.stirrups.area_mm2,
        case.concrete.strength_MPa,
        case.concrete.unit_weight_kN_per_m3,
        case.permanent_loads[1].uniform_kN_per_m,
        case.permanent_loads[0].points[0].force_kN,
        case.concrete.fracture_energy_N_per_mm,
    )
    assert found == pytest.approx(
        (36.576, 203.2, 399.9992, 58.60544, 23.56312, 3.356598, 17.45482, 0.0875634), rel=1e-6
    )


def test_a_distribution_is_converted_but_not_its_cov_or_its_fractile():
    law = {"distribution": "normal", "fractile": 0.05, "value": 8, "cov": 0.1, "lower": 4}
    found = soffit.load_case(WF74G, {"concrete.strength_ksi": law}).concrete.strength_MPa
    assert (found.fractile, found.value, found.cov, found.lower) == pytest.approx((0.05, 55.158, 0.1, 27.579), rel=1e-4)


def test_an_override_replaces_its_twin_in_either_system():
    repair = GIRDERS / "wf74g-repair.toml"
    case = soffit.load_case(
        repair, {"girder.span_m": 37, "concrete.strength_MPa.mean": 60, "laminate.between_ft.1": 80}
    )
    assert (case.girder.span_m, case.concrete.strength_MPa.mean, case.concrete.strength_MPa.cov) == (37, 60, 0.11)
    assert case.laminate.between_m == pytest.approx((9.144, 24.384)) and case.units == "US"
    assert (beam({"girder.span_ft": 10}).girder.span_m, beam({"girder.span_ft": 10}).units) == (3.048, "SI")


def test_a_quantity_given_in_both_systems_is_refused():
    data = tomllib.loads(WF74G.read_text(encoding="utf-8"))
    data["slab"]["depth_mm"] = 200
    with pytest.raises(soffit.CaseError, match=r"slab\.depth_mm: it is given twice, also as depth_in"):
        soffit.load_case(data)


def test_correlations_take_either_spelling():
    pair = {"between": ["concrete.strength_ksi", "slab.strength_MPa"], "coefficient": 0.3}
    case = soffit.load_case(GIRDERS / "wf74g-repair.toml", {"correlations": [pair]})
    assert case.correlations[0].between == ("concrete.strength_MPa", "slab.strength_MPa")
    for change in (
        {"correlations.0.between": ["concrete.strength_ksi", "laminate.strength_ksi"]},
        {"correlations.0.between.1": "laminate.strength_ksi"},
    ):
        found = soffit.load_case(case.as_written(), change).correlations[0]
        assert found.between == ("concrete.strength_MPa", "laminate.strength_MPa")


def test_measurements_cannot_be_set_in_evidence_that_is_gone():
    data = tomllib.loads(soffit.new("composite"))
    data["evidence"] = [{"kind": "measurements", "quantity": "concrete.strength_ksi", "values": [5]}]
    with pytest.raises(soffit.CaseError, match="evidence"):
        soffit.load_case(data, {"evidence": None, "evidence.0.values": [6]})
    with pytest.raises(soffit.CaseError, match="has 0 entries: set it as a whole"):
        soffit.load_case(data, {"evidence": [], "evidence.0.values": [6]})


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("before", "after", "value"), [("ksi", "MPa", 34.4738), ("MPa", "ksi", 5), ("ksi", "ksi", 5)])
def test_measurements_take_the_unit_of_an_overridden_quantity(before, after, value, order):
    data = tomllib.loads(soffit.new("composite"))
    data["evidence"] = [{"kind": "measurements", "quantity": f"concrete.strength_{before}", "values": [20]}]
    changes = [("evidence.0.quantity", f"slab.strength_{after}"), ("evidence.0.values", [value])][::order]
    (table,) = soffit.load_case(data, dict(changes)).evidence
    assert table.quantity == "slab.strength_MPa" and table.values == pytest.approx([34.4738], rel=1e-5)


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("girder.span_ft", 1200, "girder.span_ft: 1200 is outside 0.656168 to 328.084"),
        ("girder.span_m", 1200, "girder.span_m: 1200 is outside 0.2 to 100"),
        ("girder.spam_ft", 3, "girder.spam_ft: unknown key: did you mean span_ft?"),
        (
            "strands.layers.0.height_in",
            90,
            "strands.layers.0.height_in: it is outside the section: keep it below 82 in",
        ),
        ("strands.layers.0.height_in", 78, "before the slab is cast: keep them in the girder, below 74 in"),
        ("strands.layers.0.height_in", None, "give either height_in or a profile"),
        ("strands.layers.2.profile.1.position_ft", 80, "strands.layers.2: its profile runs backwards"),
        ("strands.layers.2.profile.3.position_ft", 125, "it must lie on the girder, between -1.708 and 121.7 ft"),
        ("strands.layers.2.curve", "parabolic", "needs 3, 5, 7... points"),
        ("strands.layers.0.debonded_ft", 70, "strands.layers.0.debonded_ft: the sleeves from both ends meet"),
        ("girder.section", [], "a [slab] needs a girder under it"),
        ("girder.shape", "BT-72", "give either section or shape"),
        ("girder.shape", "Type IV", "'AASHTO-IV'"),
        ("slab.strength_ksi", None, "slab: give either strength_ksi or characteristic_strength_ksi"),
        ("stirrups.zones.0.length_ft", 70, "stirrups.zones: the last starts 70 ft from a support"),
        ("permanent_loads.0.points.0.position_ft", 130, "permanent_loads.0.points.0.position_ft: it must lie on"),
        ("permanent_loads.0.stage", "wet", "'girder', 'composite' or 'strengthened'"),
        ("live_load.model", "vehicle", "needs axles"),
        ("live_load.lane_shares", [0.5], "only one of girder_share, lane_shares and deck"),
        ("live_load.girder_share", {"moment": 0.6}, "live_load.girder_share.shear: this key is needed"),
    ],
)
def test_a_fault_speaks_in_the_units_of_its_key(key, value, said):
    with pytest.raises(soffit.CaseError, match=r"wf74g\.toml") as refusal:
        soffit.load_case(WF74G, {key: value})
    assert said in str(refusal.value)


def test_a_parabola_that_leaves_the_concrete_between_its_points_is_refused():
    points = [{"position_m": x, "height_mm": y} for x, y in ((0, 900), (3, 100), (20, 900))]
    with pytest.raises(soffit.CaseError, match=r"strands\.layers\.0\.profile: the parabola dips out of the soffit"):
        soffit.load_case(GIRDERS / "post-tensioned.toml", {"strands.layers.0.profile": points})


def test_text_is_converted_only_where_it_is_a_measure():
    text = "In 50 years, 3 modes: 254 mm, 1 to 3.048 m and 645.16 mm² at span_m; 25.4 mm/m."
    assert in_us_units(text) == "In 50 years, 3 modes: 10 in, 3.281 to 10 ft and 1 in² at span_ft; 25.4 mm/m."


def test_summaries_and_reports_are_in_the_files_units_and_results_in_si(tmp_path):
    result = soffit.analyse(soffit.load_case(WF74G, {"note": "It spans 36.576 m."}), "section")
    shown = summary(result)
    assert "at 96 ft" in shown.replace("24 ft", "96 ft") and "kip-ft" in shown and "It spans 36.576 m." in shown
    assert not {"kNm", "kN", "MPa", "mm"} & set(shown.replace(",", " ").replace(".", " ").split())
    report = soffit.write_report(result, tmp_path).read_text(encoding="utf-8")
    text = re.sub(r"base64,[^\"]*", "", report)  # a picture's bytes can spell anything
    assert "<b>girder.span_ft</b> 120.0" in text and "kNm" not in text
    with open(tmp_path / "stations.csv", encoding="utf-8") as file:
        assert max(float(row["position_m"]) for row in csv.DictReader(file)) == 36.576
    assert summary(soffit.analyse(soffit.load_case(tmp_path / "result.json"), "section")) == shown
    assert "ksi" in summary(soffit.check(soffit.load_case("composite"), "aci"))

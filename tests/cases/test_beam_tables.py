"""Tables of shear tests and of corroded beams."""

import numpy as np
import pytest
from typer.testing import CliRunner

import soffit
from soffit import plots
from soffit.cases.laboratory.beam_tables import read_tests
from soffit.cli import commands

BEAM = {"bw_mm": 300, "d_mm": 500, "shear_span_mm": 1500, "fc_MPa": 36, "As_mm2": 3000, "V_test_kN": 200}
WRAP = {"scheme": "W", "Ef_MPa": 230e3, "tf_mm": 0.11, "ffu_MPa": 3400, "wf_mm": 50, "sf_mm": 100, "Vf_test_kN": 100}
RUSTY = {"b_mm": 200, "h_mm": 300, "d_mm": 260, "shear_span_mm": 900, "fc_MPa": 40, "As_mm2": 400}
RUSTY |= {"fy_uncorroded_MPa": 500, "mass_loss_percent": 20, "M_test_kNm": 40}
EN = {"analysis.shear_model": "en-1992"}


@pytest.fixture
def table(tmp_path):
    def written(*rows):
        names = list({name: None for row in rows for name in row})
        lines = [names, *([str(row.get(name, "")) for name in names] for row in rows)]
        (tmp_path / "t.csv").write_text("\n".join(map(",".join, lines)), encoding="utf-8")
        return tmp_path / "t.csv"

    return written


def test_a_beam_without_stirrups(table):
    result = soffit.validate(table(BEAM), "section")
    # V (1 + 1500 εx) = 290.5 kN, with εx = V (M / V z + 1) / 1.2e9: M / V is 1500 mm at the load, 1000 at d from it.
    row = result.rows[0]
    assert (row.predicted_kN, 200 / row.control_ratio) == pytest.approx((156.99, 171.72), rel=1e-3)
    assert (result.quantity, result.shear_model, row.test_kNm, row.ratio) == ("shear", "mc2010", None, result.mean)
    assert "The aggregate is 16 mm (1 of 1 rows)." in result.assumptions
    assert soffit.validate(table(BEAM), "section", overrides=EN).mean == pytest.approx(200 / 183.36, rel=1e-3)


def test_stirrups_in_each_spelling_and_corroded(table):
    percent, stress = {"rho_w_percent": 0.25, "fyw_MPa": 400}, {"rho_w_fyw_MPa": 1.0, "s_mm": 150}
    other, rusty = {"stirrup_ratio_pct": 0.25, "stirrup_fy_MPa": 400}, percent | {"loss_stirrups_percent": 20}
    result = soffit.validate(table(*(BEAM | own for own in (percent, stress, other, rusty))), "section", overrides=EN)
    # 300 N/mm × 450 mm × 2.5; corroded, on 0.8 of the area and 0.9 of the strength.
    assert [row.predicted_kN for row in result.rows] == pytest.approx([337.5, 337.5, 337.5, 243.0])
    assert {name: own.count for name, own in result.by_loss.items()} == {"none": 3, "above 10 %": 1}


def test_a_load_very_near_the_support_counts_a_quarter(table):
    result = soffit.validate(table(BEAM | {"shear_span_mm": 200}), "section", overrides=EN)
    assert (result.rows[0].predicted_kN, result.rows[0].control_ratio) == (pytest.approx(4 * 183.36, rel=1e-3), None)


def test_a_wrap_is_compared_on_its_own_part_too(table):
    by_ratio, sheet = {"wf_mm": 1, "sf_mm": 2}, {"wf_mm": 1, "sf_mm": 1.414, "fibre_angle_deg": 45}
    result = soffit.validate(table(*(BEAM | WRAP | own for own in ({}, by_ratio, sheet, {"scheme": "X"}))), "section")
    # Half of 3400 MPa on 0.11 mm²/mm, over 450 mm.
    assert [100 / row.wrap_ratio for row in result.rows[:3]] == pytest.approx([84.15, 84.15, 168.3], rel=1e-3)
    assert (result.wrap.count, result.failed) == (3, 1) and "scheme must be" in result.rows[3].message


def test_a_corroded_beam_loses_area_and_strength(table):
    rows = RUSTY, RUSTY | {"mass_loss_percent": 0}, RUSTY | {"mass_loss_percent": "-"}
    result = soffit.validate(table(*rows), "section", overrides={"bars.ultimate_ratio": 1})
    # 144 and 200 kN, about 0.514 T / (b fc) below the top.
    assert [row.predicted_kNm for row in result.rows[:2]] == pytest.approx([36.11, 49.43], rel=3e-3)
    assert result.quantity == "moment" and "must be given: 0 for a control" in result.rows[2].message


def test_no_result_of_a_test_is_an_input(table):
    laminate = {"span_mm": 2400, "fy_MPa": 500, "tf_mm": 0.2, "bf_mm": 100, "Ef_GPa": 230, "ffu_MPa": 3400}
    for row, results in (
        (RUSTY | laminate | {"failure_mode": "IC"}, {"failure_mode": "FR", "M_test_kNm": 80}),
        (BEAM | WRAP, {"V_test_kN": 400, "Vf_test_kN": 10}),
    ):
        (first, second), _ = read_tests(str(table(row | {"id": "A"}, row | results | {"id": "A"})), {}, {}, None)
        assert first.case and first.case == second.case and first.test != second.test


def test_a_loss_that_is_not_modelled_is_not_dropped_in_silence(table):
    assert "loss of mass was not used" in soffit.validate(table(BEAM | {"mass_loss_percent": 9}), "section").warnings[0]


@pytest.mark.parametrize("row", [BEAM, BEAM | WRAP, RUSTY])
def test_rows_without_a_series_are_named_in_every_kind_of_table(table, row):
    _, notes = read_tests(table(row | {"series": "a"}, row, row), {}, {}, None)
    assert "2 rows, from line 3 on, have no series" in " ".join(notes)


def test_a_shear_table_is_told_by_a_renamed_column_and_names_what_it_lacks(table):
    renamed = {("Failure load" if name == "V_test_kN" else name): value for name, value in BEAM.items()}
    assert soffit.validate(table(renamed), "section", columns={"V_test_kN": "Failure load"}).quantity == "shear"
    with pytest.raises(soffit.CaseError, match="bw_mm: no such column"):
        soffit.validate(table({name: value for name, value in BEAM.items() if name != "bw_mm"}), "section")


def test_the_summary_and_the_plot_speak_of_shear(table):
    path = table(BEAM, BEAM | {"fc_MPa": 30})
    printed = CliRunner().invoke(commands, ["validate", str(path), "--model", "section"]).stdout
    assert "Test shear, kN" in printed and "shear = {" in printed and "kNm" not in printed
    assert plots.scatter(soffit.validate(path, "section")).axes[0].get_ylabel() == "Test shear, kN"


def test_the_fe_peak_is_its_own_and_its_stirrups_yield(table):
    small = {"bw_mm": 150, "d_mm": 250, "shear_span_mm": 625, "fc_MPa": 35, "As_mm2": 1400, "V_test_kN": 150}
    rows = [small | WRAP | {"rho_w_percent": 0.3, "fyw_MPa": strength} for strength in (100, 900)]
    result = soffit.validate(table(*rows), "fe", overrides={"mesh.size_mm": 50} | EN, jobs=1)
    weak, strong = (row.predicted_kN for row in result.rows)
    assert 1.1 * weak < strong and result.shear_model is None
    assert "has no wrap" in result.warnings[0] and result.uncertainty is None


def test_the_default_shear_model_is_safe_for_deep_members_without_stirrups(shared):
    path = shared / "experiments" / "shear_no_stirrups.csv"
    default, eurocode = (soffit.validate(path, "section", overrides=changes) for changes in ({}, EN))
    deep = np.array([row.case.girder.section[0].depth_mm >= 660 for row in default.rows])
    assert (default.count, default.failed, deep.sum()) == (259, 0, 18)
    assert np.mean([row.ratio for row in default.rows], where=deep) >= 0.95 and default.cov <= 0.179
    assert (eurocode.mean, eurocode.cov) == pytest.approx((eurocode.baseline.mean, eurocode.baseline.cov), abs=1e-3)


def test_corroded_beams_are_predicted_as_their_controls_are(shared):
    by_loss = soffit.validate(shared / "experiments" / "corroded_flexure.csv", "section").by_loss
    assert [own.count for own in by_loss.values()] == [78, 193, 111]
    assert by_loss["above 10 %"].mean == pytest.approx(by_loss["none"].mean, rel=0.08)

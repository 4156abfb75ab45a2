"""Tables with units, notes, merged cells, formulas and several sheets read as the clean table does."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import soffit
from soffit.cases.laboratory.beam_tables import read_tests
from soffit.cases.laboratory.coupon_table import read_coupons
from soffit.cli import commands

FILES = Path(__file__).parent / "files"
BEAMS = pd.read_csv(io.StringIO(soffit.new("example-beams")), comment="#")
STRENGTHS = [2710, 2655, 2790, 2602, 2748, 2695]
COUPONS = [["id", "strength"], *([f"C{i}", value] for i, value in enumerate(STRENGTHS))]


def rows_of(table):
    return [list(table.columns), *table.to_numpy().tolist()]


def as_csv(folder, rows):
    (folder / "t.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    return folder / "t.csv"


def as_workbook(folder, rows, change=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(folder / "t.xlsx")
    return folder / "t.xlsx"


def beams(source, columns=None, units=None, sheet=None):
    specimens, notes = read_tests(source, columns or {}, units or {}, None, sheet)
    cases = pd.json_normalize([specimen.case for specimen in specimens])
    steel = [layer["area_mm2"] for layers in cases["bars.layers"] for layer in layers]
    return [*cases.select_dtypes("number").to_numpy().ravel(), *steel, *(s.test for s in specimens)], " ".join(notes)


def coupons(source, sheet=None):
    table = read_coupons(source, [], {}, None, sheet)
    return {own.name: own.values[own.values > 0].tolist() for own in table.results.values()}, " ".join(table.notes)


CLEAN = pytest.approx(beams("example-beams")[0])
SIZES = {
    "mm": ("in", 25.4),
    "mm2": ("cm²", 100),
    "MPa": ("ksi", 6.894757),
    "GPa": ("N/mm^2", 1e-3),
    "kNm": ("kip·ft", 1.355818),
}


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=20)
@given(
    st.sampled_from(["row", "cells", "name", "suffix"]),
    st.sampled_from([as_csv, as_workbook]),
    st.permutations(list(BEAMS)),
)
def test_units_are_converted_wherever_they_stand(tmp_path, place, save, order):
    columns = []
    for name in order:
        symbol, _, ours = name.rpartition("_")
        if ours not in SIZES:
            columns.append([name, *[""] * (place == "row"), *BEAMS[name]])
            continue
        unit, size = SIZES[ours]
        head = {
            "row": [symbol, f"[{unit}]"],
            "cells": [symbol],
            "name": [f"{symbol} ({unit})"],
            "suffix": [f"{symbol}_{unit}"],
        }
        columns.append([*head[place], *(f"{v / size} {unit}" if place == "cells" else v / size for v in BEAMS[name])])
    assert beams(save(tmp_path, list(zip(*columns, strict=True))))[0] == CLEAN


@pytest.mark.parametrize("name", ["M test k Nm", "M_test_kN_m", "Moment kN m", "Moment k Nm"])
def test_a_unit_in_two_words_is_one_unit(name):
    assert beams(BEAMS.rename(columns={"M_test_kNm": name}), {"M_test_kNm": name})[0] == CLEAN


@pytest.mark.parametrize("name", ["f", "f (MPa)"])
def test_cells_in_different_units_come_to_one(name):
    cells = ["2.71 GPa", *(f"{value}MPa" for value in STRENGTHS[1:])]
    assert coupons({name: cells})[0][name] == pytest.approx(STRENGTHS)


def test_units_that_contradict_each_other_are_refused(tmp_path):
    names, *rows = rows_of(BEAMS)
    path = as_csv(tmp_path, [names, ["ksi" if name == "fc_MPa" else "" for name in names], *rows])
    with pytest.raises(soffit.CaseError, match="fc_MPa: its name says MPa, but the row of units ksi"):
        beams(path)
    with pytest.raises(soffit.CaseError, match="kN, cannot be converted to kNm"):
        beams(BEAMS.rename(columns={"M_test_kNm": "P (kN)"}), {"M_test_kNm": "P (kN)"})


def test_a_prime_makes_another_column():
    primed = BEAMS.rename(columns={"fc_MPa": "f′c (MPa)"}).assign(**{"As'_mm2": 57, "d′_mm": 30})
    values, said = beams(primed)
    assert values == CLEAN and '--column "As_top_mm2=As\'_mm2"' in said
    assert beams(primed, {"As_top_mm2": "As’_mm2"})[0] == beams(BEAMS.assign(As_top_mm2=57))[0]
    with pytest.raises(soffit.CaseError, match="As_mm2: no such column"):
        beams(primed.drop(columns="As_mm2"))
    names = ["E", "E'", "E*", "E+", "E-", "e"]
    assert list(coupons(dict.fromkeys(names, STRENGTHS))[0]) == names


def test_a_row_of_units_and_an_unwanted_column():
    found = soffit.fit(FILES / "fit-units-row" / "coupons.csv").columns
    assert [(own.count, round(own.mean, 1), own.unit) for own in found.values()] == [
        (6, 2700, "MPa"),
        (6, 163.8, "GPa"),
    ]
    path = FILES / "fit-unwanted-column" / "coupons.csv"
    assert list((result := soffit.fit(path)).columns) == ["strength_MPa"] and "0.55-0.6" in result.warnings[0]
    done = CliRunner().invoke(commands, ["fit", str(path), "--column", "Strength"])
    assert "mean 2700 MPa" in done.stdout and "fibre_share" not in done.stdout
    with pytest.raises(soffit.CaseError, match=r"line 4, fibre_share: '0\.55-0\.6' is no number"):
        soffit.fit(path, columns=["strength_MPa", "fibre_share"])


def test_merged_series_are_the_filled_ones():
    merged, filled = (
        read_tests(FILES / "sheet-merged-series" / f"{n}.xlsx", {}, {}, None) for n in ("merged", "filled")
    )
    assert merged == filled and len({specimen.series for specimen in merged[0]}) == 6


def test_series_that_were_merged_before_they_were_saved_as_csv_are_named():
    assert "4 rows, from line 3 on, have no series" in beams(BEAMS.assign(series=["a", "", "b", ""] * 2))[1]


def test_two_columns_merged_in_every_row_are_one(tmp_path):
    def merge(book):
        for line in range(1, 8):
            book.active.merge_cells(f"B{line}:C{line}")

    assert coupons(as_workbook(tmp_path, COUPONS, merge))[0] == {"strength": STRENGTHS}


def test_a_mean_without_a_label_is_no_coupon(tmp_path):
    found, said = coupons(as_workbook(tmp_path, [*COUPONS, [None, "=AVERAGE(B2:B7)"], ["Mean - 3 SD", 2500]]))
    assert found == {"strength": STRENGTHS} and "summaries, not results: line 8" in said


def test_merged_titles_names_and_results(tmp_path):
    def merge(book):
        for cells in ("A1:C1", "A2:A4", "B2:C2", "C5:C6"):
            book.active.merge_cells(cells)

    head = [["Tensile tests"], ["id", "Results"], [None, "strength", "t"], [None, "MPa", "mm"]]
    found, said = coupons(as_workbook(tmp_path, [*head, *([*row, 1 + i] for i, row in enumerate(COUPONS[1:]))], merge))
    assert found == {"strength": STRENGTHS, "t": [1, 3, 4, 5, 6]} and "merged cell of t counts as one" in said


@pytest.mark.parametrize("save", [as_csv, as_workbook])
def test_notes_beside_above_and_under_a_table(tmp_path, save):
    rows = [["Operator", "Ann"], *map(list, COUPONS), ["", "", "", "Checked"], ["All were cut from one strip."]]
    rows[2] += ["", "see", "the", "report"]
    rows[3] += ["grip slipped"]
    rows[4] += ["", "Mean", 2700]
    found, said = coupons(save(tmp_path, rows))
    assert found == {"strength": STRENGTHS} and "line 3, line 4, line 5, line 9" in said and "line 10 (All were" in said
    assert len(read_tests(FILES / "sheet-notes-beside" / "beams.xlsx", {}, {}, None)[0]) == 6


def test_a_formula_counts_by_its_stored_value_and_is_named_without_one(tmp_path):
    path = as_workbook(tmp_path, [*COUPONS[:-1], ["C5", "=2000+695"]])
    with pytest.raises(soffit.CaseError, match="line 7, strength: it is a formula without a stored value"):
        coupons(path)
    with zipfile.ZipFile(path) as written, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as calculated:
        for name in written.namelist():
            calculated.writestr(
                name, written.read(name).replace(b"<v />", b"<v></v>").replace(b"<v></v>", b"<v>2695</v>")
            )
    assert coupons(tmp_path / "saved.xlsx")[0] == {"strength": STRENGTHS}
    with pytest.raises(soffit.CaseError, match="line 2, series: it is a formula"):
        beams(as_workbook(tmp_path, rows_of(BEAMS.assign(series="=A1"))))


def test_a_hidden_sheet_is_passed_over_and_one_of_several_must_be_named(tmp_path):
    def add_old(book, state="hidden"):
        old = book.create_sheet("Old", 0)
        for row in [COUPONS[0], *([name, value - 1] for name, value in COUPONS[1:])]:
            old.append(row)
        old.sheet_state, book.active = state, 1
        book.create_sheet("Notes").append(["Only words"])

    found, said = coupons(as_workbook(tmp_path, COUPONS, add_old))
    assert found == {"strength": STRENGTHS} and "Sheet was read, and not Notes, Old (hidden)" in said
    path = as_workbook(tmp_path, COUPONS, lambda book: add_old(book, "visible"))
    with pytest.raises(soffit.CaseError, match=r"several sheets .* Old, Sheet\. Name one with --sheet"):
        coupons(path)
    assert coupons(path, "old")[0] == {"strength": [value - 1 for value in STRENGTHS]}


def test_labelled_columns_serve_as_a_table():
    assert beams(BEAMS[BEAMS.columns[::-1]])[0] == beams(BEAMS.to_dict("records"))[0] == CLEAN
    shuffled = {name: column[:: 1 if name < "f" else -1] for name, column in BEAMS.items()}
    assert sorted(beams(shuffled)[0]) == pytest.approx(sorted(CLEAN.expected))
    assert soffit.fit({"f": STRENGTHS}, factors=pd.Series({"f": 0.5})).columns["f"].design_mean == 1350


def test_labelled_data_serve_in_a_case():
    layers, strength = [{"height_mm": 50, "area_mm2": 900}], {"std": 4, "mean": 38, "distribution": "normal"}
    labelled = {"bars.layers": pd.DataFrame(layers), "concrete.strength_MPa": pd.Series(strength)}
    plain = {"bars.layers": layers, "concrete.strength_MPa": strength}
    assert soffit.load_case("girder", labelled).as_written() == soffit.load_case("girder", plain).as_written()


def test_commas_in_names_and_numbers_do_not_split_a_file_with_semicolons(tmp_path):
    found, _ = coupons(as_csv(tmp_path, [["f, MPa;t, mm"], *([f"{value},5;1,{value}"] for value in STRENGTHS)]))
    assert found["f, MPa"] == [value + 0.5 for value in STRENGTHS]

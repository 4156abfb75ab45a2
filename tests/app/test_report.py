"""Reports: what they hold, that a browser shows them, and that users' text and files are safe."""

import csv
import html
import json
import math
import os
import re
import shutil
import subprocess
import unicodedata
from datetime import date

import numpy as np
import pytest
from examples import QUICK_ASSESSMENT, beam
from pypdf import PdfReader

import soffit
from soffit import comparison
from soffit.cases.workflows.results import Layout
from soffit.strips_drawing import strip_edges
from soffit.title_block import checksum

HOSTILE = '=1+1<script>document.title="run"</script>$\\frac$'


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    result = soffit.assess(beam(QUICK_ASSESSMENT | {"name": HOSTILE, "note": HOSTILE}), verify=3, jobs=1)
    return result, soffit.write_report(result, tmp_path_factory.mktemp("report"))


def test_an_assessment_leads_with_its_verdict_and_has_every_picture(report):
    result, path = report
    text = path.read_text(encoding="utf-8")
    assert text.index(f"index {result.estimate.beta:.2f}, which") < text.index("<table")
    for name in ("girder", "sensitivities", "load_deflection", "cracks", "laminate", "fit", "verification"):
        assert f'id="{name}-picture"' in text
    assert "http" not in text.replace("http-equiv", "").split("base64")[0] and "<script" not in text
    assert json.loads((path.parent / "result.json").read_text(encoding="utf-8")) == result.to_dict()
    with open(path.parent / "indices.csv", encoding="utf-8") as file:
        assert float(list(csv.DictReader(file))[1]["Index"]) == result.beta
    assert soffit.load_case(path.parent / "result.json").as_written() == result.inputs
    assert result.verification.runs == 3 and (path.parent / "verification.png").read_bytes().startswith(b"\x89PNG")
    assert "<table" in result._repr_html_() and "<script" not in result._repr_html_()


def chromium(page, folder):
    """The page as the browser holds it, and as it prints it."""
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-sync", "--disable-component-update", "--no-pdf-header-footer", "--dump-dom"]
    flags += [f"--user-data-dir={folder}", f"--print-to-pdf={folder / 'r.pdf'}"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    shown = subprocess.run([browser, *flags, page.as_uri()], capture_output=True, text=True, timeout=120).stdout
    return shown, PdfReader(folder / "r.pdf").pages


def test_chromium_shows_and_prints_it(report, tmp_path):
    shown, _ = chromium(report[1], tmp_path)
    assert f"<h1>Assessment: {html.escape(HOSTILE, quote=False)}</h1>" in shown and "<title>run" not in shown
    assert (tmp_path / "r.pdf").read_bytes().count(b"/Subtype /Image") >= 7


@pytest.fixture(scope="module")
def composite(tmp_path_factory):
    """A prestressed girder in US units."""
    title = {"project": HOSTILE, "structure": "Span 2", "prepared_by": "AB", "checked_by": "CD", "revision": 3}
    result = soffit.assess(soffit.load_case("composite", {"report": title}), "section")
    return result, soffit.write_report(result, tmp_path_factory.mktemp("composite")).read_text(encoding="utf-8")


def read(page):
    """What a reader sees of it, before the echo of the input."""
    return html.unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", page.split("What reproduces")[0], flags=re.DOTALL))


@pytest.mark.parametrize(("paper", "width_mm"), [("A4", 210), ("Letter", 215.9)])
def test_it_prints_with_page_numbers_and_no_table_cut(composite, paper, width_mm, tmp_path):
    """A script measures the tables at the printed width. Down the page, each row must come out on one sheet."""
    script = "document.title = Math.max(...[...document.querySelectorAll('table')].map(t => t.offsetWidth))"
    page = re.sub(r"<meta http-equiv[^>]*>", "", composite[1]).replace("@media print", "@media all")
    page += f"<style>@page {{ size: {paper} }} body {{ width: {width_mm - 32}mm }}</style><script>{script}</script>"
    (tmp_path / "p.html").write_text(page, encoding="utf-8")
    shown, pages = chromium(tmp_path / "p.html", tmp_path)
    assert 400 < int(re.search(r"<title>(\d+)<", shown)[1]) <= (width_mm - 32) / 25.4 * 96 + 1
    assert float(pages[0].mediabox.width) / 72 * 25.4 == pytest.approx(width_mm, abs=0.5)

    def squeezed(text):
        return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))

    sheets = [squeezed(each.extract_text()) for each in pages]
    assert all(f"Page{number}of{len(sheets)}" in text for number, text in enumerate(sheets, 1))
    rows = [squeezed(read(row)) for row in re.findall(r"<tr>.*?</tr>", composite[1], re.DOTALL)]
    assert len(rows) > 200 and [row for row in rows if not any(row in text for text in sheets)] == []


def test_the_title_block_comes_first_and_its_checksum_follows_the_calculation(composite):
    result, text = composite[0], read(composite[1])
    order = [HOSTILE, "Span 2", "AB", "CD", date.today().isoformat(), soffit.__version__, checksum(result), " governs."]
    assert [text.index(each) for each in order] == sorted(text.index(each) for each in order)
    assert "<script" not in composite[1] and result.inputs["report"]["revision"] == "3"
    changes = ({}, {"report.checked_by": "EF"}, {"bars.layers.0.area_mm2": 403})
    plain, signed, other = (checksum(soffit.analyse(beam(each), "section")) for each in changes)
    assert plain == signed != other


def test_a_client_reads_no_keys_and_no_other_units(composite):
    text = read(composite[1])
    assert not re.findall(r"\b[a-z_]+\.(?:[a-z_]{3,}|\d)\S*|memory|\d (?:kNm?|MPa|mm)\b", text.replace(HOSTILE, ""))
    for said in ("Overlay uniform load, kip/ft", "Not checked", "Outside the tested range", "unconfirmed"):
        assert said in text
    assert all(f'id="{name}-picture"' in composite[1] for name in ("girder", "sections", "envelopes"))


def test_the_bare_girder_stands_beside_the_strengthened_one(composite):
    bare = soffit.assess(soffit.load_case("composite", {"laminate": None}), "section")
    text, strengthened = " ".join(read(composite[1]).split()), composite[0]
    assert f"FORM index in flexure {bare.betas['flexure']:.2f} {strengthened.betas['flexure']:.2f}" in text
    # The report's bare girder keeps the laminate's idle variables, so it draws other samples.
    (shown,) = re.findall(rf"Reliability index (\d\.\d\d) {strengthened.judged_beta:.2f}", text)
    assert float(shown) == pytest.approx(bare.judged_beta, abs=2 * bare.numerical_error)
    assert shown == f"{soffit.assess(comparison.bare(soffit.load_case('composite')), 'section').judged_beta:.2f}"


def test_the_printed_numbers_give_the_printed_results(composite):
    """With their units, as a checker would put them into a calculator."""
    sizes = {"kip-ft": 12, "kip/in": 1, "kip": 1, "ksi": 1, "in²": 1, "in": 1}
    functions = {"sqrt": math.sqrt, "clip": np.clip, "tan": lambda angle: math.tan(math.radians(angle))}

    def value(text):
        text = re.sub(rf"([\d.]+)\s({'|'.join(sizes)})", lambda found: f"({found[1]} * {sizes[found[2]]})", text)
        return eval(text.translate(str.maketrans({"×": "*", "−": "-", "²": "**2", "^": "**"})), functions)

    lines = re.findall(r'\n= ([^<†]*)</td><td class="text">([^<]*)<', composite[1])
    assert len(lines) > 40
    for numbers, result in lines:
        assert value(numbers) == pytest.approx(value(result), rel=4e-3, abs=1e-3 * (result == "0")), numbers


def test_the_strips_are_drawn_within_the_face_with_their_gaps():
    layout = Layout(strips=3, strip_width_mm=120, strip_thickness_mm=1.2, layers=1, area_mm2=432)
    assert strip_edges(layout, 440, 5, 15).ravel() == pytest.approx([25, 145, 160, 280, 295, 415])


def test_a_check_shows_the_workings_of_every_clause(tmp_path):
    result = soffit.check(soffit.load_case("girder"), "cnr")
    page = soffit.write_report(result, tmp_path).read_text(encoding="utf-8")
    for line in result.checks:
        assert f"E / R = {line.utilisation:.3f}" in page.split(f"Workings: {line.clause}<")[1].split("<h2>")[0]
    assert "checked against Trentin" in page and "memory" not in read(page) and (tmp_path / "stations.csv").is_file()


def test_users_text_stays_text_in_tables_and_plots(tmp_path):
    with open(tmp_path / "t.csv", "w", newline="") as file:
        csv.writer(file).writerows([[HOSTILE, "-b"], *([10 + k % 7, 3 + k % 4] for k in range(12))])
    result = soffit.fit(tmp_path / "t.csv")
    soffit.write_report(result, tmp_path)
    with open(tmp_path / "correlations.csv", encoding="utf-8") as file:
        assert list(csv.reader(file))[1][:2] == [f"'{HOSTILE}", "'-b"]
    assert soffit.figures(result)["probability-1"].axes[0].get_xlabel() == HOSTILE


def test_only_our_own_unchanged_files_are_replaced(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    assert soffit.write_report(soffit.analyse(beam(), "section"), tmp_path).name == "report-2.html"
    (tmp_path / "events.csv").write_text("edited")
    soffit.write_report(soffit.check(beam(), "aci"), tmp_path)
    kept = {"report.html", "events.csv", "report-2.html", "result.json", "checks.csv", ".soffit-files.json"}
    names = {path.name for path in tmp_path.iterdir()}
    assert kept <= names and not names & {"capacity.csv", "events-2.csv"}
    assert [(tmp_path / name).read_text() for name in ("report.html", "events.csv")] == ["mine", "edited"]


@pytest.mark.parametrize(
    ("make", "picture"),
    [
        (
            lambda: soffit.design(soffit.load_case("B13", {"target.beta": 4}), "section"),
            "strips",
        ),
        (lambda: soffit.calibrate({"base": "B13"}, jobs=1), "factors"),
        (lambda: soffit.validate("example-beams", "section"), "scatter"),
        (
            lambda: soffit.assess(soffit.load_case("B13", {"ageing": {"until_year": 9}, "laminate": None}), "section"),
            "ageing",
        ),
    ],
)
def test_other_results_have_their_own_pictures(tmp_path, make, picture):
    assert f'id="{picture}-picture"' in soffit.write_report(make(), tmp_path).read_text(encoding="utf-8")


def test_a_point_load_has_two_rows_of_shears_and_one_of_moments(tmp_path):
    result = soffit.analyse(beam(), "section")
    soffit.write_report(result, tmp_path)

    def repeated(name):
        with open(tmp_path / f"{name}.csv", encoding="utf-8") as file:
            places = [float(row["At, m"]) for row in csv.DictReader(file)]
        return {x for x in places if places.count(x) > 1}

    loads = {point["position_m"] for point in result.inputs["live_load"]["points"]}
    assert loads <= repeated("shears") and not loads & repeated("moments")

"""Ratings by reliability and by proof load, against closed forms and quadrature; and tables of many girders."""

import csv
import json
import math
from datetime import date

import numpy as np
import pytest
from examples import GIRDERS, QUICK_ASSESSMENT, beam
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special
from typer.testing import CliRunner

import soffit
from soffit.cases.rating import request
from soffit.cases.rating.search import NEAR_ENOUGH, greatest
from soffit.cli import commands
from soffit.summary import summary

TARGET, Z = 3.5, np.linspace(-8.0, 8.0, 4001)


def lognormal(median, sigma):
    mean = median * math.exp(0.5 * sigma**2)
    return {"distribution": "lognormal", "mean": mean, "cov": math.sqrt(math.expm1(sigma**2))}


def weightless(changes=None):
    """It carries θ times what it does at mean values, and θ and the load are lognormal."""
    base = {
        "girder": {"span_m": 8, "overhang_m": 0.3, "section": [{"width_mm": 350, "depth_mm": 800}]},
        "concrete": {"strength_MPa": 35, "unit_weight_kN_per_m3": 0},
        "bars": {"yield_strength_MPa": 500, "anchored": True, "layers": [{"area_mm2": 2000, "height_mm": 60}]},
        "stirrups": {"area_mm2": 100, "spacing_mm": 300, "yield_strength_MPa": 500},
        "live_load": {"model": "uniform", "uniform_kN_per_m": 50, "scale": lognormal(1.0, 0.15)},
        "model_uncertainty": {"flexure": lognormal(1.0, 0.15)},
        "analysis": {"modes": ["flexure"]},
        "target": {"beta": TARGET, "reference_period_years": 50},
    }
    return soffit.load_case(base, changes)


def carried(case, mode="flexure"):
    return soffit.analyse(case, "section").load_scales[mode]


def index_given(capacity, multiple, survived):
    """By quadrature over θ, where `survived` gives the chance that each capacity carried its past loads."""
    capacities = capacity * np.exp(0.15 * Z)
    weights = np.exp(-0.5 * Z**2) * survived(capacities)
    return -special.ndtri(weights @ special.ndtr(np.log(multiple / capacities) / 0.15) / weights.sum())


@given(st.floats(0.01, 100.0), st.floats(0.5, 12.0), st.floats(0.01, 100.0), st.sampled_from([0.0, 0.01]))
def test_the_search_ends_just_on_the_safe_side(root, slope, start, noise):
    def surplus(x):
        return float(np.clip(slope * math.log(root / x) + noise * math.sin(1e4 * x), -8.0, 8.0))

    found = greatest(surplus, start, 2.5, (1e-3, 1e6))
    assert surplus(found) >= 0.0 and abs(math.log(found / root)) <= (NEAR_ENOUGH + noise) / slope + 1e-3
    assert greatest(lambda x: -1.0, start, slope, (1e-3, 1e6)) is None


def test_two_modes_alone_and_together():
    case = weightless({"analysis.modes": ["flexure", "shear"], "model_uncertainty.shear": lognormal(1.1, 0.25)})
    result, flexure, shear = soffit.rate(case, "section"), carried(case), 1.1 * carried(case, "shear")
    alone = {
        "flexure": flexure * math.exp(-TARGET * math.hypot(0.15, 0.15)),
        "shear": shear * math.exp(-TARGET * math.hypot(0.15, 0.25)),
    }

    def together(multiple):
        load = multiple * np.exp(0.15 * Z)
        holds = special.ndtr(np.log(flexure / load) / 0.15) * special.ndtr(np.log(shear / load) / 0.25)
        return -special.ndtri(np.average(1.0 - holds, weights=np.exp(-0.5 * Z**2)))

    assert result.ratings == pytest.approx(alone, rel=0.015) and result.mode == min(alone, key=alone.get)
    assert together(result.rating_factor) == pytest.approx(TARGET, abs=0.035)
    assert result.rating_factor < 0.985 * min(alone.values())
    assert result.present_beta == pytest.approx(together(1.0), abs=0.035)
    assert result.assessment.meets_target and result.stations and "flexure" in summary(result)


def test_a_girder_rates_at_least_one_just_if_it_meets_its_target():
    present = soffit.assess(weightless(), "section").judged_beta
    for change in (-0.001, 0.001):
        assert (soffit.rate(weightless({"target.beta": present + change}), "section").rating_factor >= 1) == (
            change < 0
        )


def test_a_target_that_is_judged_by_form():
    case = weightless({"target.judged_by": "form"})
    exact = carried(case) * math.exp(-TARGET * math.hypot(0.15, 0.15))
    assert exact * 0.997 < soffit.rate(case, "section").rating_factor <= exact * 1.0001


def test_years_survived_count_under_the_traffic_as_it_was():
    """Multiplying the past traffic too would prove far more."""
    case = weightless({"live_load.uniform_kN_per_m": 80, "evidence": [{"kind": "survived", "years": 50}]})
    capacity, factor = carried(case), soffit.rate(case, "section").rating_factor
    assert index_given(capacity, factor, lambda r: special.ndtr(np.log(r) / 0.15)) == pytest.approx(TARGET, abs=0.035)
    assert index_given(capacity, factor, np.ones_like) < TARGET - 0.1


def test_a_vehicle_takes_the_place_of_the_live_load_but_not_of_the_proof_load():
    case = weightless({"evidence": [{"kind": "proof_load", "scale": 1.7}]})
    lorry = {"axles": [{"position_m": 0, "force_kN": 100}], "impact": 0.0, "scale": lognormal(1.0, 0.15)}
    result = soffit.rate(case, "section", vehicle=lorry)
    # Its moment of 200 kNm is half that of the case's load.
    beta = index_given(carried(case), 0.5 * result.rating_factor, lambda r: r > 1.7)
    assert beta == pytest.approx(TARGET, abs=0.035)
    assert result.inputs["live_load"]["model"] == "vehicle"


def test_a_girder_that_its_own_weight_endangers_rates_zero():
    result = soffit.rate(weightless({"dead_load.uniform_kN_per_m": 70}), "section")
    assert (result.rating_factor, result.ratings) == (0.0, {"flexure": 0.0})
    assert "Even with no live load" in result.warnings[0] and result.rated_beta < TARGET


def test_the_index_beside_a_factor_rating():
    case = weightless()
    result = soffit.rate(case, method="lrfr")
    for beta, factor in ((result.rated_beta, result.rating_factor), (result.operating_beta, result.operating_factor)):
        assert beta == pytest.approx(math.log(carried(case) / factor) / math.hypot(0.15, 0.15), abs=0.04)


def test_the_least_proof_load_and_its_risk():
    case = weightless()
    result, capacity = soffit.rate(case, "section", method="proof-load"), carried(case)
    exact = optimize.brentq(lambda s: index_given(capacity, 1.0, lambda r: r > s) - TARGET, 0.5, 3.0)
    assert (result.status, result.proof_scale) == ("needed", pytest.approx(exact, rel=0.012))
    assert result.pf_during_test == pytest.approx(special.ndtr(math.log(result.proof_scale / capacity) / 0.15), rel=0.1)
    assert not result.is_brittle and not any("brittle" in note for note in result.warnings)
    assert "The chance of breaking it is" in summary(result)
    strong = soffit.rate(weightless({"live_load.uniform_kN_per_m": 20}), "section", method="proof-load")
    assert (strong.status, strong.proof_scale, strong.pf_during_test) == ("not_needed", 0.0, 0.0)
    weak = soffit.rate(weightless({"live_load.uniform_kN_per_m": 140}), "section", method="proof-load")
    assert (weak.status, weak.proof_scale) == ("not_possible", None)
    assert "needs no proof load" in summary(strong) and "NO PROOF LOAD" in summary(weak)


def test_a_load_that_is_known_exactly_is_proven_by_itself():
    """Once it is carried nothing can fail, so sampling sees no failure and the index is only a bound."""
    case = weightless({"live_load.scale": 1.0, "live_load.uniform_kN_per_m": 85, "target.beta": 4.3})
    result = soffit.rate(case, "section", method="proof-load")
    assert (result.status, result.proof_scale) == ("needed", pytest.approx(1.0, abs=0.01))
    assert result.pf_during_test == pytest.approx(special.ndtr(-math.log(carried(case)) / 0.15), rel=0.15)


@pytest.mark.parametrize(
    ("changes", "failure"),
    [
        ({"analysis.modes": ["flexure", "shear"], "model_uncertainty.shear": lognormal(0.7, 0.2)}, "shear"),
        ({"bars.layers.0.area_mm2": 9000, "live_load.uniform_kN_per_m": 170}, "crushing"),
    ],
)
def test_a_brittle_failure_in_the_test_is_warned_of(changes, failure):
    result = soffit.rate(weightless(changes), "section", method="proof-load")
    assert (result.failure_during_test, result.is_brittle) == (failure, True) and "brittle" in result.warnings[0]


def test_one_set_of_fe_runs_serves_the_whole_search():
    quick = QUICK_ASSESSMENT | {"analysis.modes": ["flexure"], "mesh.refinement": 0.25}
    result = soffit.rate(beam(quick), jobs=1)
    scale = {key: result.rating_factor * quick["live_load.scale"][key] for key in ("mean", "std")}
    check = soffit.assess(beam(quick | {"live_load.scale": scale | {"distribution": "gumbel"}}), jobs=1)
    assert check.judged_beta == pytest.approx(check.target_beta, abs=0.06)
    assert result.model == "hybrid" and 4 <= result.fe_runs <= check.fe_runs + 5


def test_a_hybrid_proof_load_says_that_it_leaves_a_short_laminate_untried():
    short = QUICK_ASSESSMENT | {"mesh.refinement": 0.25, "laminate.end_distance_mm": 400}
    case = beam(short | {"analysis.modes": ["flexure", "plate_end"], "target.beta": 0.5})
    result = soffit.rate(case, method="proof-load", jobs=1)
    assert result.model == "hybrid" and any("ends in concrete that cracks" in note for note in result.warnings)


@pytest.fixture
def stock(tmp_path):
    folder, text = tmp_path / "stock", (GIRDERS / "wf74g.toml").read_text(encoding="utf-8")
    folder.mkdir()
    for name, overlay in (("b", "0.9"), ("a", "0.5"), ("c", "1.4"), ("heavy", "30")):
        changed = text.replace("0.1868", overlay).replace('"WF74G"', f'"={name}"')
        (folder / f"{name}.toml").write_text(changed, encoding="utf-8")
    (folder / "broken.toml").write_text("[girder", encoding="utf-8")
    return folder


def test_many_girders_come_worst_first_and_bad_files_are_listed(stock, tmp_path):
    words = ["rate", stock, "absent.toml", "--method=lrfr", "--jobs=1", "--json", "--out", tmp_path / "out"]
    done = CliRunner().invoke(commands, list(map(str, words)), catch_exceptions=False)
    cases = json.loads(done.stdout)["cases"]
    assert done.exit_code == 0 and "6 of 6 done" in done.stderr
    assert [each["name"] for each in cases] == ["=heavy", "=c", "=b", "=a", "broken", "absent"]
    assert [bool(each["message"]) for each in cases] == [False] * 4 + [True] * 2
    assert cases[0]["rating_factor"] == 0.0 and "permanent loads" in cases[0]["warnings"][0]
    assert cases[2]["ratings"] == soffit.rate(soffit.load_case(stock / "b.toml"), method="lrfr").ratings
    with open(tmp_path / "out" / "ratings.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert (rows[1]["name"], float(rows[1]["rating_factor"])) == ("'=c", cases[1]["rating_factor"])
    assert "broken.toml" in rows[4]["message"]


def test_a_table_can_be_written_whatever_was_set(tmp_path):
    changes = {"report.revision": date(2027, 1, 2), "girder.span_ft": np.int64(120)}
    soffit.write_report(soffit.rate([GIRDERS / "wf74g.toml"], method="lrfr", overrides=changes, jobs=1), tmp_path)
    written = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    assert written["inputs"]["overrides"] == {"report.revision": "2027-01-02", "girder.span_ft": 120}


def test_a_stopped_table_resumes_and_a_changed_case_is_rated_again(stock, tmp_path, monkeypatch):
    options, real, names = {"method": "lrfr", "jobs": 1, "store": tmp_path}, request.by_factors.rate, []

    def watched(case):
        names.append(case.name)
        if len(names) == 3:
            raise KeyboardInterrupt
        return real(case)

    monkeypatch.setattr(request.by_factors, "rate", watched)
    with pytest.raises(KeyboardInterrupt):
        soffit.rate([stock], **options)
    resumed = soffit.rate([stock], **options)
    assert names == ["=a", "=b", "=c", "=c"] and resumed.reused == 2
    fresh = soffit.rate([stock], method="lrfr", jobs=1)
    assert [each.ratings for each in resumed.cases] == [each.ratings for each in fresh.cases]
    assert soffit.rate([stock], overrides={"rating.condition": "poor"}, **options).reused == 0


@pytest.mark.parametrize("count", [1, 2])
def test_a_setting_that_the_vehicle_would_replace_is_refused(tmp_path, count):
    (lorry := tmp_path / "lorry.toml").write_text("axles = [{ position_m = 0, force_kN = 100 }]", encoding="utf-8")
    words = ["rate", *[str(GIRDERS / "wf74g.toml")] * count, "--method=lrfr", "--jobs=1", f"--vehicle={lorry}"]
    with pytest.raises(soffit.CaseError, match="the vehicle replaces"):
        CliRunner().invoke(commands, [*words, "--set=live_load.scale=1.3"], catch_exceptions=False)
    assert CliRunner().invoke(commands, [*words, "--set=live_load.girder_share=0.5"]).exit_code == 0


def test_bad_requests_are_refused():
    fixed = soffit.load_case(GIRDERS / "wf74g.toml")
    for call, words in (
        (lambda: soffit.rate(fixed, "section"), "nothing in the case is random"),
        (lambda: soffit.rate(fixed, method="lfr"), "method must be"),
        (lambda: soffit.rate("girder"), "load_case"),
        (lambda: soffit.rate([], "section"), "no case"),
        (lambda: soffit.rate(["absent.toml", "panel"], "section"), "absent.toml: no such file"),
        (lambda: soffit.rate(fixed, method="lrfr", vehicle={"name": "lorry", "axle": []}), "lorry: axle"),
    ):
        with pytest.raises(soffit.CaseError, match=words):
            call()

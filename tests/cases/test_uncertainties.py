"""The laws that come from tests: how they are fitted, that they are current, and where they stop."""

import importlib

import numpy as np
import pytest
from examples import ROOT, beam
from scipy import stats

import soffit
from soffit.cases.inputs.uncertainties import stored
from soffit.cases.inputs.units import in_us_units
from soffit.cases.laboratory.predictive import by_series, censored_by_series, censored_fit
from soffit.cases.workflows import tested_ranges
from soffit.section.debonding import COVER_SEPARATION_FACTOR

VALIDATED = {"model_uncertainty.resistance": "validated"}
LOGS, SERIES = np.array([0.0, 0.2, 0.3, 0.5, -0.3, -0.1]), list("aabbcc")


def test_a_balanced_table_gives_the_analysis_of_variance():
    law = by_series(LOGS, SERIES)
    # Mean squares of 0.18 and 0.02; the mean has a variance of 0.03; Satterthwaite: 0.1² / (0.09² / 2 + 0.01² / 3).
    widened = np.sqrt(0.13) * stats.t.isf(stats.norm.sf(3.04), 2.449) / 3.04
    assert (law.centre, law.between**2, law.within**2, law.spread) == pytest.approx((0.1, 0.08, 0.02, widened), 2e-3)
    theirs = stats.lognorm(law.spread, scale=np.exp(0.1))
    assert (law.mean, law.cov) == pytest.approx((theirs.mean(), theirs.std() / theirs.mean()))


def test_the_least_favourable_class_counts_and_small_series_raise_nothing():
    assert by_series(np.append(LOGS, LOGS - 0.4), SERIES * 2, [0] * 6 + [1] * 6).centre == pytest.approx(-0.3)
    logs = np.array([*np.linspace(-0.22, -0.18, 8), 0.2, 0.2])  # its series have a mean of +0.07
    assert by_series(logs, list("aaaaaaaabc")).centre == pytest.approx(-0.12)


def test_survivors_count_as_lower_bounds_and_few_series_widen_the_law():
    draws = np.random.default_rng(3)
    strengths, loads = np.repeat(draws.normal(1.0, 0.4, 8), 6) + draws.normal(0, 0.1, 48), draws.normal(1.0, 0.3, 48)
    logs, failed = np.minimum(strengths, loads), strengths < loads
    fit, theirs = censored_fit(logs, failed), stats.norm.fit(stats.CensoredData.right_censored(logs, ~failed))
    assert (fit.centre, fit.spread) == pytest.approx(theirs, rel=1e-3)
    few, many = (censored_by_series(logs, failed, np.arange(48) // size, draws=150) for size in (6, 1))
    assert few.centre == fit.centre and few.spread > many.spread > fit.spread


def test_cover_separation_by_hand():
    # Vc = 1.27 × 200 × 260 × (35 × 402 / 52000)^⅓ = 42.71 kN, and the load is twice the shear.
    assert soffit.analyse(beam(), "section").load_scales["plate_end"] == pytest.approx(2 * 4.1 * 42.71, rel=1e-3)


def test_every_law_has_its_evidence():
    shears = [f"shear-{m}-{s}-stirrups" for m in ("mc2010", "aashto", "en-1992") for s in ("with", "without")]
    assert set(stored()) == {
        "flexure",
        "flexure_fe",
        "shear_fe",
        "anchorage",
        "plate_end",
        "plate_end_fe",
        "wrap",
        *shears,
    }
    for name, law in stored().items():
        assert (ROOT / law.command.split()[1]).exists() and set(law.ranges) <= set(tested_ranges.MEASURES)
        assert "JCSS" in law.source if name == "anchorage" else law.count > law.series > 5 and law.ranges
        assert f"| `{name}` | {law.mean:.3f} | {law.cov:.3f} |" in (ROOT / "docs/uncertainties.md").read_text("utf-8")


def test_the_stored_laws_are_those_of_todays_models(shared, monkeypatch):
    """If this fails, a model has changed: run the laws' `command`."""
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    script, folder = importlib.import_module("uncertainties"), shared / "experiments"
    laws = {"shear-mc2010-with-stirrups": script.with_stirrups(folder, "mc2010")}
    laws["flexure"] = script.flexure(folder, "section")
    for name, law in laws.items():
        assert (law.mean, law.cov) == pytest.approx((stored()[name].mean, stored()[name].cov), abs=0.003)
    ends = script.cover_separation.free_ends(folder / "frp_flexure_njfu.csv")
    assert (len(ends.rows), ends.failed.sum()) == (218, 26)
    assert censored_fit(ends.logs, ends.failed).mean == pytest.approx(COVER_SEPARATION_FACTOR, abs=0.05)


def beyond(changes):
    return " ".join(tested_ranges.beyond_the_tests(beam(VALIDATED | changes), False))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"girder.section.0.depth_mm": 950}, "flexure: its depth is 950 mm, against 100 to 800 mm"),
        ({"concrete.strength_MPa": 90}, "shear: its concrete strength is 90 MPa, against 21 to 87 MPa"),
        ({"laminate.area_mm2": 400}, "stiffness E t is 660000 N/mm"),
        ({"laminate.end_distance_mm": 900}, "free end is 3 depths, against 0 to 2.3 depths"),
        ({"stirrups.zones": [{"length_m": 0.5, "spacing_mm": 50}]}, "times yield strength is 5 MPa"),
        ({"bars.layers.0.loss": 0.15, "bars.layers.0.loss_between_m": [1, 2]}, "steel is 15 %, against none"),
        ({"ageing": {"year": 50, "corrosion_current_uA_per_cm2": 1}}, "loss of longitudinal steel is 21.85 %"),
        ({"stirrups.loss": 0.99}, "loss of stirrup area is 99 %"),
        ({"laminate.anchored": True, "laminate.prestress_MPa": 500}, "is prestressed, and none of the tests"),
        (
            {
                "wrap": {"scheme": "u", "thickness_mm": 1, "modulus_MPa": 2e5, "strength_MPa": 3000}
                | {"width_mm": 50, "spacing_mm": 500}
            },
            "wrap: its gap between wrap strips is 1.5 depths",
        ),
    ],
)
def test_a_girder_beyond_the_tests_is_told_so_in_numbers(changes, words):
    assert words in beyond({"stirrups.spacing_mm": 150} | changes)


def test_only_laws_in_use_are_spoken_of_and_in_the_files_units():
    within, deep = {"stirrups.spacing_mm": 150}, {"girder.section.0.depth_mm": 1016}
    assert beyond(within) == "" and beyond(deep | {"model_uncertainty.resistance": 1.0}) == ""
    by_hand = beyond(deep | {"model_uncertainty.flexure": 1.0})
    assert "plate_end" in by_hand and "flexure" not in by_hand
    assert "plate_end" not in (told := beyond(deep | {"analysis.modes": ["flexure"]}))
    assert "its depth is 40 in, against 3.937 to 31.5 in" in in_us_units(told)

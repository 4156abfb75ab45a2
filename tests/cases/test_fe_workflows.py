"""Whole FE analyses and hybrid assessments."""

from dataclasses import replace

import numpy as np
import pytest
from examples import BEAM, GIRDERS, QUICK_ASSESSMENT, TEMPLATE, beam, random
from scipy.stats import norm
from typer.testing import CliRunner

import soffit
from soffit.cases.fe.runs import FeRun, trial
from soffit.cases.inputs.quantities import random_quantities
from soffit.cases.running.runner import Runner
from soffit.cases.running.work import Work
from soffit.cases.workflows import refinement
from soffit.cases.workflows.assessment import mode_indices
from soffit.cli import commands
from soffit.fem import jobs, solver
from soffit.fem.equilibrium import Balance, Search
from soffit.fem.solver import solve

COARSE, SPACING = {"mesh.size_mm": 50}, "model_uncertainty.crack_spacing"


def solved(case):
    return trial(case, {}).jobs[0].solved()


def test_the_beam_debonds_with_distinct_cracks_whatever_the_mesh_and_step():
    run = solved(beam())
    assert run.failure_mode == "debonding"
    assert 140 < run.peak.load_scale < 170
    names = [event.name for event in run.events]
    assert names.index("cracking") < names.index("yield") < names.index("debonding")
    # The uncracked transformed section cracks at 20.0 kN; stress is sampled a little above the soffit.
    assert run.events[0].load_scale == pytest.approx(20.0, rel=0.08)
    mouths = np.sort(run.at_peak.crack_ends[run.at_peak.crack_ends[:, 0, 1] == 0.0, 0, 0])
    assert len(mouths) > 10 and np.diff(mouths).min() >= 70
    assert soffit.analyse(beam(COARSE)).load_scale == pytest.approx(run.peak.load_scale, rel=0.04)
    assert soffit.analyse(beam({"solver.step_scale": 0.5})).load_scale == pytest.approx(run.peak.load_scale, rel=0.015)


def test_with_full_bond_b13_agrees_with_its_section():
    case = soffit.load_case("B13")
    fe, section = soffit.analyse(case), soffit.analyse(case, "section")
    assert fe.failure_mode == "laminate_rupture"
    assert fe.moment_kNm == pytest.approx(section.moment_kNm, rel=0.04)
    assert fe.laminate_strain == pytest.approx(2686 / 165_000, rel=0.005)


@pytest.mark.parametrize(
    ("changes", "mode"),
    [
        ({"laminate": None, "bars.layers.0.area_mm2": 1200, "stirrups.area_mm2": 200}, "crushing"),
        ({"laminate": None, "bars.layers.0.loss": 0.7, "bars.ultimate_strain": 0.02}, "steel_rupture"),
        ({"laminate.bond": "full", "laminate.area_mm2": 20}, "laminate_rupture"),
    ],
)
def test_flexural_modes_agree_with_the_section(changes, mode):
    case = beam({"mesh.size_mm": 33} | changes)
    fe, section = soffit.analyse(case), soffit.analyse(case, "section")
    assert fe.failure_mode == section.failure_mode == mode
    assert fe.load_scale == pytest.approx(section.load_scale, rel=0.1)


def test_a_short_plate_comes_off_at_its_end_and_the_bare_beam_goes_on():
    short = {"laminate.end_distance_mm": 850, "laminate.area_mm2": 400, "analysis.modes": ["flexure"]}
    run, bare = solved(beam(short)), soffit.analyse(beam(COARSE | {"laminate": None})).load_scale
    first = next(event for event in run.events if event.name == "end_debonding")
    assert first.load_scale < 0.95 * run.peak.load_scale
    assert run.path[-1].laminate_strain < 1e-4
    assert [run.peak.load_scale, run.path[-1].load_scale] == pytest.approx([bare, bare], rel=0.04)


def test_anchors_keep_a_debonded_laminate_working_as_a_tie():
    run = solved(beam({"laminate.anchored": True}))
    assert "debonding" in [event.name for event in run.events]
    assert run.path[-1].debonded_length > 750  # most of a shear span
    assert run.path[-1].laminate_strain > 0.003


def test_perfect_steel_bond_is_stiffer_once_cracked():
    def deflection_at_80_kN(bond):
        path = solved(beam(COARSE | {"bars.bond": bond})).path
        rising = [reading for reading in path if reading.displacement < 9]
        return np.interp(80, [r.load_scale for r in rising], [r.displacement for r in rising])

    assert deflection_at_80_kN("full") < 0.97 * deflection_at_80_kN("slip")


def test_the_hybrid_design_point_lies_on_the_fe_limit_state_for_any_number_of_jobs():
    case = beam(QUICK_ASSESSMENT | {SPACING: None})
    result = soffit.assess(case, jobs=2)
    assert result.converged and result.fe_runs <= 20 and 0 < result.beta_error < 0.05
    x = result.design_point
    # One run on so coarse a mesh scatters by 1.5 %, so five are made round the point.
    there = QUICK_ASSESSMENT | {"bars.yield_strength_MPa": x["bars.yield_strength_MPa"]}
    spacings = x[SPACING] * np.linspace(0.9, 1.1, 5)
    fresh = np.mean([soffit.analyse(beam(there | {SPACING: spacing})).load_scale for spacing in spacings])
    assert x[SPACING] > 1.0  # cracks that lie further apart are wider, and the laminate comes off sooner
    assert x["model_uncertainty.resistance"] * fresh == pytest.approx(x["live_load.scale"], rel=0.02)
    assert result.beta < result.section.beta - 0.2
    assert soffit.assess(case, jobs=1).beta == pytest.approx(result.beta, abs=1e-9)


def test_one_run_and_one_on_a_finer_mesh_are_enough_when_nothing_random_reaches_the_fe_model():
    changes = {"mesh.refinement": 0.4, SPACING: 1.0, "live_load.scale": random("normal", 100, 15)}
    result = soffit.assess(beam(changes), jobs=1)
    peak, finer = (soffit.analyse(beam(changes | {"mesh.refinement": each})).load_scale for each in (0.4, 0.4 * 1.5))
    assert result.fe_runs == 2
    assert result.beta == pytest.approx((peak - 100) / 15, abs=1e-3)
    assert result.mesh_error == pytest.approx(abs(finer - peak) / 15, rel=0.1)
    assert result.numerical_error > result.mesh_error > 0.01


def test_a_finer_run_that_agrees_by_luck_does_not_hide_how_far_runs_scatter(monkeypatch):
    rng = np.random.default_rng(0)

    def runs(runner, samples, question, gains):
        for case, _ in samples:
            noise = 0.0 if case.mesh.refinement > 1 else 0.02 * rng.standard_normal()
            yield FeRun(jobs.Outcome(150.0, "debonding"), np.exp(noise))

    monkeypatch.setattr(refinement, "run_batch", runs)
    result = soffit.assess(beam({"analysis.modes": ["flexure"], "live_load.scale": random("normal", 100, 15)}), jobs=1)
    carried = result.design_point["live_load.scale"]
    assert result.mesh_error == pytest.approx(0.02 * carried / 15, rel=0.35)


def test_the_error_of_the_index_is_honest_where_runs_share_part_of_their_scatter(monkeypatch):
    case = beam({"analysis.modes": ["flexure"], "live_load.scale": random("normal", 100, 15)})
    rough, rng, errors = mode_indices(case, 0, True)[0], np.random.default_rng(0), []

    def refined(shared, own):
        def runs(runner, samples, question, gains):
            for _ in samples:
                yield FeRun(jobs.Outcome(150.0, "debonding"), np.exp(shared + own * rng.standard_normal()))

        monkeypatch.setattr(refinement, "run_batch", runs)
        return refinement.refine_mode(case, Work(Runner(1)), 0, rough).fit

    for shared in 0.008 * norm.ppf((np.arange(12) + 0.5) / 12):
        fit = refined(shared, 0.018)
        errors.append((fit.found.beta - rough.beta) / fit.beta_error)
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(1.0, abs=0.3)


def test_the_crack_spacing_is_random_only_where_debonding_rests_on_a_formula_for_it():
    def is_random(changes, refined=True):
        return SPACING in random_quantities(beam(changes), refined)

    assert is_random({}) and not is_random({}, refined=False)
    assert not any(map(is_random, [{"laminate": None}, {"laminate.bond": "full"}, {"mesh.crack_spacing_mm": 80}]))
    law = random_quantities(beam(), True)[SPACING]
    sigma = np.sqrt(np.log1p(law.cov**2))
    assert law.mean * np.exp(1.645 * sigma - 0.5 * sigma**2) == pytest.approx(1.7, abs=0.01)


@pytest.mark.parametrize("changes", [{}, {"mesh.size_mm": 120}, {"mesh.size_mm": 20}, {"mesh.refinement": 2}])
def test_every_mesh_resolves_the_same_cracks_where_a_laminate_can_debond(changes):
    model = trial(soffit.load_case(TEMPLATE, changes | {"mesh.crack_spacing_mm": 85}), {}).jobs[0].model
    (xs, ys), sites = (np.unique(each) for each in model.mesh.nodes.T), model.crack_sites[0].x
    assert np.diff(sites[(sites > 5e3) & (sites < 7e3)]) == pytest.approx(2 * 85 / 1.7, rel=0.02)
    assert np.diff(xs[(xs > 5e3) & (xs < 7e3)]).max() <= 25.001 / changes.get("mesh.refinement", 1)
    assert (ys < 150).sum() >= 4
    assert np.diff(ys).max() <= changes.get("mesh.size_mm", 950 / 8) + 1e-6
    assert np.diff(xs).max() <= changes.get("mesh.size_mm", 950 / 6) + 1e-6


def test_a_continuous_girder_keeps_its_peak_when_its_steel_breaks():
    """Followed further, it would be in free fall, where no search converges."""
    brittle = {"bars.ultimate_strain": 0.015}  # or rounding would decide whether the concrete crushes first
    case = soffit.load_case(GIRDERS / "faults" / "two-spans-and-cantilever.toml", brittle)
    for job in trial(case, {}).jobs:
        run = solve(job.model, job.expected_scale, least_scale=job.least_scale)
        assert run.failure_mode == "steel_rupture" and run.path[-1].load_scale > 0.8 * run.peak.load_scale


def test_a_peak_below_the_load_that_was_expected_is_found_as_closely():
    job = trial(beam(COARSE), {}).jobs[0]
    careful, misled = (solve(job.model, job.expected_scale, least_scale=least).peak for least in (0.0, 400.0))
    assert misled.load_scale == careful.load_scale


def test_steps_aim_at_the_strain_that_breaks_a_laminate_and_do_not_overshoot_it(monkeypatch):
    tried, step = [], solver.live_step
    monkeypatch.setattr(solver, "live_step", lambda *arguments: tried.append(1) or step(*arguments))
    run = solved(soffit.load_case("B13"))
    assert max(run.peak.rupture) == pytest.approx(1.0, abs=0.003)
    assert len(tried) - len(run.path[1:]) <= 1  # steps that were thrown away


def test_a_run_that_does_not_converge_is_retried_with_finer_steps(monkeypatch):
    solve, scales = jobs.solve, []

    def fails_once(model, expected, step_scale, *rest):
        scales.append(step_scale)
        solution = solve(model, expected, step_scale, *rest)
        return replace(solution, peak=None, message="stuck") if len(scales) == 1 else solution

    monkeypatch.setattr(jobs, "solve", fails_once)
    assert soffit.analyse(beam(COARSE)).converged
    assert scales == [1.0, 0.5]


@pytest.fixture
def diverging(monkeypatch):
    """Equilibrium is never found from 60 to 200 kN."""
    run = Search.run

    def gives_up(*arguments):
        balance = run(*arguments)
        return Balance(False, balance.load_scale, 1e5) if 60 < balance.load_scale < 200 else balance

    monkeypatch.setattr(Search, "run", gives_up)


def test_divergence_is_never_a_capacity(diverging):
    result = soffit.analyse(beam({"mesh.refinement": 0.25}))
    assert (result.converged, result.load_scale, result.moment_kNm, result.failure_mode) == (False, None, None, None)
    assert "out of balance" in result.message


def test_an_unconverged_assessment_prints_no_index_and_exits_with_3(diverging):
    load = 'live_load.scale={distribution="normal",mean=100,std=15}'
    arguments = [
        "assess",
        str(BEAM),
        "--jobs",
        "1",
        "--set",
        "mesh.refinement=0.25",
        "--set",
        f"{SPACING}=1",
        "--set",
        load,
    ]
    text, data = CliRunner().invoke(commands, arguments), CliRunner().invoke(commands, [*arguments, "--json"])
    assert text.exit_code == data.exit_code == 3
    assert "NO RESULT" in text.stdout and "reliability index" not in text.stdout
    assert data.stdout.count('"beta": null') == 2 and '"converged": false' in data.stdout


def test_the_moment_that_cracks_a_lightly_reinforced_girder_is_no_capacity():
    bars = {"yield_strength_MPa": 500, "ultimate_ratio": 1.1, "layers": [{"area_mm2": 40, "height_mm": 40}]}
    result = soffit.analyse(beam(COARSE | {"laminate": None, "bars": bars}))
    assert max(result.curve["load_scale"]) > 1.3 * result.load_scale
    assert result.moment_kNm == pytest.approx(40 * 550 * 260 / 1e6) and "cracked girder" in " ".join(result.warnings)


def test_nor_is_it_with_a_laminate_that_would_carry_more_if_it_did_not_debond():
    bars = {"yield_strength_MPa": 500, "ultimate_ratio": 1.1, "layers": [{"area_mm2": 15, "height_mm": 40}]}
    case = beam({"bars": bars, "laminate.area_mm2": 20, "laminate.width_mm": 10, "analysis.modes": ["flexure"]})
    result, laminate = soffit.analyse(case), case.laminate
    by_hand = 15 * 550 * 260 + 20 * laminate.modulus_MPa * result.laminate_strain * 300
    assert result.moment_kNm == pytest.approx(by_hand / 1e6) and result.laminate_strain > 0.002
    assert 1.2 * result.load_scale < max(result.curve["load_scale"])

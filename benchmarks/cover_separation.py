"""The load that tears the cover off at a laminate's free end: by a multiple of Smith and Teng's Vc, and by FE.

FOLDER holds the tables of tests. They are not distributed here; docs/validation.md names their sources.
PART is formula, fe or girders. FE runs are kept in STORE if it is given.

python benchmarks/cover_separation.py FOLDER PART [STORE]
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, special

import soffit
from soffit.cases.fe.runs import AT_THE_ENDS, run_batch
from soffit.cases.girder.girder import NO_UNCERTAINTY, Girder, mean_girder
from soffit.cases.inputs.reading import changed
from soffit.cases.laboratory import predictions
from soffit.cases.laboratory.predictions import largest_shear_kN
from soffit.cases.laboratory.predictive import censored_fit, censored_likelihoods
from soffit.cases.laboratory.validation import Prediction
from soffit.cases.modes.flexure import FLEXURE
from soffit.cases.modes.plate_end import PLATE_END
from soffit.cases.running.runner import Runner
from soffit.cases.running.work import Work
from soffit.cases.workflows.analysis import largest_moment
from soffit.section.debonding import COVER_SEPARATION_FACTOR

# Yang's table holds only beams that did not fail so: a choice by outcome, which would raise the fit.
TABLE, HELD_OUT = "frp_flexure_njfu.csv", "frp_flexure_yang.csv"
SECOND_TERMS: dict[str, Callable[[Girder], np.ndarray]] = {
    "laminate's E t": lambda g: g.strips[0].laminate.stiffness,
    "laminate's E A over the steel's": lambda g: (
        g.strips[0].laminate.modulus * g.strips[0].laminate.area / (g.layers[0].modulus * g.layers[0].area)
    ),
    "laminate's width over the soffit's": lambda g: g.strips[0].laminate.width / g.concrete.face_width,
    "shear span over depth": lambda g: g.live.positions.min() / g.concrete.depth,
    "depth": lambda g: g.concrete.depth,
    "concrete strength": lambda g: g.concrete.strength,
}


@dataclass(frozen=True)
class Ends:
    """Of the unanchored beams of a table."""

    rows: list[Prediction]
    logs: np.ndarray  # of the shear at the end when the test stopped, over Vc
    failed: np.ndarray  # there
    series: np.ndarray


def shear_over_vc(row: Prediction) -> float:
    girder = mean_girder(row.case)
    peeling = min(check.resistance.min() for check in PLATE_END.resistance(girder, None).ways[0])
    shear = 1e3 * largest_shear_kN(row.case, 1e6 * row.test / largest_moment(girder, 1.0))
    return float(shear / (peeling / COVER_SEPARATION_FACTOR))


def by_fe(rows: Sequence[Prediction], runner: Runner, changes: Mapping[str, Any] | None = None) -> np.ndarray:
    """The logarithm of each test's load over that at which the FE model loses the cover, as `assess` counts it."""
    cases = [changed(row.case, changes or {}) for row in rows]
    runs = run_batch(runner, ((case, NO_UNCERTAINTY) for case in cases), AT_THE_ENDS)
    ratios = np.array([run.ratio for run in runs])
    if np.isnan(ratios).any():
        sys.exit(f"No FE result for {', '.join(row.id for row, r in zip(rows, ratios, strict=True) if np.isnan(r))}.")
    return np.log([shear_over_vc(row) / COVER_SEPARATION_FACTOR for row in rows] / ratios)


def free_ends(table: Path) -> Ends:
    rows = [row for row in soffit.validate(table, "section").rows if row.ratio and row.case.laminate.has_free_ends]
    failed = np.array([row.observed_mode == "end_debonding" for row in rows])
    return Ends(rows, np.log([shear_over_vc(row) for row in rows]), failed, np.array([row.series for row in rows]))


def scores(ends: Ends, term: np.ndarray) -> np.ndarray:
    """The log-likelihood of each series, under the fit to all others with a power of this term."""

    def likelihood(p: np.ndarray, own: np.ndarray) -> float:
        return censored_likelihoods(ends.logs[own], ends.failed[own], p[0] + p[2] * term[own], np.exp(p[1])).sum()

    def score(own: np.ndarray) -> float:
        return likelihood(optimize.minimize(lambda p: -likelihood(p, ~own), [1.3, -0.7, 0.0]).x, own)

    return np.array([score(ends.series == name) for name in np.unique(ends.series)])


def with_series_effects(ends: Ends) -> tuple[float, float, float]:
    """The median, and the spreads between and within series, if each series has a normal effect of its own."""
    effects, members = np.linspace(-6.0, 6.0, 481), 1.0 * (np.unique(ends.series)[:, None] == ends.series)
    weights = special.log_softmax(-0.5 * effects**2)

    def deviance(p: np.ndarray) -> float:
        each = censored_likelihoods(
            ends.logs[:, None], ends.failed[:, None], p[0] + np.exp(p[1]) * effects, np.exp(p[2])
        )
        return -special.logsumexp(members @ each + weights, axis=1).sum()

    return tuple(np.exp(optimize.minimize(deviance, [2.0, -0.3, -1.7], bounds=[(-3.0, 4.0)] * 3).x))


def would_govern(row: Prediction) -> bool:
    girder = mean_girder(row.case)
    return bool(PLATE_END.resistance(girder, None).load_scale() < FLEXURE.resistance(girder, None).load_scale())


def formula(folder: Path, store: str | None) -> None:
    ends = free_ends(folder / TABLE)
    fit, ratios = censored_fit(ends.logs, ends.failed), np.exp(ends.logs)
    print(f"{ends.failed.sum()} failures in {len(set(ends.series[ends.failed]))} series, of {len(ratios)} beams")
    print(f"V / Vc: median {np.exp(fit.centre):.2f}, mean {fit.mean:.2f}, CoV {fit.cov:.2f}")
    print("With series effects: median {:.2f}, between {:.2f}, within {:.2f}".format(*with_series_effects(ends)))
    for name, own in (("failures", ratios[ends.failed]), ("survivors", ratios[~ends.failed])):
        print(f"The {name}: mean {own.mean():.2f}, from {own.min():.2f} to {own.max():.2f}")
    alone = scores(ends, np.zeros(len(ratios)))
    for name, measure in SECOND_TERMS.items():
        term = np.log([np.ravel(measure(mean_girder(row.case)))[0] for row in ends.rows])
        gains = scores(ends, term - term.mean()) - alone
        print(f"| {name} | {gains.sum():+.1f} | {gains.std(ddof=1) * np.sqrt(len(gains)):.1f} |")
    for table, own in ((TABLE, ends), (HELD_OUT, free_ends(folder / HELD_OUT))):
        governs = np.array([would_govern(row) for row in own.rows])
        print(
            f"{table}: it governs {governs[own.failed].sum()} of {own.failed.sum()} failures "
            f"and {governs[~own.failed].sum()} of {(~own.failed).sum()} others"
        )
    print("beam.toml:", soffit.analyse(soffit.load_case(Path(__file__).with_name("beam.toml")), "section").load_scales)


def fe(folder: Path, store: str | None) -> None:
    ends = free_ends(folder / TABLE)
    with Runner(store=store) as runner:
        logs = by_fe(ends.rows, runner)
        for name, own in (("formula", ends.logs - np.log(COVER_SEPARATION_FACTOR)), ("FE", logs)):
            fit, failures, survivors = censored_fit(own, ends.failed), own[ends.failed], own[~ends.failed]
            print(
                f"{name}: failures {np.exp(failures).mean():.2f}, survivors {np.exp(survivors).mean():.2f}; "
                f"pairs in order {np.mean(failures[:, None] > survivors):.2f}; median {np.exp(fit.centre):.2f}"
            )
        none = np.zeros(len(logs))
        gains = scores(replace(ends, logs=logs), none) - scores(ends, none)
        print(f"FE's gain in log-likelihood {gains.sum():+.1f} ± {gains.std(ddof=1) * np.sqrt(len(gains)):.1f}")
        failed = [row for row in ends.rows if row.observed_mode == "end_debonding"]
        controls = [row for row in ends.rows if row.observed_mode == "debonding"][::5]
        in_flexure = [by_fe_in_flexure(rows, runner) for rows in (failed, controls)]
        for distance in (50, 100, 150, 200):
            logs = [by_fe(rows, runner, {"laminate.end_distance_mm": distance}) for rows in (failed, controls)]
            named = [int((own > other).sum()) for own, other in zip(logs, in_flexure, strict=True)]
            ratios = np.exp(logs[0])
            scatter = f"{ratios.mean():.2f}; {ratios.std(ddof=1) / ratios.mean():.2f}"
            print(f"| {distance} | {named[0]} | {scatter} | {named[1]} of {len(controls)} |", flush=True)


def by_fe_in_flexure(rows: Sequence[Prediction], runner: Runner) -> np.ndarray:
    """The logarithm of each test's moment over the FE model's, if the cover holds."""
    answers = predictions.by_fe([row.case for row in rows], "moment", Work(runner))
    return np.log([row.test / answer.peak for row, answer in zip(rows, answers, strict=True)])


def girders(folder: Path, store: str | None) -> None:
    """The load scale at which the cover comes off, on the default mesh and on one twice as fine."""
    plate = {"laminate.area_mm2": 480, "laminate.width_mm": 200}
    members = (Path(__file__).with_name("beam.toml"), plate, (50, 200, 450)), ("girder", {}, (100, 300, 1000, 2000))
    with Runner(store=store) as runner:
        for source, changes, distances in members:
            for distance in distances:
                own = changes | {"laminate.end_distance_mm": distance}
                cases = [soffit.load_case(source, own | {"mesh.refinement": each}) for each in (1, 2)]
                default, fine = run_batch(runner, ((case, NO_UNCERTAINTY) for case in cases), AT_THE_ENDS)
                scale, change = default.outcome.load_scale, fine.outcome.load_scale / default.outcome.load_scale - 1.0
                print(f"| {Path(source).name} | {distance} | {scale:.3g} | {default.ratio:.2f} | {change:+.0%} |")


if __name__ == "__main__":
    {"formula": formula, "fe": fe, "girders": girders}[sys.argv[2]](Path(sys.argv[1]), (*sys.argv[3:], None)[0])

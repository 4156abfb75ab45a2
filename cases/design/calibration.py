"""Partial factors over many cases, and the index that each case really gets with them.

The design rule sets every random quantity to its characteristic value times or over its factor, and takes
the least area at which the section model's limit state in flexure holds there.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from soffit.cases.inputs.schema import Case
from soffit.cases.modes.flexure import FLEXURE
from soffit.cases.modes.limit_state import LimitState
from soffit.cases.running.work import Work
from soffit.cases.workflows.assessment import assess
from soffit.cases.workflows.results import Result
from soffit.fem.arrays import Floats
from soffit.reliability.sizing import NoIndex, first_crossing

from .areas import AREA, NO_AREA, area_grid, section_sizing, with_area
from .calibration_file import CalibrationFile
from .factors import STRENGTH, characteristic_values, gamma_f
from .sizing import design

FE_RATIO = "fe_ratio"  # a factor on the section model's resistance, for what the FE model found
_RESISTANCES = tuple(f"model_uncertainty.{name}" for name in ("flexure_fe", "flexure", "resistance"))


@dataclass(frozen=True, kw_only=True)
class CalibratedCase:
    """First its own design; then what the proposed factors give it."""

    name: str
    target_beta: float
    status: str | None
    area_mm2: float | None
    beta: float | None
    failure_mode: str | None
    gamma_f: float | None
    factors: dict[str, float] = field(default_factory=dict)
    proposed_area_mm2: float | None = None
    proposed_beta: float | None = None
    fe_runs: int = 0
    fe_runs_reused: int = 0
    message: str = ""


@dataclass(frozen=True, kw_only=True)
class Calibration(Result):
    """A factor multiplies its characteristic value, unless it is among those that `divide`."""

    method: str
    cases: tuple[CalibratedCase, ...]
    factors: dict[str, float] = field(default_factory=dict)
    divide: tuple[str, ...] = ()
    rms_beta_error: float | None = None  # of the sized cases' proposed indices, from their targets


@dataclass(frozen=True)
class _Designed:
    row: CalibratedCase
    ratios: dict[str, float]  # design over characteristic value
    alpha: dict[str, float]
    notes: tuple[str, ...]
    converged: bool


def calibrate(
    study: CalibrationFile, cases: list[Case], overrides: Mapping[str, Any], model: str, work: Work
) -> Calibration:
    """The `cases` have their `overrides` already. The study's file does not show them, so the result says them."""
    uses_fe = model == "hybrid"
    changes = "; ".join(f"{key} = {value}" for key, value in overrides.items())
    assumed = [f"Every case was changed from what the study's file gives: {changes}."] * bool(changes)
    assumed += list(dict.fromkeys(case.note for case in cases if case.note))[:3]
    designed = list(work.each("Sizing", partial(_designed, model, study.fractiles), cases, uses_fe))
    sized = [each for each in designed if each.row.status == "sized"]
    keys = list(dict.fromkeys(key for each in sized for key in each.ratios))
    divide = tuple(key for key in keys if _divides(key, sum(each.alpha.get(key, 0.0) for each in sized)))
    rows = [replace(e.row, factors={k: 1.0 / r if k in divide else r for k, r in e.ratios.items()}) for e in designed]
    result = Calibration(
        name=study.name,
        model=model,
        converged=True,
        inputs=study.as_written(),
        seed=work.seed,
        method=study.method,
        cases=tuple(rows),
        divide=divide,
        assumptions=tuple(assumed),
    )
    if lost := [each.row.name for each in designed if not each.converged]:
        return replace(result, converged=False, message=f"No factors, as these did not converge: {'; '.join(lost)}.")
    # Warnings that differ only in their figures are given once.
    notes = list({re.sub(r"\d", "", note): note for each in designed for note in each.notes}.values())
    if len(sized) < len(rows):
        notes.insert(0, f"{len(rows) - len(sized)} of {len(rows)} cases were not sized, and give no factors.")
    if not sized:
        return replace(result, warnings=tuple(notes))

    factors = _mean_factors(rows, keys) | study.fixed
    if "gamma_f" not in factors:
        notes.insert(0, "Rupture governs in no case, so there is no gamma_f.")
    elif STRENGTH in (*study.fixed, *study.free):
        del factors["gamma_f"]
    rule = partial(_rule_area, study.fractiles, divide, uses_fe)
    if study.method == "optimise":
        factors = _optimised(
            study, factors, rule, [pair for pair in zip(cases, rows, strict=True) if pair[1].factors], work
        )
    factors = _completed(factors)
    checked = partial(_checked, model, partial(rule, factors))
    rows = list(work.each("Trying the factors", checked, list(zip(cases, rows, strict=True)), uses_fe))
    misses = [row.proposed_beta - row.target_beta for row in rows if row.factors and row.proposed_beta is not None]
    if len(misses) < len(sized):
        notes.insert(0, f"With these factors {len(sized) - len(misses)} sized cases get no index: see their messages.")
    error = float(np.sqrt(np.mean(np.square(misses)))) if misses else None
    return replace(result, cases=tuple(rows), factors=factors, rms_beta_error=error, warnings=tuple(notes[:20]))


def _divides(key: str, alpha: float) -> bool:
    return key.endswith("strength_MPa") or key in _RESISTANCES or alpha < 0.0


def _resistance_key(factors: Mapping[str, float]) -> str:
    """That of the model uncertainty in flexure."""
    return next((key for key in _RESISTANCES if key in factors), _RESISTANCES[-1])


def _designed(model: str, fractiles: Mapping[str, float], case: Case, work: Work) -> _Designed:
    result, ratios, refined = design(case, model, work, in_full=False), {}, model == "hybrid"
    flexure = result._modes.get("flexure", result)
    if result.status == "sized" and flexure.design_point:
        usual = characteristic_values(case, fractiles, refined)
        ratios = {key: value / usual[key] for key, value in flexure.design_point.items() if value * usual[key] > 0.0}
        ratios |= {} if result.fe_ratio is None else {FE_RATIO: result.fe_ratio}
    row = CalibratedCase(
        name=case.name,
        target_beta=case.target.beta,
        status=result.status,
        area_mm2=result.area_mm2,
        beta=result.judged_beta,
        failure_mode=result.failure_mode,
        gamma_f=gamma_f(case, flexure, fractiles, refined).get("gamma_f") if ratios else None,
        fe_runs=result.fe_runs,
        fe_runs_reused=result.fe_runs_reused,
        message=result.message or result.reason,
    )
    return _Designed(row, ratios, flexure.alpha or {}, result.warnings, result.converged)


def _mean_factors(rows: list[CalibratedCase], keys: list[str]) -> dict[str, float]:
    factors = {key: float(np.mean([row.factors[key] for row in rows if key in row.factors])) for key in keys}
    gammas = [row.gamma_f for row in rows if row.gamma_f is not None]
    return factors | ({"gamma_f": float(np.mean(gammas))} if gammas else {})


def _completed(factors: dict[str, float]) -> dict[str, float]:
    """gamma_f is the product of the factors on the laminate's strength and on the resistance model."""
    if "gamma_f" not in factors:
        return factors
    return factors | {STRENGTH: factors["gamma_f"] / factors.get(_resistance_key(factors), 1.0)}


def _rule_area(
    fractiles: Mapping[str, float], divide: tuple[str, ...], refined: bool, factors: dict[str, float], case: Case
) -> float | None:
    usual, factors = characteristic_values(case, fractiles, refined), _completed(factors)
    if case.laminate is not None and isinstance(case.laminate.strength_MPa, float):
        usual[STRENGTH] = case.laminate.strength_MPa
    values = {k: v * factors.get(k, 1.0) ** (-1 if k in (*divide, STRENGTH) else 1) for k, v in usual.items()}
    margin = LimitState(with_area(case, 1.0), FLEXURE, refined).margin

    def slack(areas: Floats) -> Floats:
        return margin(
            {key: np.full(len(areas), value) for key, value in values.items()} | {AREA: areas},
            factors.get(FE_RATIO, 1.0),
        )

    area = first_crossing(slack, np.append(NO_AREA, area_grid(case)))
    return 0.0 if area == NO_AREA else area


def _index_curve(pair: tuple[Case, CalibratedCase], work: Work) -> tuple[Floats, Floats]:
    """The section model's index by area, shifted to pass through the case's own design."""
    case, row = pair
    sizing, own = section_sizing(case, work.seed), row.area_mm2 or 0.0
    areas = own * np.array([1e-9, 0.3, 0.6, 0.8, 0.9, 1.0, 1.1, 1.25, 1.6, 2.5])
    try:
        betas = np.array([sizing.index(area).beta for area in areas])
    except NoIndex:
        return areas, np.full(len(areas), row.target_beta)  # it then has no say; its real index is still reported
    return areas, betas - betas[5] + row.target_beta


def _optimised(
    study: CalibrationFile,
    factors: dict[str, float],
    rule: Callable[[dict[str, float], Case], float | None],
    pairs: list[tuple[Case, CalibratedCase]],
    work: Work,
) -> dict[str, float]:
    """Least squares of the indices' distances from their targets."""
    from scipy.optimize import least_squares

    free = study.free or (
        ("gamma_f",) if "gamma_f" in factors and "gamma_f" not in study.fixed else (_resistance_key(factors),)
    )
    curves = list(work.each("Index by area", _index_curve, pairs, False))
    start = np.log([factors.get(key, 1.0) for key in free])

    def tried(logs: Floats) -> dict[str, float]:
        return factors | dict(zip(free, np.exp(logs).tolist(), strict=True))

    def misses(logs: Floats) -> Floats:
        areas = (rule(tried(logs), case) for case, _ in pairs)
        betas = [np.interp(np.inf if a is None else a, *curve) for a, curve in zip(areas, curves, strict=True)]
        # A faint pull to the design points settles factors that the cases cannot tell apart.
        return np.append(np.subtract(betas, [row.target_beta for _, row in pairs]), 0.01 * (logs - start))

    def slopes(logs: Floats) -> Floats:  # long steps, as areas are found only to about 0.1 %
        return np.column_stack(
            [(misses(logs + step) - misses(logs - step)) / 0.04 for step in 0.02 * np.eye(len(free))]
        )

    return tried(least_squares(misses, start, slopes, (start - 1.5, start + 1.5), xtol=1e-3, ftol=1e-4, max_nfev=30).x)


def _checked(
    model: str, rule: Callable[[Case], float | None], pair: tuple[Case, CalibratedCase], work: Work
) -> CalibratedCase:
    case, row = pair
    if (area := rule(case)) is None:
        return replace(row, message=f"{row.message} No area satisfies the design rule.".strip())
    result = assess(with_area(case, area), model, work)
    return replace(
        row,
        proposed_area_mm2=area,
        proposed_beta=result.judged_beta,
        fe_runs=row.fe_runs + result.fe_runs,
        fe_runs_reused=row.fe_runs_reused + result.fe_runs_reused,
        message=f"{row.message} {result.message}".strip(),
    )

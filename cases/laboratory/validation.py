"""How well a model predicts a table of tests."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from soffit.cases.inputs.errors import CaseError
from soffit.cases.inputs.reading import load_case
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.tables import mean_of
from soffit.cases.running.work import Work
from soffit.cases.workflows.feasibility import require_feasible
from soffit.cases.workflows.results import Result, as_json_holds
from soffit.fem.arrays import Floats

from .predictions import Answer, by_fe, by_section, wrap_kN
from .rows import Specimen, counted_assumptions

_RESAMPLES = 4000
_LOSSES = {"none": 0.0, "up to 10 %": 0.1, "above 10 %": 1.0}  # with the most of each class
Interval = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """A test in bending has moments, and one in shear has forces."""

    id: str
    series: str
    observed_mode: str | None
    test_kNm: float | None = None
    predicted_kNm: float | None = None
    test_kN: float | None = None
    predicted_kN: float | None = None
    ratio: float | None = None  # test over predicted
    failure_mode: str | None = None
    control_ratio: float | None = None  # the same, with the shear formula at d from the load
    wrap_ratio: float | None = None  # the same, for the wrap's part alone
    message: str = ""  # why there is no ratio
    _case: Case | None = field(default=None, repr=False, compare=False)

    @property
    def case(self) -> Case:
        """That the row describes. A row with a ratio has one."""
        if self._case is None:
            raise CaseError(self.message)
        return self._case

    @property
    def test(self) -> float | None:
        return self.test_kNm if self.test_kN is None else self.test_kN

    @property
    def predicted(self) -> float | None:
        return self.predicted_kNm if self.predicted_kN is None else self.predicted_kN


@dataclass(frozen=True, kw_only=True)
class Scatter:
    count: int
    mean: float
    cov: float | None


@dataclass(frozen=True, kw_only=True)
class ModeScatter(Scatter):
    recognised: float  # the share for which the model names the observed mode


@dataclass(frozen=True, kw_only=True)
class Baseline(Scatter):
    """The table's own `M_aci_kNm` or `V_ec2_kN`, on the rows that both predict."""

    cov_difference: float  # the model's less this one's
    cov_difference_interval: Interval | None


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """A lognormal with the ratios' moments. Intervals are 95 %, from resampling whole series."""

    mean: float
    cov: float
    mean_interval: Interval | None
    cov_interval: Interval | None
    toml: str


@dataclass(frozen=True, kw_only=True)
class Validation(Result):
    """`count` rows were tried, of which `failed` gave no ratio. `skipped` more were flagged."""

    quantity: Literal["moment", "shear"] = "moment"
    shear_model: str | None = None  # if a formula predicts the shear
    count: int
    failed: int
    skipped: int
    mean: float | None = None
    cov: float | None = None
    by_mode: dict[str, ModeScatter] = field(default_factory=dict)  # by observed mode
    modes: dict[str, dict[str, int]] = field(default_factory=dict)  # observed, then predicted
    by_loss: dict[str, Scatter] = field(default_factory=dict)  # by the steel's loss of area, if any has corroded
    wrap: Scatter | None = None  # of the rows' `wrap_ratio`
    baseline: Baseline | None = None
    uncertainty: Uncertainty | None = None
    rows: tuple[Prediction, ...] = field(default=(), repr=False)


def validate(
    label: str, specimens: list[Specimen], model: str, overrides: Mapping[str, Any], flagged: bool, work: Work
) -> Validation:
    chosen = [specimen for specimen in specimens if flagged or not specimen.flags]
    if not chosen:
        raise CaseError(f"{label}: every row is flagged. Use --flagged to run them all the same.")
    cases = [_case_of(specimen, overrides, model == "fe") for specimen in chosen]
    usable = [case for case in cases if isinstance(case, Case)]
    if not usable:
        raise CaseError(f"{label}: no row can be used. The first:\n{cases[0]}")
    quantity, rows = chosen[0].kind.quantity, list[Prediction]()
    answers = by_fe(usable, quantity, work) if model == "fe" else (by_section(case, quantity) for case in usable)
    for specimen, case in zip(chosen, cases, strict=True):
        work.progress(f"Tests: {len(rows) // 10 * 10} of {len(chosen)} done", len(rows), len(chosen))
        if isinstance(case, Case):
            rows.append(_compared(specimen, next(answers), case, model))
        else:
            rows.append(_compared(specimen, Answer(None, None, case), None, model))
    good = [row for row in rows if row.ratio is not None]
    warnings = [f"No prediction for {row.id}: {row.message}" for row in rows if row.ratio is None][:10]
    if any("generated" in row.series.lower() for row in rows):
        warnings.insert(0, "These rows are generated numbers, not tests: the figures say nothing about the model.")
    lacks_wraps = model == "fe" and any(case.wrap is not None for case in usable)
    if lacks_wraps:
        warnings.insert(0, "The FE model has no wrap: it predicts these beams without theirs. Use --model section.")
    result = Validation(
        name=label,
        model=model,
        converged=bool(good),
        message="" if good else "No row converged.",
        warnings=tuple(warnings),
        assumptions=tuple(counted_assumptions(chosen)),
        inputs={"table": label, "overrides": as_json_holds(overrides), "flagged": flagged},
        seed=work.seed,
        quantity=quantity,
        shear_model=usable[0].analysis.shear_model if (model, quantity) == ("section", "shear") else None,
        count=len(rows),
        failed=len(rows) - len(good),
        skipped=len(specimens) - len(chosen),
        rows=tuple(rows),
    )
    baselines = [specimen.baseline for specimen, row in zip(chosen, rows, strict=True) if row.ratio is not None]
    if not good:
        return result
    result = _with_statistics(_with_groups(result, good), good, baselines, work.seed)
    return replace(result, uncertainty=None) if lacks_wraps else result


def _case_of(specimen: Specimen, overrides: Mapping[str, Any], uses_fe: bool) -> Case | str:
    try:
        if specimen.fault:
            return specimen.fault
        case: Case = load_case(specimen.case, overrides)
        require_feasible(case, uses_fe)
    except CaseError as error:
        return str(error)
    return case


def _compared(specimen: Specimen, answer: Answer, case: Case | None, model: str) -> Prediction:
    row = Prediction(
        id=specimen.id,
        series=specimen.series,
        observed_mode=specimen.observed_mode,
        ratio=specimen.test / answer.peak if answer.peak and specimen.test else None,
        failure_mode=answer.failure_mode,
        message=answer.message or ("the model finds no resistance" if answer.peak == 0.0 else ""),
        _case=case,
    )
    if specimen.kind.quantity == "moment":
        return replace(row, test_kNm=specimen.test, predicted_kNm=answer.peak)
    if model == "section" and case is not None and specimen.wrap_kN is not None and (part := wrap_kN(case)):
        row = replace(row, wrap_ratio=specimen.wrap_kN / part)
    if answer.at_control and specimen.test:
        row = replace(row, control_ratio=specimen.test / answer.at_control)
    return replace(row, test_kN=specimen.test, predicted_kN=answer.peak)


def _scatter(ratios: Floats) -> dict[str, Any]:
    cov = float(ratios.std(ddof=1) / ratios.mean()) if len(ratios) > 1 else None
    return {"count": len(ratios), "mean": float(ratios.mean()), "cov": cov}


def _resampled(series: Sequence[str], ratios: Floats, seed: int) -> tuple[Floats, Floats]:
    """Means and CoVs, drawing whole series, since the tests of one series err together. Empty below five series."""
    names, number = np.unique(series, return_inverse=True)
    draws = np.random.default_rng(seed).multinomial(len(names), np.full(len(names), 1.0 / len(names)), _RESAMPLES)
    count, total, squares = (
        draws[: _RESAMPLES * (len(names) >= 5)] @ np.bincount(number, ratios**power) for power in range(3)
    )
    return total / count, np.sqrt((squares - total**2 / count).clip(0.0) / (count - 1.0)) * count / total


def _interval(values: Floats) -> Interval | None:
    return (float(np.quantile(values, 0.025)), float(np.quantile(values, 0.975))) if len(values) else None


def _loss_class(case: Case) -> str:
    losses = [case.stirrups.loss if case.stirrups else 0.0, *(layer.loss for layer in case.layers.values())]
    loss = max(map(mean_of, losses))
    return next(name for name, most in _LOSSES.items() if loss <= most)


def _with_groups(result: Validation, rows: list[Prediction]) -> Validation:
    ratios, modes, by_mode = np.array([row.ratio for row in rows]), {}, {}
    for observed in sorted({row.observed_mode for row in rows if row.observed_mode}):
        own = np.array([row.observed_mode == observed for row in rows])
        modes[observed] = dict(Counter(str(row.failure_mode) for row in rows if row.observed_mode == observed))
        recognised = modes[observed].get(observed, 0) / int(own.sum())
        by_mode[observed] = ModeScatter(**_scatter(ratios[own]), recognised=recognised)
    losses = np.array([_loss_class(row.case) for row in rows])
    by_loss = {name: Scatter(**_scatter(ratios[losses == name])) for name in _LOSSES if name in losses}
    wraps = np.array([row.wrap_ratio for row in rows if row.wrap_ratio is not None])
    return replace(
        result,
        modes=modes,
        by_mode=by_mode,
        by_loss=by_loss if set(by_loss) != {"none"} else {},
        wrap=Scatter(**_scatter(wraps)) if wraps.sum() > 0.0 else None,
    )


def _with_statistics(
    result: Validation, rows: list[Prediction], baselines: list[float | None], seed: int
) -> Validation:
    ratios, series = np.array([row.ratio for row in rows]), np.array([row.series for row in rows])
    overall = _scatter(ratios)
    result = replace(result, mean=overall["mean"], cov=overall["cov"])
    if not overall["cov"]:
        return result
    means, covs = _resampled(series.tolist(), ratios, seed)
    key = "resistance" if result.quantity == "moment" else "shear_fe" if result.model == "fe" else "shear"
    line = f'{key} = {{ distribution = "lognormal", mean = {overall["mean"]:.3f}, cov = {overall["cov"]:.3f} }}'
    uncertainty = Uncertainty(
        mean=overall["mean"],
        cov=overall["cov"],
        mean_interval=_interval(means),
        cov_interval=_interval(covs),
        toml=line,
    )
    both, baseline = np.array([bool(own) for own in baselines]), None
    if both.sum() > 1:
        theirs = np.array([(row.test or 0.0) / own for row, own in zip(rows, baselines, strict=True) if own])
        pairs = [_resampled(series[both].tolist(), each, seed)[1] for each in (ratios[both], theirs)]
        difference = _scatter(ratios[both])["cov"] - _scatter(theirs)["cov"]
        baseline = Baseline(
            **_scatter(theirs), cov_difference=difference, cov_difference_interval=_interval(pairs[0] - pairs[1])
        )
    return replace(result, uncertainty=uncertainty, baseline=baseline)

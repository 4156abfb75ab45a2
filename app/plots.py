"""Graphs of results. Text that comes from a user is never read as mathematics."""

from typing import TYPE_CHECKING, Any

import numpy as np

from soffit.cases.inputs.errors import CaseError
from soffit.fem.arrays import Floats

from .names import capitalised, name_of
from .page import words
from .units import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from soffit.cases.design.calibration import Calibration
    from soffit.cases.laboratory.coupons import Column
    from soffit.cases.laboratory.validation import Validation
    from soffit.cases.workflows.results import Analysis, Assessment, Design
    from soffit.reliability.verification import Verification

_MARKERS = "osD^vPX*"


def canvas(height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple["Figure", Any]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, height), layout="constrained")
    axes = figure.subplots(rows, columns, **options)
    for each in figure.axes:
        each.spines[["top", "right"]].set_visible(False)
    return figure, axes


def legend(axes: Any, **options: Any) -> None:
    for text in axes.legend(frameon=False, fontsize=9, **options).get_texts():
        text.set_parse_math(False)


def load_deflection(result: "Analysis") -> "Figure":
    figure, axes = canvas(3.2)
    assert result._detail is not None
    units = Units.of(result)
    x, y = units.value(np.array(result.curve["deflection_mm"]), "mm"), np.array(result.curve["load_scale"])
    peak, events = int(y.argmax()), result._detail.events
    shown = int(np.flatnonzero(y >= 0.0).max(initial=0)) + 2
    # Another mode may come first, or a limit may cut the result down.
    peak_counts = result.load_scale is None or bool(np.isclose(result.load_scale, max(y[peak], 0.0)))
    is_cut_down = not peak_counts and result.load_scales.get("flexure", np.inf) < y[peak]
    axes.plot(x[:shown], y[:shown], color="0.2")
    for index, event in enumerate(events):
        step = min(int(np.searchsorted(np.maximum.accumulate(y), event.load_scale - 1e-9)), peak)
        at = np.interp(event.load_scale, y[max(step - 1, 0) : step + 1], x[max(step - 1, 0) : step + 1])
        is_last = index == len(events) - 1
        ends = result.converged and peak_counts and is_last
        # Such a peak may be first cracking, long before the failure that the event is named for.
        label = f"{'peak of the run' if is_last and is_cut_down else words(event.name)} at {event.load_scale:.3g}"
        axes.plot(at, event.load_scale, _MARKERS[index % 8], markersize=7, label=label + " (failure)" * ends)
    if not peak_counts:
        label = f"{words(result.failure_mode)} at {result.load_scale:.3g} (failure)"
        axes.axhline(result.load_scale, color="tab:red", linestyle="--", label=label)
    axes.set(
        xlabel=f"Deflection, {units.name('mm')}",
        ylabel="Multiple of the nominal live load",
        xlim=(0, None),
        ylim=(0, None),
    )
    if events:
        legend(axes, loc="center left", bbox_to_anchor=(1.0, 0.5))
    return figure


def laminate(result: "Analysis") -> "Figure":
    figure, (upper, lower) = canvas(3.6, 2, sharex=True)
    assert result._detail is not None and result._detail.at_peak is not None
    fields, units = result._detail.at_peak, Units.of(result)
    for line, strains, slips in zip(result._detail.model.lines, fields.line_strains, fields.line_slips, strict=True):
        if line.is_laminate:
            x = units.value((line.points[0, 0] + line.along * np.sign(line.chords[0, 0] or 1.0)) / 1e3, "m")
            upper.plot(0.5 * (x[1:] + x[:-1]), 1e3 * strains, linewidth=1)
            lower.plot(x, units.value(slips, "mm"), linewidth=1)
    upper.set(ylabel="Strain, ‰")
    lower.set(xlabel=f"Position, {units.name('m')}", ylabel=f"Slip, {units.name('mm')}")
    return figure


def sensitivities(result: "Assessment") -> "Figure":
    alpha = dict(sorted((result.alpha or {}).items(), key=lambda item: abs(item[1]))[-15:])
    figure, axes = canvas(0.7 + 0.24 * len(alpha))
    names = [capitalised(name_of(key, result.inputs))[:45] for key in alpha]
    axes.barh(
        range(len(names)), list(alpha.values()), color=["tab:red" if a > 0 else "tab:blue" for a in alpha.values()]
    )
    axes.set_yticks(range(len(names)), names, parse_math=False)
    axes.axvline(0.0, color="0.2", linewidth=0.8)
    axes.set(xlabel="Alpha", xlim=(-1, 1))
    return figure


def _by_mode(axes: Any, points: list[tuple[float, float, str | None]]) -> None:
    for index, mode in enumerate(dict.fromkeys(mode for *_, mode in points)):
        x, y = np.array([point[:2] for point in points if point[2] == mode]).T
        axes.plot(x, y, _MARKERS[index % 8], markersize=5, alpha=0.75, label=words(mode) or "mode not given")
    ends = np.array([point[:2] for point in points])
    axes.plot(*[[0.998 * ends.min(), 1.002 * ends.max()]] * 2, color="0.5", linewidth=0.8, zorder=0)
    legend(axes)


def fit(result: "Assessment") -> "Figure":
    figure, axes = canvas(2.8)
    _by_mode(axes, [(run.fitted, run.ratio, run.failure_mode) for run in result.fit])
    axes.set(xlabel="Surrogate: FE over section resistance", ylabel="FE run")
    return figure


def scatter(result: "Validation") -> "Figure":
    figure, axes = canvas(4.2)
    _by_mode(axes, [(r.predicted, r.test, r.observed_mode) for r in result.rows if r.predicted and r.test])
    model = result.shear_model or f"the {result.model} model"
    what, unit = (" shear", "kN") if result.quantity == "shear" else ("", "kNm")
    axes.set(xlabel=f"Predicted{what} by {model}, {unit}", ylabel=f"Test{what}, {unit}", xscale="log", yscale="log")
    return figure


def index_by_area(result: "Design", areas: Floats, betas: Floats) -> "Figure":
    figure, axes = canvas(3.0)
    size, unit = Units.of(result).value(1.0, "mm²"), Units.of(result).name("mm²")
    axes.plot(size * areas, betas, color="0.2", label="section model, flexure")
    axes.axhline(result.target_beta, color="tab:red", linestyle="--", linewidth=1, label="target")
    area = result.best_area_mm2 if result.area_mm2 is None else result.area_mm2
    axes.plot(size * (area or 0.0), result.judged_beta, "o", label=f"design, {result.model} model, all modes")
    if result.layout is not None:
        axes.plot(
            size * result.layout.area_mm2, result.layout.beta, "s", fillstyle="none", markersize=9, label="strips"
        )
    axes.set(xlabel=f"Laminate area, {unit}", ylabel="Reliability index")
    legend(axes)
    return figure


def factors(result: "Calibration") -> "Figure":
    figure, (upper, lower) = canvas(5.0, 2, sharex=True, height_ratios=[2, 1])
    numbers = np.arange(1, len(result.cases) + 1)
    for index, key in enumerate(result.factors):
        own = np.array([c.gamma_f if key == "gamma_f" else c.factors.get(key) for c in result.cases], dtype=float)
        (marks,) = upper.plot(numbers, own, _MARKERS[index % 8], markersize=4, label=key)
        upper.axhline(result.factors[key], color=marks.get_color(), linewidth=0.6)
    lower.plot(
        numbers, np.array([case.proposed_beta for case in result.cases], dtype=float), "o", label="with the factors"
    )
    lower.plot(numbers, [case.target_beta for case in result.cases], "--", color="tab:red", label="target")
    lower.locator_params(axis="x", integer=True)
    low, high = lower.get_ylim()
    lower.set_ylim(low - 0.05, high + 0.05)  # so that a close fit does not look like a scatter
    upper.set(ylabel="Factor (lines: proposed)")
    lower.set(xlabel="Case, in the table's order", ylabel="Index")
    for axes in (upper, lower):
        legend(axes, loc="center left", bbox_to_anchor=(1.0, 0.5))
    return figure


def ageing(result: "Assessment") -> "Figure":
    figure, axes = canvas(3.0)
    years, betas, so_far = np.array([tuple(vars(age).values()) for age in result.ageing], dtype=float).T
    axes.plot(years, betas, "o-", color="0.2", markersize=4, label="over the target's reference period")
    if np.isfinite(so_far).any():
        axes.plot(years, so_far, ":", color="tab:blue", label="over the years until then")
    axes.axhline(result.target_beta, color="tab:red", linestyle="--", linewidth=1, label="target")
    axes.set(xlabel="Year", ylabel="Reliability index")
    legend(axes)
    return figure


def probability(name: str, column: "Column") -> "Figure":
    from scipy.special import ndtri

    from soffit.reliability import variable
    from soffit.reliability.fitting import share_below

    figure, axes = canvas(3.0)
    order, z = np.lexsort((column.is_censored, column.values)), np.linspace(-3.1, 2.6, 60)
    results, censored = np.array(column.values)[order], np.array(column.is_censored)[order]
    # Herd and Johnson's positions, which are rank / (count + 1) if none is censored.
    scores = ndtri(share_below(np.append(censored, True))[:-1].clip(0.5 / (column.count + 1)))
    axes.plot(results[~censored], scores[~censored], "o", color="0.2", markersize=3.5, label="results", zorder=3)
    if censored.any():
        label = f"did not break ({column.censored})"
        axes.plot(results[censored], scores[censored], ">", color="0.2", fillstyle="none", label=label, zorder=3)
    for law, fitted in column.fits.items():
        values = variable(law, mean=fitted.mean, std=fitted.cov * abs(fitted.mean) or column.std).from_standard(z)
        axes.plot(values, z, linewidth=2 if law == column.best else 0.9, label=law)
    chances = [0.001, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99]
    axes.set_yticks(ndtri(chances), [f"{100 * chance:g} %" for chance in chances])
    axes.set_xlabel(name if column.unit in name else f"{name}, {column.unit}", parse_math=False)
    axes.set_ylabel("Share below")
    legend(axes)
    return figure


def plot_verification(verification: "Verification | None") -> "Figure":
    """Fresh runs of the costly model against the surrogate's predictions and 95 % intervals."""
    if verification is None or not verification.runs:
        raise CaseError("there are no verification runs to plot: ask for some with verify")
    order = np.argsort(verification.predicted)
    predicted, observed, half = (
        np.array(values)[order] for values in (verification.predicted, verification.observed, verification.half_widths)
    )
    (figure, axes), runs = canvas(3.6), np.arange(1, len(order) + 1)
    inside = np.abs(observed - predicted) <= half
    label = "surrogate, with its 95 % interval"
    axes.errorbar(runs, predicted, half, fmt="_", color="0.45", capsize=3, markersize=12, label=label)
    axes.plot(runs[inside], observed[inside], "o", color="tab:blue", label="fresh run", zorder=3)
    if not inside.all():
        axes.plot(runs[~inside], observed[~inside], "X", color="tab:red", label="fresh run, outside", zorder=3)
    axes.locator_params(axis="x", integer=True)
    axes.set(
        xlabel="Run, in order of prediction",
        ylabel="Costly over cheap resistance",
        title=f"Surrogate error {verification.rms_error:.2%}; effect on the index "
        f"{verification.beta_shift:+.3f} ± {verification.beta_shift_error:.3f}",
    )
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure

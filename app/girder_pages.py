"""The pages of an analysis and an assessment."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from soffit.cases.girder.girder import mean_girder
from soffit.cases.inputs.measured import Measured
from soffit.cases.inputs.quantities import random_quantities
from soffit.cases.inputs.reading import load_case
from soffit.cases.inputs.schema import Case
from soffit.cases.modes import catalogue
from soffit.cases.modes.limit_state import LimitState
from soffit.cases.running.runner import Runner
from soffit.cases.running.work import Work
from soffit.cases.workflows import workings
from soffit.cases.workflows.analysis import analyse
from soffit.cases.workflows.assessment import assess
from soffit.cases.workflows.lifetime import in_worst_year
from soffit.cases.workflows.results import Analysis, Assessment, Index
from soffit.cases.workflows.stations import stations
from soffit.cases.workflows.tested_kinds import has_history

from . import comparison, drawings, girder_parts, plots
from .evidence_pages import evidence_parts
from .names import capitalised, name_of, unit_of
from .page import Cell, Page, Part, Picture, Table, figures, words
from .units import Units
from .workings_pages import mode_parts


def analysis_page(result: Analysis, whole: bool) -> Page:
    units, page = Units.of(result), Page("", data=girder_parts.station_data(result.stations))
    if "girder" in result.inputs:
        parts = [girder_parts.station_part(result.stations, on_terminal=True)]
        if whole:
            case = load_case(result.inputs)
            about = girder_parts.drawings(case, units), girder_parts.effects(case, result.stations, units)
            parts = [*about, *girder_parts.mean_workings(case, units, result.model), *parts]
            page = replace(page, opening=comparison.side_by_side(case, partial(comparison.capacities, units=units)))
            page = replace(page, girder=case)
        page = replace(page, parts=parts)
    if result.load_scale is None:
        return replace(page, parts=[*page.parts, *_fe_parts(result, "as far as it converged")])
    where = "" if result.position_m is None or "girder" not in result.inputs else f" at {figures(result.position_m)} m"
    headline = (
        f"carries {figures(result.load_scale)} times the nominal live load at mean values, "
        f"and fails by {words(result.failure_mode)}{where}."
    )
    rows: list[tuple[Cell, ...]] = [
        (f"Largest moment, {units.name('kNm')}", units.value(result.moment_kNm, "kNm")),
        ("Laminate strain", result.laminate_strain and round(result.laminate_strain, 5)),
        *((f"Load scale in {words(name)}", scale) for name, scale in result.load_scales.items()),
    ]
    rows = [row for row in rows if row[1] is not None]
    blocks: list[Table | str] = [Table("capacity", {"At the peak": "", "Value": ""}, rows)] if rows else []
    blocks.append(
        Table("events", {"Event": "", "Load scale": ""}, [(words(e.name), e.load_scale) for e in result.events])
    )
    if result.model == "fe":
        blocks.append(
            f"{result.unknowns} unknowns, {result.cracks} cracks, {result.steps} steps, {result.solve_seconds:.1f} s."
        )
    parts = [Part("Capacity", blocks), *_fe_parts(result, "at mean values"), *page.parts]
    return replace(page, headline=headline, parts=parts)


def _fe_parts(result: Analysis, where: str) -> list[Part]:
    detail = result._detail
    if detail is None or not detail.path:
        return []
    caption = "Deflection is the mean under the live load, from when that starts to act."
    blocks = [Picture("load_deflection", caption, partial(plots.load_deflection, result))]
    if detail.at_peak is not None:
        blocks.append(Picture("cracks", "Cracks at the peak load.", partial(drawings.cracks, result)))
        if any(line.is_laminate for line in detail.model.lines):
            blocks.append(Picture("laminate", "The laminate at the peak load.", partial(plots.laminate, result)))
    return [Part(f"The FE model {where}", blocks, False)]


def assessment_page(result: Assessment, whole: bool) -> Page:
    if result.judged_beta is None:
        return Page("")
    verdict = {"meets": "meets", "misses": "MISSES", "too_close": "is TOO CLOSE to call against"}[result.verdict or ""]
    year = f" in year {result.year:g}" if result.year else ""
    error = f" (its numerical error is {result.numerical_error:.3f})" * (result.verdict == "too_close")
    headline = f"reliability index {result.judged_beta:.2f}{year}, which {verdict} the target of {result.target_beta:g}"
    page = assessed_page(result, in_worst_year(load_case(result.inputs)), whole)
    is_good = None if result.verdict == "too_close" else result.meets_target
    return replace(page, headline=f"{headline}{error}; {governing(result)}.", is_good=is_good)


def governing(result: Assessment) -> str:
    return f"{_how(result, Units.of(result))} governs"


def assessed_page(result: Assessment, case: Case, whole: bool) -> Page:
    """Without a headline. `case` is the girder that was assessed."""
    case = case.with_fe_in(*(name for name in result._fe_ratios if name != "flexure"))
    if not whole:
        return Page("", _assessment_parts(result, case, whole, []))
    units, along = Units.of(result), stations(mean_girder(case))
    about = [girder_parts.drawings(case, units), girder_parts.effects(case, along, units)]
    parts = _assessment_parts(result, case, whole, about)
    parts += [*girder_parts.mean_workings(case, units, result.model), *design_point_workings(result, case)]
    beside = comparison.side_by_side(case, partial(_by_the_section_model, result, case))
    return Page("", [*parts, girder_parts.station_part(along)], None, girder_parts.station_data(along), beside, case)


def _by_the_section_model(result: Assessment, own: Case, case: Case) -> comparison.Column:
    found, units = result, Units.of(result)
    if case is not own or result.model != "section":
        found = assess(case, "section", Work(Runner(1), result.seed or 0))
    alone = ", without the loads carried" * has_history(case)
    indices = {"Reliability index": found.judged_beta} | {
        f"FORM index in {words(n)}{alone}": b for n, b in found.betas.items()
    }
    column: dict[str, Cell] = {name: beta and f"{beta:.2f}" for name, beta in indices.items()}
    return column | {"At the design point it fails by": _how(found, units)} | dict(comparison.capacities(case, units))


def design_point_workings(result: Assessment, case: Case) -> list[Part]:
    """Of the weakest mode, by the section model."""
    name = next((name for name, index in result._modes.items() if index.beta == result.beta), "")
    mode = next((mode for mode in catalogue.checked(case) if mode.name == name), None)
    if mode is None or not result.design_point or not any((result.alpha or {}).values()):
        return []
    values = {key: np.array([value]) for key, value in result.design_point.items()}
    ratio = result._fe_ratios.get(name)
    found = workings.at_design_point(LimitState(case, mode, result.model == "hybrid"), values, ratio)
    return mode_parts([found], "at the design point", "design-point", Units.of(result)) if found else []


def variable_parts(result: Assessment, case: Case, when: str = "") -> list[Part]:
    """By key for the terminal and the CSV file, and by name for the report."""
    units, alpha, point = Units.of(result), result.alpha or {}, result.design_point or {}
    quantities = random_quantities(case, result.model == "hybrid")
    laws = {key: quantity.to_variable() for key, quantity in quantities.items()}
    by_key: list[tuple[Cell, ...]] = []
    by_name: list[tuple[Cell, ...]] = []
    for key in sorted(alpha, key=lambda key: -abs(alpha[key])):
        shown, numbers = units.setting(key, [laws[key].mean, laws[key].std, point[key]])
        name, unit = capitalised(name_of(key, result.inputs)), units.name(unit_of(key))
        source = result.sources.get(key, "The case file.") + " Measured too." * isinstance(quantities[key], Measured)
        by_key.append((shown, laws[key].distribution, *numbers, alpha[key]))
        by_name.append((f"{name}, {unit}" if unit else name, *by_key[-1][1:], source))
    columns = {"Law": "", "Mean": ".6g", "Std": "", "Design point": "", "Alpha": "+z.2f"}
    named = Table("quantities", {"Quantity": ""} | columns | {"Mean": "", "Source": ""}, by_name)
    weights = Picture("sensitivities", "Each quantity's weight in the index.", partial(plots.sensitivities, result))
    note = "Alpha is positive where an increase is unsafe."
    point_note = "The design point is the likeliest set of values at which the girder fails."
    return [
        Part("Variables", [Table("variables", {"Variable": ""} | columns, by_key), note], in_report=False),
        Part(f"Random quantities{when}", [named, f"{point_note} {note}", weights], False),
    ]


def _assessment_parts(result: Assessment, case: Case, whole: bool, about: list[Part]) -> list[Part]:
    section, estimate = result.section, result.estimate
    rows: list[tuple[Cell, ...]] = [("FORM, section model", section.beta, section.pf, _how(section, Units.of(result)))]
    if result.model == "hybrid":
        rows.append(("FORM, refined by FE", result.beta, result.pf, _how(result, Units.of(result))))
    if estimate is not None and estimate.beta is not None:
        rows.append((words(estimate.method), estimate.beta, estimate.pf, "any mode"))
    indices = Table("indices", {"Method": "", "Index": ".2f", "Probability": ".1e", "Fails by": ""}, rows)
    parts = [
        Part("Reliability", [indices, *_index_notes(result)]),
        *evidence_parts(result, case),
        *about,
        *variable_parts(result, case),
    ]
    if result.ageing:
        year, rows = result.year_below_target, [tuple(vars(age).values()) for age in result.ageing]
        verdict = f"stays above the target until year {result.ageing[-1].year:g}"
        if year is not None:
            verdict = (
                "is below the target already"
                if year <= result.ageing[0].year
                else f"falls below the target in year {year:.1f}"
            )
        curve = Table("ageing", {"Year": "", "Index": ".2f", "Over the years until then": ".2f"}, rows)
        picture = Picture("ageing", "The girder as it is in each year.", partial(plots.ageing, result))
        parts.insert(1, Part("Ageing", [f"The index {verdict}.", curve, picture]))
    if whole and result.fit:
        in_flexure = result._modes.get("flexure", result).design_point or {}
        at_point = analyse(case, "fe", values={key: np.array([value]) for key, value in in_flexure.items()})
        parts += _fe_parts(
            at_point, "at the design point in flexure" + ("" if at_point.converged else ", as far as it converged")
        )
        blocks = [Picture("fit", "Each FE run against the surrogate fitted to them all.", partial(plots.fit, result))]
        if result.verification is not None and result.verification.runs:
            caption = "Fresh FE runs, which the surrogate has not seen."
            blocks.append(Picture("verification", caption, partial(plots.plot_verification, result.verification)))
        parts.append(Part("The surrogate", blocks, False))
    return parts


def _how(index: Index, units: Units) -> str:
    return words(index.failure_mode) + (
        "" if index.position_m is None else f" at {units.measure(index.position_m, 'm')}"
    )


def _index_notes(result: Assessment) -> Iterator[str]:
    if result.fe_ratio is not None:
        reused = f" ({result.fe_runs_reused} from the store)" if result.fe_runs_reused else ""
        yield f"{result.fe_runs} FE runs{reused}; {fe_ratios(result)}."
        yield _why_they_differ(result)
    if result.beta_error:
        yield f"Standard error of the index, from the fit: {result.beta_error:.3f}."
    if result.mesh_error is not None:
        weaker = min(result._fe_ratios, key=lambda name: result.betas.get(name) or 0.0)
        yield (
            f"A finer mesh may change the index in {words(weaker)} by about {result.mesh_error:.3f}. The index is not "
            f"corrected for that; the verdict counts it as far as that mode matters, in a numerical error of "
            f"{result.numerical_error:.3f}."
        )
    if result.leave_one_out_error is not None:
        yield f"Leave-one-out error of the fit: {result.leave_one_out_error:.1%} of the resistance."
    if (check := result.verification) is not None and check.runs:
        yield (
            f"{check.runs} fresh FE runs: error {check.rms_error:.1%}, {check.coverage:.0%} within the 95 % "
            f"intervals, effect on the index {check.beta_shift:+.3f} ± {check.beta_shift_error:.3f}."
        )
    if result.estimate is not None and result.estimate.interval is not None:
        yield "Sampled probability, 95 % interval: {:.1e} to {:.1e}.".format(*result.estimate.interval)
    if len(result.betas) > 1:
        betas = (
            f"{words(name)} {'cannot fail' if beta is None else f'{beta:.2f}'}" for name, beta in result.betas.items()
        )
        yield f"Index by mode: {', '.join(betas)}."


def fe_ratios(result: Assessment) -> str:
    ratios = (f"in {words(name)}: {ratio:.3f}" for name, ratio in result._fe_ratios.items())
    return f"FE over section resistance {'; '.join(ratios)}"


def _why_they_differ(result: Assessment) -> str:
    modes = {result.section.failure_mode, result.failure_mode}
    group = next((name for name, beta in result.betas.items() if beta == result.beta), "flexure")
    if group == "shear" and result.shear_fe_ratio is not None:
        return "Shear governs. The FE model follows the web's cracks and stirrups, and has its own model uncertainty."
    if group == "plate_end" and result.plate_end_fe_ratio is not None:
        return (
            "The laminate's ends govern. The formula knows only the shear there; the FE model follows the cracks "
            "through the cover, and has its own model uncertainty."
        )
    if group != "flexure":
        return f"The formula for {words(group)} governs, which the FE runs do not refine."
    if modes & {"debonding", "end_debonding"}:
        return (
            "They differ because the section model limits the laminate's strain by a formula, while the FE model "
            "follows its slip between cracks, and any tie action between anchors."
        )
    return (
        "They differ because the FE model counts tension in the concrete, the slip of steel, the spread of the loads "
        "and any redistribution of moments."
    )

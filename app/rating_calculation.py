"""What the report of a rating has beyond its summary: the girder, its envelopes and the workings."""

from dataclasses import replace
from functools import partial

from soffit.cases.inputs.reading import load_case
from soffit.cases.inputs.schema import Case
from soffit.cases.rating import by_factors
from soffit.cases.rating.request import Request
from soffit.cases.rating.results import Rating
from soffit.cases.running.runner import Runner
from soffit.cases.running.work import Work
from soffit.cases.workflows.lifetime import in_worst_year

from . import comparison, girder_parts
from .girder_pages import variable_parts
from .page import Cell, Page, Part, words
from .units import Units
from .workings_pages import KEY, clause_parts, steps_table

_NOMINAL = "nominal resistances under the factored loads"


def with_calculation(page: Page, result: Rating) -> Page:
    units, case = Units.of(result), in_worst_year(load_case(result.inputs))
    by_factor = result.method == "lrfr"
    capacities = _NOMINAL if by_factor else girder_parts.MEAN_CAPACITIES
    parts = [
        *page.parts,
        girder_parts.drawings(case, units),
        girder_parts.effects(case, result.stations, units, capacities),
    ]
    parts += [*_resistances(result, units), *clause_parts(result.checks, units)]
    parts += [] if by_factor else girder_parts.mean_workings(case, units, result.model)
    if (rated := result.assessment) is not None:
        parts += variable_parts(
            rated, in_worst_year(load_case(rated.inputs)), ", with the live load multiplied by the rating"
        )
    parts.append(girder_parts.station_part(result.stations, capacities))
    return replace(page, parts=parts, opening=_beside_the_bare_girder(result, case), girder=case)


def _resistances(result: Rating, units: Units) -> list[Part]:
    parts = []
    for number, each in enumerate(result.equations):
        about = f"At {units.measure(each.position_m, 'm')}. {KEY * (not number)}"
        table = steps_table(f"workings-{each.mode}", each._steps, units)
        parts.append(Part(f"Workings: Rn in {each.mode}", [about, table], False))
    return parts


def _beside_the_bare_girder(result: Rating, case: Case) -> list[Part]:
    had_carried = result.assessment and getattr(result.assessment.estimate, "evidence_probability", None) is not None
    if result.method != "lrfr" and had_carried and all(each.kind == "measurements" for each in case.evidence):
        note = (
            "This rating counts loads that the girder has carried, which the input below no longer holds, as its live "
            "load is now the vehicle. To repeat it, or to rate the bare girder, use the original case with --vehicle."
        )
        return [Part("The vehicle and the evidence", [note], False)]
    return comparison.side_by_side(case, partial(_ratings, result, case))


def _ratings(result: Rating, own: Case, case: Case) -> comparison.Column:
    if result.method == "lrfr":
        found, name = by_factors.rate(case), "Inventory rating"
    elif case is own and result.model == "section":
        found, name = result, "Rating"
    else:
        found, name = Request("reliability", "section").rate(case, Work(Runner(1), result.seed or 0)), "Rating"
    column: dict[str, Cell] = {name: found.rating_factor, "What governs": words(found.mode)}
    return column | {f"{name} in {words(mode)}": factor for mode, factor in found.ratings.items()}

"""The workflows, as Python functions.

Those that can make FE runs share some options. `jobs` is the number of processes, by default one for each core;
`scheduler` is the address of a Dask scheduler to use in their place. The result depends on neither. `store` is a
folder that keeps finished FE runs. Progress goes to standard error, by default only if that is a terminal.
"""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, get_args, overload

from soffit.cases.inputs import library
from soffit.cases.inputs.errors import CaseError

if TYPE_CHECKING:
    from soffit.cases.design.calibration import Calibration
    from soffit.cases.design.guideline_checks import GuidelineCheck
    from soffit.cases.inputs.plane_schema import PlaneCase
    from soffit.cases.inputs.reading import Source
    from soffit.cases.inputs.schema import Case
    from soffit.cases.laboratory.coupons import CouponFit
    from soffit.cases.laboratory.spreadsheets import Source as TableSource
    from soffit.cases.laboratory.validation import Validation
    from soffit.cases.rating.results import Ranking, Rating
    from soffit.cases.running.work import Work
    from soffit.cases.studies.rows import Study
    from soffit.cases.workflows.results import Analysis, Assessment, Design

Overrides = Mapping[str, Any] | None
RatingMethod = Literal["reliability", "lrfr", "proof-load"]
STUDIES = {
    "dias-da-costa-2019": "dias_da_costa",
    "trentin-2013": "trentin",
    "atadero-2006": "atadero",
    "tenthill-2002": "tenthill",
}


class Options(TypedDict, total=False):
    jobs: int | None
    scheduler: str | None
    store: str | os.PathLike[str] | None
    seed: int
    progress: bool | None


def assess(
    case: "Case", model: Literal["hybrid", "section"] = "hybrid", *, verify: int = 0, **options: Unpack[Options]
) -> "Assessment":
    """How reliable is this girder? `verify` makes that many further FE runs to try the surrogate."""
    _require_girder(case)
    _require_whole("verify", verify, 0, 10_000)
    if verify and model == "section":
        raise CaseError("verify tries the surrogate of the FE model: use it with the hybrid model")
    with _working(model, ("hybrid", "section"), options, case) as work:
        from soffit.cases.workflows import lifetime

        return lifetime.assess_for_life(case, model, work, verify)


def analyse(
    case: "Case | PlaneCase",
    model: Literal["fe", "section"] = "fe",
    *,
    keep_steps: bool = False,
    progress: bool | None = None,
) -> "Analysis":
    """What does it carry at mean values, and how does it fail? `keep_steps` gives ParaView every step."""
    from soffit.cases.inputs.plane_schema import PlaneCase

    if isinstance(case, PlaneCase):
        from soffit.cases.fe.plane_places import places_of

        places = places_of(case)  # before the solver loads, so that a bad mesh is refused at once
        with _working(model, ("fe",), {"progress": progress}) as work:
            from soffit.cases.workflows.plane_analysis import analyse_plane

            return analyse_plane(case, places, work.progress, keep_steps)
    _require_girder(case)
    with _working(model, ("fe", "section"), {"progress": progress}, case) as work:
        from soffit.cases.workflows import analysis

        return analysis.analyse(case, model, work.progress, keep_steps)


def design(
    case: "Case",
    model: Literal["hybrid", "section"] = "hybrid",
    *,
    guideline: str | None = None,
    **options: Unpack[Options],
) -> "Design":
    """How much laminate reaches the target index? Or, passes a `guideline`, and with what index?"""
    _require_girder(case)
    with _working(model, ("hybrid", "section"), options, case) as work:
        from soffit.cases.design import guideline_checks, guideline_sizing, sizing

        if guideline is None:
            return sizing.design(case, model, work)
        return guideline_sizing.design_by_guideline(case, guideline_checks.guideline_named(guideline), model, work)


@overload
def rate(
    case: "Case",
    model: Literal["hybrid", "section"] | None = None,
    *,
    method: RatingMethod = "reliability",
    vehicle: "Source | None" = None,
    overrides: Overrides = None,
    **options: Unpack[Options],
) -> "Rating": ...


@overload
def rate(
    case: "Iterable[Source | Case]",
    model: Literal["hybrid", "section"] | None = None,
    *,
    method: RatingMethod = "reliability",
    vehicle: "Source | None" = None,
    overrides: Overrides = None,
    **options: Unpack[Options],
) -> "Ranking": ...


def rate(
    case: "Case | Iterable[Source | Case]",
    model: Literal["hybrid", "section"] | None = None,
    *,
    method: RatingMethod = "reliability",
    vehicle: "Source | None" = None,
    overrides: Overrides = None,
    **options: Unpack[Options],
) -> "Rating | Ranking":
    """What multiple of its live load, or of a `vehicle`, may this girder carry? Or, which of these comes first?

    A list may hold cases, files and folders. The model is hybrid by default, but the section's for `lrfr`.
    """
    from soffit.cases.inputs.tables import Document

    if method not in get_args(RatingMethod):
        raise CaseError(f"method must be one of {', '.join(get_args(RatingMethod))}, not {method!r}")
    is_one = isinstance(case, Document | str | Mapping) or not isinstance(case, Iterable)
    if is_one:
        _require_girder(case)

    from soffit.cases.rating import ranking, vehicles
    from soffit.cases.rating.request import Request

    model = model or ("section" if method == "lrfr" else "hybrid")
    request = Request(method, model, None if vehicle is None else vehicles.read_vehicle(vehicle))
    if vehicle is not None:
        vehicles.refuse_lost_settings(_by_name(overrides))
    given: Any = case
    if is_one:
        given = ranking.girder_case(given, _by_name(overrides))
        with _working(model, ("hybrid", "section"), options, given) as work:
            return request.rate(given, work)
    sources = ranking.listed(given)
    with _working(model, ("hybrid", "section"), options) as work:
        return ranking.rank(sources, _by_name(overrides), request, work)


def check(case: "Case", guideline: str, *, progress: bool | None = None) -> "GuidelineCheck":
    """Does it pass `aci-440.2r`, `fib-14` or `cnr-dt-200`?"""
    _require_girder(case)
    with _working("section", ("section",), {"progress": progress}, case):
        from soffit.cases.design import guideline_checks

        return guideline_checks.check(case, guideline_checks.guideline_named(guideline))


def fit(
    table: "TableSource",
    *,
    columns: str | Iterable[str] | None = None,
    censored: Mapping[str, str] | None = None,
    factors: Mapping[str, float] | None = None,
    added_covs: Mapping[str, float] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    seed: int = 0,
) -> "CouponFit":
    """Which distributions fit these coupon results? `factors` and `added_covs` of application go by column.

    `columns` chooses those to fit. `censored` gives, for any of them, the column that flags unbroken coupons.
    """
    from soffit.cases.laboratory.coupon_table import read_coupons

    _require_whole("seed", seed, 0, 2**63)
    names = [] if columns is None else [columns] if isinstance(columns, str) else list(columns)
    found = read_coupons(table, names, _by_name(censored), decimal, sheet)

    from soffit.cases.laboratory import coupons

    options = {"columns": names, "censored": _by_name(censored), "decimal": decimal, "sheet": sheet}
    given = {key: value for key, value in options.items() if value}
    return coupons.fit(found, _by_name(factors), _by_name(added_covs), seed, given)


def calibrate(
    study: "Source",
    model: Literal["section", "hybrid"] = "section",
    *,
    overrides: Overrides = None,
    **options: Unpack[Options],
) -> "Calibration":
    """Which partial factors, over the cases of a study file or dictionary? `overrides` change every case."""
    with _working(model, ("section", "hybrid"), options) as work:
        from soffit.cases.design import calibration, calibration_file

        changes = _by_name(overrides)
        read, cases = calibration_file.read_calibration(study, changes, model == "hybrid")
        return calibration.calibrate(read, cases, changes, model, work)


def validate(
    table: "TableSource",
    model: Literal["fe", "section"] = "fe",
    *,
    overrides: Overrides = None,
    flagged: bool = False,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    **options: Unpack[Options],
) -> "Validation":
    """How well does a model predict these tests? `columns` and `units` give your name and unit for ours."""
    from soffit.cases.laboratory.beam_tables import read_tests
    from soffit.cases.laboratory.spreadsheets import label_of

    specimens, notes = read_tests(table, _by_name(columns), _by_name(units), decimal, sheet)
    with _working(model, ("fe", "section"), options) as work:
        from soffit.cases.laboratory import validation

        return validation.validate(label_of(table), specimens, model, _by_name(overrides), flagged, work).warned(*notes)


def study(
    name: str,
    model: Literal["section", "hybrid"] = "section",
    *,
    overrides: Overrides = None,
    **options: Unpack[Options],
) -> "Study":
    """Does a published study reproduce? Only `dias-da-costa-2019` takes the hybrid model and `overrides`."""
    if name not in STUDIES:
        raise CaseError(f"{name}: no such study. Use one of {', '.join(STUDIES)}.")
    has_cases = name == "dias-da-costa-2019"
    if overrides and not has_cases:
        raise CaseError(f"{name}: this study has no case files to change. Leave out --set.")
    with _working(model, ("section", "hybrid")[: 1 + has_cases], options) as work:
        reproduce = import_module(f"soffit.cases.studies.{STUDIES[name]}.study").reproduce
        result: Study = reproduce(model, overrides or {}, work) if has_cases else reproduce(work)
        return result


def new(name: str = "girder") -> str:
    """The text of a bundled file, to start from."""
    return library.text(name)


def _by_name(given: Mapping[str, Any] | None) -> dict[str, Any]:
    """A pandas Series serves too, though it has no truth value."""
    return {} if given is None else dict(given)


def _require_girder(case: object) -> None:
    from soffit.cases.inputs.schema import Case
    from soffit.cases.inputs.tables import Document

    if not isinstance(case, Document):
        raise CaseError(f"expected a case, not {type(case).__name__}: read one with soffit.load_case")
    if not isinstance(case, Case):
        raise CaseError(f"{case.label}: geometry: a general member has no section model, so only analyse takes it")


def _require_whole(name: str, value: Any, least: int, most: int) -> None:
    if not (isinstance(value, Integral) and least <= int(value) <= most):
        raise CaseError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")


@contextmanager
def _working(model: str, models: tuple[str, ...], options: Options, case: "Case | None" = None) -> Iterator["Work"]:
    if model not in models:
        raise CaseError(f"model must be {' or '.join(models)} here, not {model!r}")
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected option {min(unknown)!r}")
    jobs, seed, shown = options.get("jobs"), options.get("seed", 0), options.get("progress")
    _require_whole("jobs", 1 if jobs is None else jobs, 1, 1024)
    _require_whole("seed", seed, 0, 2**63)

    from soffit.cases.running.runner import Runner
    from soffit.cases.running.work import Work
    from soffit.cases.workflows.feasibility import require_feasible
    from soffit.fem.compiled import on_compile

    from .display import Display

    with (
        Display(sys.stderr is not None and sys.stderr.isatty() if shown is None else shown) as display,
        on_compile(display.compiling),
        Runner(jobs, options.get("scheduler"), options.get("store")) as runner,
    ):
        if model == "hybrid":
            runner.start()
        if case is not None:
            require_feasible(case, model != "section")
        yield Work(runner, int(seed), display.update)

"""The `soffit` command. Exit status: 0 answered, 2 bad input, 3 not converged, 130 interrupted."""

import gc
import io
import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

import soffit
from soffit.cases.inputs.errors import CaseError, WorkLost

from . import options as o
from .files import Folder

if TYPE_CHECKING:
    from soffit.cases.workflows.results import Result

commands = typer.Typer(
    help="Reliability of concrete girders strengthened with bonded carbon fibre.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"soffit {soffit.__version__}")
        raise typer.Exit


@commands.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    pass


@commands.command()
def assess(
    case: o.CaseName,
    model: o.HybridFirst = "hybrid",
    settings: o.Settings = None,
    verify: Annotated[
        int, typer.Option(min=0, metavar="N", help="Try the surrogate on N fresh FE runs, and plot.")
    ] = 0,
    as_json: o.AsJson = False,
    out: o.Out = None,
    store: o.Store = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    seed: o.Seed = 0,
) -> None:
    """How reliable is this girder?"""
    work = partial(soffit.assess, soffit.load_case(case, o.overrides(settings)), model, verify=verify)
    here = Folder(Path()) if verify and out is None else None
    check = _answer(work, as_json, out, store=store, jobs=jobs, scheduler=scheduler, seed=seed).verification
    if here is not None and check is not None and check.runs:
        from .report import rendered

        print(
            f"Wrote {here.write('verification.png', rendered(soffit.plot_verification(check), 'png'))}", file=sys.stderr
        )


@commands.command()
def analyse(
    case: o.CaseName,
    model: o.FeFirst = "fe",
    settings: o.Settings = None,
    as_json: o.AsJson = False,
    out: o.Out = None,
    store: o.UnusedText = None,
    jobs: o.UnusedNumber = None,
    seed: o.UnusedNumber = None,
) -> None:
    """What does it carry at mean values, and how does it fail?"""
    _answer(
        partial(soffit.analyse, soffit.load_case(case, o.overrides(settings)), model, keep_steps=bool(out)),
        as_json,
        out,
    )


@commands.command()
def design(
    case: o.CaseName,
    model: o.HybridFirst = "hybrid",
    guideline: Annotated[str | None, typer.Option(metavar="NAME", help="Size by this guideline, then assess.")] = None,
    settings: o.Settings = None,
    as_json: o.AsJson = False,
    out: o.Out = None,
    store: o.Store = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    seed: o.Seed = 0,
) -> None:
    """How much laminate reaches the target?"""
    work = partial(soffit.design, soffit.load_case(case, o.overrides(settings)), model, guideline=guideline)
    _answer(work, as_json, out, store=store, jobs=jobs, scheduler=scheduler, seed=seed)


@commands.command()
def rate(
    cases: Annotated[
        list[str], typer.Argument(metavar="CASE...", help="A case; or several, or folders of them, for one table.")
    ],
    method: Annotated[
        Literal["reliability", "lrfr", "proof-load"],
        typer.Option(help="By the target index, by AASHTO's factors, or with the test load that would prove it."),
    ] = "reliability",
    model: Annotated[
        Literal["hybrid", "section"] | None,
        typer.Option(help="Refine the index with FE runs, or not.", show_default="hybrid; section for lrfr"),
    ] = None,
    vehicle: Annotated[
        str | None, typer.Option(metavar="FILE", help="Rate for the axles in this TOML file, not the case's load.")
    ] = None,
    settings: o.Settings = None,
    as_json: o.AsJson = False,
    out: o.Out = None,
    store: o.Store = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    seed: o.Seed = 0,
) -> None:
    """What multiple of the live load may it carry? Which girder comes first?"""
    work: Any = partial(soffit.rate, model=model, method=method, vehicle=vehicle)
    if len(cases) == 1 and not os.path.isdir(cases[0]):
        if vehicle is not None:  # `soffit.rate` sees only the loaded case, and not what was set in it
            from soffit.cases.rating.vehicles import refuse_lost_settings

            refuse_lost_settings(o.overrides(settings))
        work = partial(work, soffit.load_case(cases[0], o.overrides(settings)))
    else:
        work = partial(work, cases, overrides=o.overrides(settings))
    _answer(work, as_json, out, store=store, jobs=jobs, scheduler=scheduler, seed=seed)


@commands.command()
def check(
    case: o.CaseName,
    guideline: Annotated[str, typer.Option(metavar="NAME", help="aci-440.2r, fib-14 or cnr-dt-200.")],
    settings: o.Settings = None,
    as_json: o.AsJson = False,
    out: o.Out = None,
    jobs: o.UnusedNumber = None,
    seed: o.UnusedNumber = None,
) -> None:
    """Does it pass a design guideline?"""
    _answer(partial(soffit.check, soffit.load_case(case, o.overrides(settings)), guideline), as_json, out)


@commands.command()
def fit(
    table: Annotated[str, typer.Argument(help="A CSV or .xlsx table of results; example-coupons shows the form.")],
    column: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Fit only this column. Repeatable.")] = None,
    censored: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=FLAG", help="The column that flags coupons that did not break.")
    ] = None,
    factor: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Application factors, as in strength_MPa=0.9*0.95.")
    ] = None,
    added_cov: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="The CoV that application adds.")
    ] = None,
    decimal: o.Decimal = None,
    sheet: o.Sheet = None,
    as_json: o.AsJson = False,
    out: o.Out = None,
    jobs: o.UnusedNumber = None,
    seed: o.Seed = 0,
) -> None:
    """Which distributions fit these coupon results?"""
    factors, covs = o.products("--factor", factor), o.products("--added-cov", added_cov)
    flags = o.pairs("--censored", censored, "strength_MPa=runout")
    work = partial(soffit.fit, table, columns=column, censored=flags, decimal=decimal, sheet=sheet)
    _answer(lambda progress: work(factors=factors, added_covs=covs, seed=seed), as_json, out)


@commands.command()
def calibrate(
    study: Annotated[str, typer.Argument(help="A study file, such as `soffit new calibration` prints.")],
    model: o.SectionFirst = "section",
    settings: o.Settings = None,
    as_json: o.AsJson = False,
    out: o.Out = None,
    store: o.Store = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    seed: o.Seed = 0,
) -> None:
    """Which partial factors, over many cases?"""
    work = partial(soffit.calibrate, study, model, overrides=o.overrides(settings))
    _answer(work, as_json, out, store=store, jobs=jobs, scheduler=scheduler, seed=seed)


@commands.command()
def validate(
    table: Annotated[str, typer.Argument(help="A CSV or .xlsx table of tests; example-beams shows the form.")],
    model: o.FeFirst = "fe",
    flagged: Annotated[bool, typer.Option("--flagged", help="Run the rows that have flags too.")] = False,
    column: Annotated[list[str] | None, typer.Option(metavar="OURS=YOURS", help="Your name for a column.")] = None,
    unit: Annotated[list[str] | None, typer.Option(metavar="OURS=UNIT", help="Its unit, as in fc_MPa=ksi.")] = None,
    decimal: o.Decimal = None,
    sheet: o.Sheet = None,
    settings: o.Settings = None,
    as_json: o.AsJson = False,
    out: o.Out = None,
    store: o.Store = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    seed: o.Seed = 0,
) -> None:
    """How well does a model predict these tests?"""
    columns, units = o.pairs("--column", column, "fc_MPa=Strength"), o.pairs("--unit", unit, "fc_MPa=ksi")
    work = partial(
        soffit.validate, table, model, flagged=flagged, columns=columns, units=units, decimal=decimal, sheet=sheet
    )
    _answer(work, as_json, out, overrides=o.overrides(settings), store=store, jobs=jobs, scheduler=scheduler, seed=seed)


@commands.command()
def study(
    name: Annotated[str, typer.Argument(help="dias-da-costa-2019, trentin-2013, atadero-2006 or tenthill-2002.")],
    model: o.SectionFirst = "section",
    settings: o.Settings = None,
    as_json: o.AsJson = False,
    out: o.Out = None,
    store: o.Store = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    seed: o.Seed = 0,
) -> None:
    """Does a published study reproduce?"""
    work = partial(soffit.study, name, model, overrides=o.overrides(settings))
    _answer(work, as_json, out, store=store, jobs=jobs, scheduler=scheduler, seed=seed)


@commands.command()
def new(
    name: Annotated[
        str, typer.Argument(help="girder, composite, B13, panel, calibration, example-beams and more.")
    ] = "girder",
) -> None:
    """Print a commented file to start from."""
    _print_utf8(soffit.new(name))


@commands.command()
def schema(kind: Annotated[Literal["girder", "plane", "calibration"], typer.Argument()] = "girder") -> None:
    """Print the JSON Schema of an input file, for editors."""
    from .reference import json_schema

    _print_utf8(json_schema(kind))


def _print_utf8(text: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # as TOML and JSON are, whatever the console's code page
    print(text, end="")


def _answer(work: Callable[..., "Result"], as_json: bool, out: Path | None, **options: Any) -> Any:
    if out is not None:
        Folder(out)
    try:
        result = work(progress=True, **options)
    except KeyboardInterrupt:
        kept = "Run it again to resume." if options.get("store") else "With --store DIR, finished FE runs are kept."
        print(f"\nStopped. {kept}", file=sys.stderr)
        raise typer.Exit(130) from None

    from . import report
    from .summary import summary

    print(report.as_json(result) if as_json else summary(result), flush=True)
    if out is not None:
        print(f"Wrote {report.write_report(result, out)}", file=sys.stderr)
    if not result.converged:
        if as_json:
            print(o.printable(result.message), file=sys.stderr)
        raise typer.Exit(3)
    return result


def main() -> None:
    gc.set_threshold(50_000)  # loading the libraries makes many objects and no garbage
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        commands(prog_name="soffit")
    except (CaseError, WorkLost) as error:
        print(o.printable(str(error)), file=sys.stderr)
        sys.exit(2 if isinstance(error, CaseError) else 3)

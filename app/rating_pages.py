"""The page of one girder's rating."""

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from soffit.cases.rating.results import Equation, Rating
from soffit.section.guidelines import lrfr

from .check_pages import checks_table
from .girder_pages import fe_ratios
from .girder_parts import station_data
from .page import Cell, Page, Part, Picture, Table, figures, words
from .plots import canvas, legend
from .rating_calculation import with_calculation
from .units import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def rounded_down(factor: float | None) -> float | None:
    """A rating is rounded down, so that 0.996 does not pass for 1."""
    return factor and math.floor(100.0 * factor + 1e-9) / 100.0


def _governs(result: Rating) -> str:
    how = f" ({words(result.failure_mode)})" if result.failure_mode not in (None, result.mode) else ""
    return (
        words(result.mode)
        + how
        + ("" if result.position_m is None else f" at {Units.of(result).measure(result.position_m, 'm')}")
    )


def rounded_up(scale: float | None) -> float | None:
    """A test load is rounded up."""
    return scale and math.ceil(100.0 * scale - 1e-9) / 100.0


def rating_page(result: Rating, whole: bool) -> Page:
    if result.rating_factor is None:
        return Page("")
    factor, year = f"{rounded_down(result.rating_factor):.2f}", f" in year {result.year:g}" if result.year else ""
    is_good = (result.rating_factor if result.legal_factor is None else result.legal_factor) >= 1.0
    if result.method == "lrfr":
        headline = f"inventory rating {factor} and operating rating {rounded_down(result.operating_factor):.2f}"
        headline += (
            "" if result.legal_factor is None else f", {_legal(result)} rating {rounded_down(result.legal_factor):.2f}"
        )
        headline, parts = f"{headline}{year}, by {_governs(result)}.", list(_factor_parts(result))
    else:
        headline = f"rating {factor}{year} for the target index of {result.target_beta:g}, by {_governs(result)}."
        parts = [_reliability_part(result)]
    if result.method == "proof-load":
        headline, is_good = _proof_headline(result, year), result.status == "not_needed"
        parts = [_proof_part(result), *parts] if result.status == "needed" else parts
    data = station_data(result.stations) + station_data(result.station_ratings, "station_ratings")
    page = Page(headline, parts, is_good, data)
    return with_calculation(page, result) if whole else page


def _legal(result: Rating) -> str:
    return "permit" if result.posting_load_kN is None else "legal"


def _reliability_part(result: Rating) -> Part:
    assert result.assessment is not None
    betas, factor = result.assessment.betas, rounded_down(result.rating_factor)
    rows: list[tuple[Cell, ...]] = [
        (words(mode), rounded_down(own), betas.get(mode)) for mode, own in result.ratings.items()
    ]
    blocks: list[Table | str] = [
        Table("modes", {"Mode": "", "Rating": ".2f", "FORM index under the rated load": ".2f"}, rows),
        f"{'With all modes together it' if len(rows) > 1 else 'It'} may carry {factor:.2f} times its live load. "
        f"Its index is then {result.rated_beta:.2f} ± {result.assessment.numerical_error:.2f}.",
        *_index_notes(result),
    ]
    return Part("Rating" + " before the test" * (result.status == "needed"), blocks)


def _index_notes(result: Rating) -> Iterator[str]:
    assert result.assessment is not None
    if result.present_beta is not None:
        yield f"Under the live load as it is, the index is {result.present_beta:.2f}, against {result.target_beta:g}."
    if (prior := result.assessment.prior) is not None and prior.beta is not None:
        yield f"Without the evidence, the index under the rated load would be {prior.beta:.2f}."
    if result.assessment.fe_ratio is not None:
        reused = f" ({result.fe_runs_reused} from the store)" if result.fe_runs_reused else ""
        yield f"{result.fe_runs} FE runs{reused}; {fe_ratios(result.assessment)}."


def _proof_headline(result: Rating, year: str) -> str:
    target = f"the target index of {result.target_beta:g}{year}"
    if result.status == "not_needed":
        return f"needs no proof load: its index is {result.present_beta:.2f}, against {target}."
    if result.status == "not_possible":
        return f"NO PROOF LOAD that it could carry would show that it meets {target}."
    return (
        f"a proof load of {rounded_up(result.proof_scale):.2f} times the nominal live load would show that it "
        f"meets {target}. The chance of breaking it is {_chance(result.pf_during_test or 0.0)}, most likely by "
        f"{words(result.failure_during_test)}{', which is BRITTLE' if result.is_brittle else ''}."
    )


def _chance(probability: float) -> str:
    return f"1 in {float(f'{1.0 / probability:.2g}'):,.0f}" if 1e-9 < probability < 0.1 else f"{probability:.0%}"


def _proof_part(result: Rating) -> Part:
    units, scale, rows = Units.of(result), result.proof_scale or 0.0, list[tuple[Cell, ...]]()
    for name, unit, effect in (
        ("Sagging moment", "kNm", lambda row: row.live_max_kNm),
        ("Hogging moment", "kNm", lambda row: -row.live_min_kNm),
        ("Shear", "kN", lambda row: max(row.live_max_kN, -row.live_min_kN)),
    ):
        if (most := effect(worst := max(result.stations, key=effect))) > 0.0:
            rows.append((f"{name}, {units.name(unit)}", units.value(scale * most, unit), worst.position_m))
    return Part(
        "The test",
        [
            Table("test", {"The test adds at most": "", "Value": "", "At, m": ""}, rows),
            f"If the girder carries it, its index rises from {result.present_beta:.2f} to {result.proven_beta:.2f}.",
        ],
    )


def _factor_parts(result: Rating) -> Iterator[Part]:
    units, live = Units.of(result), result.equations[0].live_factor
    rows: list[tuple[Cell, ...]] = [
        ("Inventory", live, rounded_down(result.rating_factor), result.rated_beta),
        ("Operating", lrfr.OPERATING, rounded_down(result.operating_factor), result.operating_beta),
    ]
    if result.legal_factor is not None:
        rows.append((_legal(result).capitalize(), result.legal_load_factor, rounded_down(result.legal_factor), None))
    columns = {"Level": "", "Load factor": ".2f", "Rating": ".2f"}
    columns |= {} if result.assessment is None else {"Index under that load": ".2f"}
    blocks: list[Table | Picture | str] = [Table("levels", columns, [row[: len(columns)] for row in rows])]
    if result.posting_load_kN is not None and (result.legal_factor or 0.0) < 1.0:
        weight = f"Post the bridge for {units.measure(result.posting_load_kN, 'kN')} of this vehicle."
        blocks.append(weight if result.posting_load_kN else "CLOSE the bridge to this vehicle.")
    if result.assessment is not None:
        blocks += [
            "AASHTO's factors aim at an index of 3.5 for inventory, and 2.5 for operating.",
            *_index_notes(result),
        ]
    caption = "The inventory rating at each station. The girder's is the least."
    yield Part("Rating", [*blocks, Picture("ratings", caption, partial(_ratings_along, result))])

    blocks = [
        "RF = (C − γDC DC − γDW DW − P) / (γLL LL), with C = max(φc φs, 0.85) φ Rn. DC is the structure's weight, DW "
        "the surfacing, P the secondary effect of prestress, and LL the live load with impact and the girder's share.",
        _terms_table(result.equations, units),
        *(_worked(each, units) for each in result.equations),
    ]
    if result.consistent_shear_factor is not None:
        blocks.append(
            f"With Vn under the rated load itself, shear rates {rounded_down(result.consistent_shear_factor):.2f}."
        )
    yield Part("The rating equation", blocks)
    if result.checks:
        note = "ACI's other rules for the laminate, with its own load factors, under the inventory rating's load:"
        yield Part("The laminate", [note, checks_table(result.checks, units)])


def _terms_table(equations: tuple[Equation, ...], units: Units) -> Table:
    def column(each: Equation) -> dict[str, Cell]:
        sized = partial(units.value, unit=each.unit)
        return {
            f"At, {units.name('m')}": units.value(each.position_m, "m"),
            "Rn": sized(each.resistance),
            "φ": each.resistance_factor,
            "φc": each.condition_factor,
            "φs": each.system_factor,
            "C": sized(each.capacity),
            "DC": sized(each.dc),
            "DW": sized(each.dw),
            "P": sized(each.prestress),
            "LL": sized(each.live),
            "RF": rounded_down(each.rating_factor),
        }

    columns = [column(each) for each in equations]
    headings = {f"{_named(each)} ({units.name(each.unit)})": "" for each in equations}
    return Table("equation", {"Term": ""} | headings, [(term, *(c[term] for c in columns)) for term in columns[0]])


def _named(each: Equation) -> str:
    name = each.sense.capitalize() if each.mode == "flexure" else "Shear"
    return name + (" with CFRP" if each.has_laminate else "")


def _worked(each: Equation, units: Units) -> str:
    def number(value: float) -> str:
        shown = figures(round(units.value(value, each.unit), 3) + 0.0)
        return f"({shown})" if shown.startswith("-") else shown

    spare = f"{number(each.capacity)} − {each.dc_factor:g} × {number(each.dc)}"
    spare += f" − {each.dw_factor:g} × {number(each.dw)}" * bool(each.dw)
    spare += f" − {number(each.prestress)}" * bool(each.prestress)
    answer = f"= {each.rating_factor:.3f}" if each.rating_factor else "< 0"
    return f"{_named(each)}: RF = ({spare}) / ({each.live_factor:g} × {number(each.live)}) {answer}"


def _ratings_along(result: Rating) -> "Figure":
    (figure, axes), units = canvas(2.8), Units.of(result)
    x = [units.value(row.position_m, "m") for row in result.station_ratings]
    for mode in result.ratings:
        axes.plot(
            x, [math.nan if (f := getattr(row, mode)) is None else f for row in result.station_ratings], label=mode
        )
    axes.plot(units.value(result.position_m, "m"), result.rating_factor, "o", color="tab:red", clip_on=False)
    axes.axhline(1.0, color="0.4", linewidth=0.8, linestyle="--")
    top = max(2.5 * (result.rating_factor or 0.0), 1.3 * max(each or 0.0 for each in result.ratings.values()), 3.0)
    axes.set(xlabel=f"{units.name('m')} from the first support", ylabel="Rating factor", ylim=(0.0, top))
    legend(axes, loc="lower center", bbox_to_anchor=(0.5, 1.0), ncols=2)
    return figure

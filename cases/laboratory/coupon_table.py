"""Reads a table of coupons: which columns are results, and which of those are only lower bounds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from soffit.cases.inputs.errors import CaseError, refusal
from soffit.fem.arrays import Flags, Floats

from .cells import folded, name_key, split_name
from .censoring import flag_columns, flagged_results, is_yes_or_no
from .sheets import Sheet
from .spreadsheets import Source, read_sheet

FEWEST, _FEWEST_BROKEN, _MOST_COLUMNS = 5, 3, 50
_LABELS = re.compile(r"(.*_)?(id|no|nr|number|index)|specimen|coupon|sample|batch|set|series|row|")


@dataclass(frozen=True, eq=False)
class Results:
    """One entry for each row of the table; NaN where it has none."""

    name: str
    unit: str
    values: Floats
    censored: Flags


@dataclass(frozen=True)
class CouponTable:
    sheet: Sheet
    results: dict[int, Results]  # by column
    notes: tuple[str, ...]


def column_named(sheet: Sheet, option: str, name: str, among: Sequence[int] | None = None) -> int:
    among = [i for i, own in enumerate(sheet.names) if own] if among is None else among
    found = sheet.named(name)
    if found is None or found not in among:
        raise CaseError(f"{sheet.label}: {option} {name}: use one of {', '.join(sheet.names[i] for i in among)}")
    return found


def read_coupons(
    source: Source, columns: Sequence[str], censored: Mapping[str, str], decimal: str | None, sheet_name: str | None
) -> CouponTable:
    """A column that was not asked for and cannot be read is left out, unless that leaves none."""
    wanted = set(map(name_key, columns))

    def score(names: list[str]) -> float:
        return len(wanted & {name_key(each) for name in names for each in (name, split_name(name)[0])})

    sheet = read_sheet(source, score, sheet_name, lambda head: _chosen(head, columns))
    named = {
        column_named(sheet, "--censored", own): column_named(sheet, "--censored", flag)
        for own, flag in censored.items()
    }
    flags, notes = flag_columns(sheet, named), list(sheet.notes)
    chosen = [column for column in _chosen(sheet, columns) if column not in flags]
    faults = {column: own for column in chosen if (own := sheet.readings(column, decimal, "", True)[1])}
    every_fault = [fault for own in faults.values() for fault in own][:20]
    if faults and columns:
        raise refusal(sheet.label, every_fault)
    notes += [f"{sheet.names[column]} was left out: {': '.join(own[0])}." for column, own in faults.items()]

    bounds, results = _bounds(sheet, flags, named, chosen), {}
    for column, cells in sheet.numbers([c for c in chosen if c not in faults], decimal, bounds=True).items():
        name, values = sheet.names[column], np.array(cells, dtype=float)
        sheet.find(name)  # refuses a name that stands twice
        if copies := [index for index, (line, _) in enumerate(sheet.rows) if (line, column) in sheet.copies]:
            values[copies] = np.nan
            notes.append(f"Each merged cell of {name} counts as one result.")
        is_bound = (bounds[column] | sheet.lower_bounds(column)) & np.isfinite(values)
        exact = values[np.isfinite(values) & ~is_bound]
        if (
            np.isfinite(values).sum() < FEWEST
            or len(exact) < _FEWEST_BROKEN
            or np.ptp(exact) <= 1e-5 * np.abs(exact).max()
        ):
            notes.append(f"{name} was left out: it needs {_enough(is_bound.any())}.")
        else:
            results[column] = Results(name, sheet.unit(column), values, is_bound)
    if faults and not results:
        raise refusal(sheet.label, every_fault)
    if not results:
        any_bound = any(bounds[column].any() or any(sheet.lower_bounds(column)) for column in chosen)
        raise CaseError(f"{sheet.label}: no column has {_enough(any_bound)}. Add results.")
    others = [column for column, name in enumerate(sheet.names) if column not in (*chosen, *flags) and name]
    if others and not columns:
        notes.append(f"Taken as labels, not results: {', '.join(sheet.names[column] for column in others)}.")
    notes += [
        f'If {name} marks coupons that did not break, give --censored "COLUMN={name}".'
        for name in (sheet.names[column] for column in others if is_yes_or_no(sheet, column))
    ]
    return CouponTable(sheet, results, tuple(notes))


def _enough(with_bounds: bool) -> str:
    if with_bounds:
        return f"at least {FEWEST} results, of which {_FEWEST_BROKEN} are of coupons that broke, and differ"
    return f"at least {FEWEST} results, which differ"


def _numeric(sheet: Sheet) -> list[int]:
    return [
        column
        for column, name in enumerate(sheet.names)
        if sheet.has_numbers(column) and not (_LABELS.fullmatch(folded(name)) or is_yes_or_no(sheet, column))
    ]


def _chosen(sheet: Sheet, columns: Sequence[str]) -> list[int]:
    chosen = list(dict.fromkeys(column_named(sheet, "--column", name) for name in columns)) or _numeric(sheet)
    if len(chosen) > _MOST_COLUMNS:
        raise CaseError(f"{sheet.label}: it has more than {_MOST_COLUMNS} columns to fit. Choose some with --column.")
    return chosen


def _bounds(
    sheet: Sheet, flags: Mapping[int, list[bool]], named: Mapping[int, int], chosen: list[int]
) -> dict[int, Flags]:
    """For each column, the rows that a flag marks."""
    bounds = {column: np.zeros(len(sheet.rows), dtype=np.bool_) for column in chosen}
    for flag, marked in flags.items():
        about = [column for column, own in named.items() if own == flag]
        if not about and any(marked):
            about = flagged_results(sheet, flag, sorted({*_numeric(sheet), *chosen} - flags.keys()))
        for column in bounds.keys() & about:
            bounds[column] |= marked
    return bounds

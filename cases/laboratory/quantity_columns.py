"""Matches a user's columns to the ones that Soffit asks for, and converts them to its units."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from soffit.cases.inputs.errors import CaseError, refusal

from .cells import folded, name_key, split_name, unit_ratio, units_like
from .rows import Row
from .sheets import Sheet
from .spreadsheets import Source, read_sheet

# A prime marks the compression steel, as in As' and d'. Only f'c is the same as without it.
_SAME_WITH_PRIME = ("fc",)
_PRIMED = {"As_mm2": "As_top_mm2", "d_mm": "d_top_mm"}


def read_rows(
    source: Source,
    needed: Sequence[str],
    optional: Sequence[str],
    texts: Sequence[str],
    *,
    columns: Mapping[str, str],
    units: Mapping[str, str],
    decimal: str | None,
    sheet_name: str | None,
) -> tuple[list[Row], tuple[str, ...]]:
    """`columns` and `units` give the user's name and unit for any of ours. Also returns notes on the reading."""
    ours = (*needed, *optional, *texts)
    known = {folded(name): name for name in ours}
    if unknown := [name for name in (*columns, *units) if folded(name) not in known]:
        raise CaseError(f"{unknown[0]}: Soffit has no such column. Map yours to one of {', '.join(ours)}.")
    theirs = {known[folded(name)]: own for name, own in columns.items()}
    told = {known[folded(name)]: unit for name, unit in units.items()}
    for name, unit in told.items():
        if not (own := split_name(name)[1]) or unit_ratio(unit, own) is None:
            raise CaseError(
                f"--unit {name}={unit}: " + (f"use one of {', '.join(units_like(own))}" if own else "it has none")
            )
    wanted = {_bare(name) for name in (*ours, *theirs.values())}
    sheet = read_sheet(source, lambda names: len(wanted & set(map(_bare, names))), sheet_name)

    found = {name: column for name, own in theirs.items() if (column := sheet.named(own)) is not None}
    for name in ours:
        if name not in theirs and (column := _recognised(sheet, name, name in told)) is not None:
            found[name] = column
    if lacking := [name for name in ours if name not in found and (name in needed or name in theirs)]:
        raise refusal(sheet.label, [(theirs.get(name, name), sheet.cure_for(name)) for name in lacking])

    # However it spaces our name, that has our unit: `M test k Nm` is not in Nm.
    respelt = {column: name for name, column in found.items() if name_key(sheet.names[column]) == name_key(name)}
    sheet = replace(sheet, names=[respelt.get(column, own) for column, own in enumerate(sheet.names)])
    numeric = {name: column for name, column in found.items() if name not in texts}
    values = sheet.numbers(numeric.values(), decimal, {found[name]: told[name] for name in told if name in found})
    given = {name: told.get(name) or sheet.unit(column) for name, column in numeric.items()}
    factors = {name: _factor(sheet, name, numeric[name], unit) for name, unit in given.items()}
    words = {name: sheet.texts(found[name]) for name in texts if name in found}
    rows = []
    for index, (line, _) in enumerate(sheet.rows):
        cells = {name: values[column][index] for name, column in numeric.items()}
        numbers = {name: value * factors[name] for name, value in cells.items() if value is not None}
        rows.append(Row(line, numbers, {name: column[index] for name, column in words.items()}))
    converted = [f"{name} from {given[name]}" for name, factor in factors.items() if factor != 1.0 and name not in told]
    notes = [f"Converted: {', '.join(converted)}."] * bool(converted)
    return rows, (*sheet.notes, *notes, *_passed_over(sheet, ours, found))


def _bare(name: str) -> str:
    """Without its unit or any symbol."""
    return folded(split_name(name)[0]).replace("_", "")


def _recognised(sheet: Sheet, name: str, unit_is_told: bool) -> int | None:
    """By our name; or by its symbol, where the table or the user gives the unit."""
    if (found := sheet.find(name)) is not None:
        return found
    symbol = split_name(name)[0]
    marks = r"[*†‡#?/-]" + "|'" * (symbol in _SAME_WITH_PRIME)  # those of footnotes, and separators
    whole = [[re.sub(marks, "", name_key(own))] for own in sheet.names]
    if (found := sheet.only(name, whole)) is not None:
        return found
    symbols = [split_name(own)[0] for own in sheet.names]
    usable = [
        [own, re.sub(marks, "", name_key(own))] if _bare(own) == _bare(name) and (unit_is_told or sheet.unit(i)) else []
        for i, own in enumerate(symbols)
    ]
    return sheet.only(symbol, usable) if symbol != name else None


def _factor(sheet: Sheet, name: str, column: int, unit: str) -> float:
    own = split_name(name)[1]
    if (factor := unit_ratio(unit, own) if unit and own else 1.0) is None:
        fault = f"its unit, {unit}, cannot be converted to {own}: check that this column is {name}, or give --unit"
        raise refusal(sheet.label, [(sheet.names[column], fault)])
    return factor


def _passed_over(sheet: Sheet, ours: Sequence[str], found: Mapping[str, int]) -> list[str]:
    """Columns that look like one of ours, and were not used."""
    notes, similar = [], {_bare(name): name for name in ours}
    for column, own in enumerate(sheet.names):
        if column not in found.values() and (name := similar.get(_bare(own))):
            name = _PRIMED.get(name, name) if "'" in name_key(own) else name
            notes.append(f'The column {own} was not used. If it is {name}, give --column "{name}={own}".')
    return notes

"""Tells the kind of a table of beam tests by its columns, and reads it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from . import corroded_specimens, shear_specimens, specimens
from .quantity_columns import read_rows
from .rows import Row, Specimen
from .spreadsheets import Source, read_sheet

# How the telling columns begin, whatever their unit.
_MOMENT, _SHEAR, _FIBRES, _LOSS = "mtest", "vtest", "tf", "massloss"
_COMMON = ("shearspan", "fc")  # these help to find the header


def _marks(names: Iterable[str]) -> set[str]:
    keys = [re.sub(r"[\W_]", "", name.casefold()) for name in names]
    return {mark for mark in (_MOMENT, _SHEAR, _FIBRES, _LOSS, *_COMMON) if any(key.startswith(mark) for key in keys)}


def read_tests(
    source: Source, columns: Mapping[str, str], units: Mapping[str, str], decimal: str | None, sheet: str | None = None
) -> tuple[list[Specimen], tuple[str, ...]]:
    """`columns` and `units` give the user's name and unit for any of ours. Also returns notes on the reading."""
    mapped = set(columns.values())
    header = read_sheet(source, lambda names: len(_marks(names)) + len(mapped & set(names)), sheet).names
    has = _marks([*(name for name in header if name not in mapped), *columns])
    read = partial(read_rows, source, columns=columns, units=units, decimal=decimal, sheet_name=sheet)
    unused = ["The loss of mass was not used: it is read only for beams in bending that have no laminate."]
    if _SHEAR in has and _MOMENT not in has:
        shear, is_wrapped = shear_specimens, _FIBRES in has
        if is_wrapped:
            rows, notes = read(shear.NEEDED_WITH_WRAP, shear.OPTIONAL_WITH_WRAP, shear.TEXTS_WITH_WRAP)
        else:
            rows, notes = read(shear.NEEDED, shear.OPTIONAL, shear.TEXTS)
        found = [shear.specimen(row, is_wrapped) for row in rows]
    elif _LOSS in has and _FIBRES not in has:
        corroded = corroded_specimens
        rows, notes = read((*corroded.NEEDED, corroded.LOSS), corroded.OPTIONAL, corroded.TEXTS)
        found, unused = [corroded.specimen(row) for row in rows], []
    else:
        rows, notes = read(specimens.NEEDED, specimens.OPTIONAL, specimens.TEXTS)
        found = [specimens.specimen(row) for row in rows]
    return found, (*notes, *_without_series(rows), *unused * (_LOSS in has))


def _without_series(rows: Sequence[Row]) -> Iterator[str]:
    unnamed = [row.line for row in rows if row.texts.get("series") == ""]
    if 0 < len(unnamed) < len(rows):  # as when merged cells were saved as CSV
        yield (
            f"{len(unnamed)} rows, from line {unnamed[0]} on, have no series. Each counts as its own, which narrows "
            "the intervals: fill them in if they belong to the series above them."
        )

"""A table that has been found: its columns by name, and their numbers in one unit."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

from soffit.cases.inputs.errors import CaseError, refusal

from .cells import FORMULA, is_missing, measurement, name_key, split_name, unit_ratio
from .table_sources import Row

Fault = tuple[str, str]
_Readings = list[dict[str, float]]  # for each cell, its value under each decimal mark that suits it
_NO_VALUE = "it is a formula without a stored value: open the workbook in a spreadsheet program, and save it"


@dataclass(frozen=True)
class Sheet:
    label: str
    names: list[str]
    units: list[str]  # from a row of their own; empty where there is none
    rows: list[Row]
    notes: tuple[str, ...]
    likely_mark: str | None
    copies: set[tuple[int, int]]  # line and column of what a merged cell fills

    def texts(self, column: int) -> list[str]:
        cells = [row[column] for _, row in self.rows]
        if FORMULA in cells:
            raise refusal(self.label, [(self.where(column, cells.index(FORMULA)), _NO_VALUE)])
        return [f"{cell:.15g}" if isinstance(cell, float) else "" if is_missing(cell) else cell for cell in cells]

    def has_numbers(self, column: int) -> bool:
        given = list(islice((row[column] for _, row in self.rows if not is_missing(row[column])), 1000))
        return 2 * sum(cell == FORMULA or measurement(cell) is not None for cell in given) > len(given)

    def lower_bounds(self, column: int) -> list[bool]:
        """Which cells are written like `>2800`."""
        return [bool((found := measurement(row[column])) and found.is_lower_bound) for _, row in self.rows]

    def unit(self, column: int) -> str:
        """From the row of units, or the name, or else the cells if all have one. Empty if nothing says it."""
        if stated := self.units[column] or split_name(self.names[column])[1]:
            return stated
        units = Counter(found.unit for _, row in self.rows if (found := measurement(row[column])))
        return "" if "" in units or not units else units.most_common(1)[0][0]

    def numbers(
        self, columns: Iterable[int], mark: str | None = None, told: Mapping[int, str] = {}, bounds: bool = False
    ) -> dict[int, list[float | None]]:
        """Each column in its `unit`, or in the one that the user has `told`. One decimal mark must suit them all."""
        if mark not in (None, ".", ","):
            raise CaseError(f'the decimal mark must be "." or ",", not {mark!r}')
        readings, faults = dict[int, _Readings](), list[Fault]()
        for column in columns:
            readings[column], own = self.readings(column, mark, told.get(column, ""), bounds)
            faults += own
        if faults:
            raise refusal(self.label, faults[:20])
        mark = mark or self._mark(readings)
        return {column: [options.get(mark) for options in cells] for column, cells in readings.items()}

    def readings(self, column: int, mark: str | None, told: str, bounds: bool) -> tuple[_Readings, list[Fault]]:
        unit, name, readings, faults = told or self.unit(column), self.names[column], _Readings(), list[Fault]()
        stated = told or split_name(name)[1]
        if stated and self.units[column] and unit_ratio(self.units[column], stated) != 1.0:
            source = "--unit" if told else "its name"
            faults.append((name, f"{source} says {stated}, but the row of units {self.units[column]}: correct one"))
        for index, (_, row) in enumerate(self.rows):
            cell, options, fault = row[column], {}, ""
            if (found := measurement(cell)) is not None:
                factor = unit_ratio(found.unit, unit) if found.unit else 1.0
                values = {each: found.value(each) for each in mark or ".,"}
                options = {m: v * (factor or 1.0) for m, v in values.items() if v is not None and math.isfinite(v)}
                if factor is None and unit:
                    fault = f"{cell!r} cannot be converted to the column's unit, {unit}: correct it"
                elif factor is None:
                    fault = f"{cell!r} has a unit, but other cells have none: put the unit in the column's name"
                elif found.is_lower_bound and not bounds:
                    fault = f'{cell!r} is only a bound: give the value, or write "-"'
            if not (options or is_missing(cell)):
                fault = _NO_VALUE if cell == FORMULA else f'{cell!r:.40} is no number: correct it, or write "-"'
            readings.append(options)
            faults += [(self.where(column, index), fault)] if fault else []
        return readings, faults

    def where(self, column: int, index: int) -> str:
        return f"line {self.rows[index][0]}, {self.names[column]}"

    def _mark(self, readings: Mapping[int, _Readings]) -> str:
        cells = [((column, index), options) for column, own in readings.items() for index, options in enumerate(own)]
        sure = {mark: at for at, options in cells if len(options) == 1 for mark in options}
        if len(sure) == 2:
            fault = f"it has a decimal comma, but {self.where(*sure['.'])} has a point: use one throughout"
            raise refusal(self.label, [(self.where(*sure[","]), fault)])
        if sure:
            return next(iter(sure))
        for (column, index), options in cells:
            text = str(self.rows[index][1][column])
            if len(set(options.values())) == 2 and (self.likely_mark or "?") not in text:
                fault = f'{text} could be {options["."]:g} or {options[","]:g}: give --decimal "." or --decimal ","'
                raise refusal(self.label, [(self.where(column, index), fault)])
        return "."

    def find(self, name: str) -> int | None:
        """By its name, with or without the unit under it. Letter case counts only to tell two columns apart."""
        return self.only(name, [[own, f"{own} {unit}"] for own, unit in zip(self.names, self.units, strict=True)])

    def named(self, name: str) -> int | None:
        """The same for a name that the user gives, which may also lack the unit that the column's name ends in."""
        found = self.find(name)
        return self.only(name, [[split_name(own)[0]] for own in self.names]) if found is None else found

    def only(self, name: str, spellings: list[list[str]]) -> int | None:
        key = name_key(name)
        found = [index for index, own in enumerate(spellings) if key in map(name_key, own)]
        found = [index for index in found if name in spellings[index]] or found
        if len(found) > 1:
            both = " and ".join(repr(self.names[index]) for index in found[:2])
            raise refusal(self.label, [(name, f"two columns have this name, {both}: rename one")])
        return found[0] if found else None

    def cure_for(self, name: str) -> str:
        close = get_close_matches(name, self.names, 1, 0.4)
        return f'no such column: add it, or name yours, as in --column "{name}={close[0] if close else "YOURS"}"'

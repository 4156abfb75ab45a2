"""Reads a case from a file, by its bundled name or from a dictionary, and applies overrides."""

import json
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from soffit.surrogate.labels import by_label

from . import library
from .errors import CaseError, refusal
from .faults import Fault, faults
from .plane_schema import PlaneCase
from .replacing import key_in, make_way
from .schema import Case
from .tables import Document
from .text import decoded, read_bytes
from .units import Spelling, scaled, setting_to_si, to_si, us_key
from .wording import sound_parts, worded

MAX_BYTES = 1_000_000
_MEASURED = re.compile(r"evidence\.(\d+)\.(values|error)\b")
Source = str | os.PathLike[str] | Mapping[str, Any]
Kind = TypeVar("Kind", bound=Document)


def load_case(source: Source, overrides: Mapping[str, Any] | None = None) -> Any:
    """Read a TOML case file, a bundled case by name, the inputs of a JSON result, or a dictionary of the same keys.

    `overrides` replaces values by dotted key, as in `{"strands.layers.0.loss": 0.3}`. Gives a `Case`; or a
    `PlaneCase` if it has `geometry`. Raises `CaseError`, a `ValueError`, that lists every fault.
    """
    data, label, notes = read_document(source)
    if isinstance(source, str | os.PathLike) and isinstance(geometry := data.get(key_in(data, "geometry")), dict):
        key = key_in(geometry, "mesh_file")
        if isinstance(geometry.get(key), str):
            geometry[key] = str((Path(label).parent / geometry[key]).absolute())
    data, spelling = to_si(data, label)
    spelling = override(data, overrides or {}, label, spelling)
    if key_in(data, "geometry") in data:
        return validated(PlaneCase, data, label, notes, spelling=spelling)
    units = data.setdefault(key_in(data, "units"), "US" if spelling.is_us else "SI")
    return validated(Case, data, label, notes, faults, replace(spelling, is_us=str(units).strip().upper() == "US"))


def changed(case: Case, overrides: Mapping[str, Any]) -> Case:
    data = case.as_written()
    spelling = override(data, overrides, case.label, Spelling(is_us=case.units == "US"))
    return validated(Case, data, case.label, case._notes, faults, spelling)


def read_document(source: Source) -> tuple[dict[str, Any], str, tuple[str, ...]]:
    """Its keys, what messages call it, and notes on how it was read."""
    if isinstance(source, Mapping):
        return {"format": 1} | _copied(source), str(source.get("name", "the case")), ()
    if not isinstance(source, str | os.PathLike):
        raise CaseError(f"expected a file's path, a bundled name or a dictionary, not {type(source).__name__}")
    label, notes = os.fspath(source), tuple[str, ...]()
    if (text := library.instead_of_file(label, ".toml")) is None:
        text, notes = decoded(
            read_bytes(label, 20 * MAX_BYTES if label.endswith(".json") else MAX_BYTES, library.hint(label)), label
        )
    try:
        data = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cure = "It is not UTF-8 either: save it as that." if notes else ""
        raise CaseError(
            f"{label}: this is not valid TOML: {error}. {_toml_cure(text, str(error))} {cure}".strip()
        ) from None
    if not data:
        raise CaseError(f"{label}: it is empty. `soffit new` prints an example.")
    data = data["inputs"] if isinstance(data.get("inputs"), dict) else data
    data.setdefault(key_in(data, "name"), Path(label).stem)
    return data, label, notes if not json.dumps(data, default=str, ensure_ascii=False).isascii() else ()


def _toml_cure(text: str, error: str) -> str:
    found = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(found[1]) - 1].partition("#")[0] if found else ""
    for pattern, cure in (
        (r"[“”‘’]", 'Use straight quotation marks: ".'),
        (r"\d,\d", "Write numbers with a decimal point, and nothing between thousands."),
        (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
        (r"=\s*[\d.]+\s*[a-df-zA-DF-Z%]", "Leave the unit out: it is part of the key."),
        (r"=\s*-?\.\d", "Write a zero before the decimal point."),
        (r"=\s*[A-Za-z]", "Put text in quotation marks."),
        (r"\\", "Write a path with / in place of \\."),
    ):
        if re.search(pattern, line):
            return cure
    return "`soffit new` prints an example."


def validated(
    kind: type[Kind],
    data: dict[str, Any],
    label: str,
    notes: tuple[str, ...] = (),
    further_faults: Callable[[Kind], list[Fault]] = lambda document: [],
    spelling: Spelling | None = None,
) -> Kind:
    spelling = spelling or Spelling()
    try:
        document, found = kind.model_validate(data), []
    except ValidationError as error:
        document, found = sound_parts(kind, data), worded(kind, error, spelling)
    if found := found + further_faults(document):
        raise refusal(label, [spelling.fault(*each) for each in found])
    document._source, document._notes = label, notes
    return document


def _copied(value: Any) -> Any:
    """With arrays and tuples as lists, so that Python data reads as TOML does."""
    if isinstance(value, Mapping):
        return {key: _copied(entry) for key, entry in value.items()}
    if hasattr(value, "keys") and (labelled := by_label(value)) is not None:  # a DataFrame is a list of tables
        return _copied(value.to_dict("records") if hasattr(value, "columns") else labelled)
    if hasattr(value, "tolist"):
        return value.tolist()
    return [_copied(entry) for entry in value] if isinstance(value, list | tuple) else value


def override(data: dict[str, Any], overrides: Mapping[str, Any], label: str, spelling: Spelling) -> Spelling:
    """Changes the data, which are in SI units. A key may be in either system."""
    done, keys = set[str](), {given.lower() for given in overrides}

    def awaits_its_unit(given: str) -> bool:
        measured = _MEASURED.match(given.lower())
        return measured is not None and f"evidence.{measured[1]}.quantity" in keys

    for given in sorted(overrides, key=awaits_its_unit):
        key, value, spelling = setting_to_si(given, _copied(overrides[given]), label, spelling)
        measured = _MEASURED.match(key.lower())
        if measured and spelling.in_us.get(f"evidence.{measured[1]}.quantity"):  # in the unit that its table named
            for table in (data.get(key_in(data, "evidence")) or [])[int(measured[1]) :][:1]:
                value = scaled(value, us_key(str(table.get(key_in(table, "quantity"))))[1])
        make_way(data, key, value, done)
        done.add(key.lower())
        node: Any = data
        parts = key.split(".")
        for depth, part in enumerate(parts):
            parent = ".".join(parts[:depth])
            if isinstance(node, list):
                if not (part.isdecimal() and int(part) < len(node)):
                    cure = f"use a number from 0 to {len(node) - 1}" if node else "set it as a whole"
                    raise refusal(label, [spelling.fault(key, f"{parent} has {len(node)} entries: {cure}")])
            elif not isinstance(node, dict):
                raise refusal(label, [spelling.fault(key, f"{parent} is a single value: set it as a whole")])
            step: Any = int(part) if isinstance(node, list) else key_in(node, part)
            if depth == len(parts) - 1:
                node[step] = value
            else:
                node = node[step] if isinstance(node, list) else node.setdefault(step, {})
    return spelling

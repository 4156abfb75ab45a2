"""Readable names for the dotted keys of a girder's case, which a client should not have to decipher."""

import re
from collections.abc import Mapping
from typing import Any

from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.units import si_key

_UNITS = {
    "_kN_per_m3": "kN/m³",
    "_kN_per_m": "kN/m",
    "_N_per_mm": "N/mm",
    "_uA_per_cm2": "µA/cm²",
    "_mm2": "mm²",
    "_mm": "mm",
    "_MPa": "MPa",
    "_kN": "kN",
    "_m": "m",
}
_WHOLE_NAMES = {
    "live_load.scale": "multiple of the nominal live load",
    "dead_load.uniform_kN_per_m": "further dead load",
    "model_uncertainty.load": "model uncertainty of the loads",
    "model_uncertainty.resistance": "model uncertainty of the resistance",
    "model_uncertainty.flexure": "model uncertainty in flexure",
    "model_uncertainty.shear_fe": "model uncertainty in shear by FE",
    "model_uncertainty.flexure_fe": "model uncertainty in flexure by FE",
    "model_uncertainty.shear": "model uncertainty in shear",
    "model_uncertainty.anchorage": "model uncertainty of the tie",
    "model_uncertainty.plate_end": "model uncertainty at a laminate's end",
    "model_uncertainty.plate_end_fe": "model uncertainty at a laminate's end by FE",
    "model_uncertainty.crack_spacing": "spacing of the cracks over the predicted one",
    "model_uncertainty.wrap": "model uncertainty of the wrap",
    "target.beta": "target index",
}
_WORDS = {
    "bars": "bar",
    "strands": "strand",
    "stirrups": "stirrup",
    "layers": "layer",
    "other_laminates": "further laminate",
    "permanent_loads": "permanent load",
    "points": "point",
    "axles": "axle",
    "zones": "zone",
    "section": "part",
    "lane_shares": "share of lane",
    "uniform": "uniform load",
}
_KEY = re.compile(rf"(?<![\w.])(?:{'|'.join(Case.model_fields)})(?:\.\w+)+(?P<setting> = )?")


def unit_of(key: str) -> str:
    """In SI; empty for a pure number."""
    return next((unit for part in key.split(".") for end, unit in _UNITS.items() if part.endswith(end)), "")


def name_of(key: str, inputs: Mapping[str, Any]) -> str:
    """Such as "bar layer 1 loss". Lists count from 1, and a permanent load goes by its own name."""
    key, found = si_key(key), []
    if key in _WHOLE_NAMES:
        return _WHOLE_NAMES[key]
    for part in key.split("."):
        part = next((part.removesuffix(end) for end in _UNITS if part.endswith(end)), part)
        found.append(str(int(part) + 1) if part.isdecimal() else _WORDS.get(part, part.replace("_", " ")))
    if numbered := re.match(r"permanent_loads\.(\d+)", key):
        loads = inputs.get("permanent_loads", [])[int(numbered[1]) :]
        found[:2] = [loads[0]["name"]] if loads and loads[0].get("name") else found[:2]
    return " ".join(found[:-1]) + (", " if len(found) > 2 and not found[-1].isdecimal() else " ") + found[-1]


def without_keys(text: str, inputs: Mapping[str, Any], quantities: frozenset[str]) -> str:
    """A layer, or one of the random `quantities`, goes by its name. Any other key is one to be set: it is told by its
    table, as it stands in the file.
    """

    def readable(found: re.Match[str]) -> str:
        key, setting = found[0].removesuffix(" = "), found["setting"] or ""
        *table, last = key.split(".")
        if not setting and (si_key(key) in quantities or si_key(key) in _WHOLE_NAMES or last.isdecimal()):
            name = "the " * (not last.isdecimal()) + name_of(key, inputs)
            starts_sentence = not found.start() or text[: found.start()].endswith(". ")
            return capitalised(name) if starts_sentence else name
        return f"[{table[0] if len(table) == 1 else name_of('.'.join(table), inputs)}] {last}{setting}"

    return _KEY.sub(readable, text)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]

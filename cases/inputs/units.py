"""US customary units. They exist only at the edge: input is turned into SI on reading, and text back on showing."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .errors import refusal

INCH, FOOT, KIP = 25.4, 0.3048, 4.4482216152605  # mm, m, kN
KSI = 1e3 * KIP / INCH**2  # MPa
# The ending of a US key, that of its SI twin, and the US unit in the SI one. Longer endings come first.
_TWINS = (
    ("_kip_per_ft3", "_kN_per_m3", KIP / FOOT**3),
    ("_kip_per_ft", "_kN_per_m", KIP / FOOT),
    ("_kip_per_in", "_N_per_mm", 1e3 * KIP / INCH),
    ("_uA_per_in2", "_uA_per_cm2", 100.0 / INCH**2),
    ("_in2", "_mm2", INCH**2),
    ("_in", "_mm", INCH),
    ("_ft", "_m", FOOT),
    ("_ksi", "_MPa", KSI),
    ("_kip", "_kN", KIP),
)
# As units stand in text, with the US one and its size.
_SHOWN = {
    "kN/m³": ("kip/ft³", KIP / FOOT**3),
    "kN/m": ("kip/ft", KIP / FOOT),
    "kNm": ("kip-ft", KIP * FOOT),
    "kN": ("kip", KIP),
    "N/mm": ("kip/in", 1e3 * KIP / INCH),
    "MPa": ("ksi", KSI),
    "mm²": ("in²", INCH**2),
    "mm": ("in", INCH),
    "m": ("ft", FOOT),
}
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"
_MEASURES = re.compile(rf"(?<![\w.,])((?:{_NUMBER}(?: to | and | by |, ))*{_NUMBER}) ({'|'.join(_SHOWN)})(?![\w/²³])")
_KEYS = re.compile(rf"\b\w+(?:{'|'.join(si for _, si, _ in _TWINS)})\b")
_WITH_UNIT = ("mean", "std", "value", "lower", "upper")  # of a distribution


def _twin(name: Any, to_us: bool = False) -> tuple[Any, float]:
    """The key in the other system, and the US unit in the SI one; or the key itself and 1."""
    text = str(name).strip()
    for us, si, size in _TWINS:
        ending, other = (si, us) if to_us else (us, si)
        if text.lower().endswith(ending.lower()):
            return text[: -len(ending)] + other, size
    return name, 1.0


def si_key(dotted: str) -> str:
    return ".".join(_twin(part)[0] for part in dotted.split("."))


def _si_keys(value: Any) -> Any:
    """A dotted key, or a list of them. Anything else is left for the schema to refuse."""
    if isinstance(value, list):
        return [_si_keys(entry) for entry in value]
    return si_key(value) if isinstance(value, str) else value


def us_key(dotted: str) -> tuple[str, float]:
    """With the size of its unit in the SI one."""
    twins = [_twin(part, to_us=True) for part in dotted.split(".")]
    return ".".join(name for name, _ in twins), next((size for _, size in twins if size != 1.0), 1.0)


def us_unit(unit: str) -> tuple[str, float]:
    """For an SI unit as it is shown: the US one, and its size."""
    return _SHOWN.get(unit, (unit, 1.0))


def in_us_units(text: str) -> str:
    """Our own text, with its measures and its keys converted."""

    def measure(found: re.Match[str]) -> str:
        unit, size = _SHOWN[found[2]]
        return re.sub(_NUMBER, lambda number: f"{float(f'{float(number[0]) / size:.4g}'):.10g}", found[1]) + f" {unit}"

    text = re.sub(r"\bin (mm|m)\b(?![/²³])", lambda found: f"in {_SHOWN[found[1]][0]}", _MEASURES.sub(measure, text))
    return _KEYS.sub(lambda found: us_key(found[0])[0], text)


def scaled(value: Any, size: float) -> Any:
    """A number, a list of them or a distribution. Anything else is left for the schema to refuse."""
    if isinstance(value, list):
        return [scaled(entry, size) for entry in value]
    if isinstance(value, dict):
        return {k: scaled(v, size) if str(k).strip().lower() in _WITH_UNIT else v for k, v in value.items()}
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
    return float(f"{value * size:.13g}") if is_number and size != 1.0 else value


@dataclass(frozen=True)
class Spelling:
    """Which system each key with a unit was given in, so that a fault can be told in the same one."""

    in_us: Mapping[str, bool] = field(default_factory=dict)  # by dotted SI key, in lower case
    is_us: bool = False  # of the file as a whole

    def _is_us(self, key: str) -> bool:
        parts = key.lower().split(".")
        given = (self.in_us.get(".".join(parts[:count])) for count in range(len(parts), 0, -1))
        return next((each for each in given if each is not None), self.is_us)

    def unit_of(self, key: str) -> float:
        return us_key(key)[1] if self._is_us(key) else 1.0

    def fault(self, key: str, text: str) -> tuple[str, str]:
        return (us_key(key)[0], in_us_units(text)) if self._is_us(key) else (key, text)


def _measurements_to_si(table: dict[Any, Any], path: str, in_us: dict[str, bool]) -> dict[Any, Any]:
    """Their numbers are in the unit of the quantity that they name."""
    names = {str(key).strip().lower(): key for key in table}
    if not (path.lower().startswith("evidence.") and isinstance(named := table.get(names.get("quantity")), str)):
        return table
    in_us[f"{path.lower()}quantity"] = (key := si_key(named)) != named
    if key == named:
        return table
    numbers = {names[name]: scaled(table[names[name]], us_key(key)[1]) for name in ("values", "error") if name in names}
    return table | numbers | {names["quantity"]: key}


def _converted(node: Any, path: str, label: str, in_us: dict[str, bool]) -> Any:
    if isinstance(node, list):
        return [_converted(entry, f"{path}{index}.", label, in_us) for index, entry in enumerate(node)]
    if not isinstance(node, dict):
        return node
    found, spelt = {}, dict[str, Any]()
    for given, value in _measurements_to_si(node, path, in_us).items():
        name, size = _twin(given)
        lower = str(name).strip().lower()
        if lower in spelt and (size != 1.0 or _twin(spelt[lower])[1] != 1.0):
            raise refusal(label, [(f"{path}{given}", f"it is given twice, also as {spelt[lower]}: remove one")])
        spelt[lower] = given
        if _twin(name, to_us=True)[1] != 1.0:
            in_us[f"{path}{lower}".lower()] = size != 1.0
        if lower == "between":
            value = _si_keys(value)
        found[name] = _converted(scaled(value, size), f"{path}{name}.", label, in_us)
    return found


def to_si(data: dict[str, Any], label: str) -> tuple[dict[str, Any], Spelling]:
    """A file counts as US if most of its keys with a unit are."""
    in_us: dict[str, bool] = {}
    converted = _converted(data, "", label, in_us)
    own = [is_us for key, is_us in in_us.items() if not key.startswith("evidence.")]
    return converted, Spelling(in_us, 2 * sum(own) > len(own))


def setting_to_si(given: str, value: Any, label: str, spelling: Spelling) -> tuple[str, Any, Spelling]:
    """One override, which so replaces its twin."""
    key, parts, in_us = si_key(given), given.split("."), dict(spelling.in_us)
    for count, part in enumerate(parts, 1):
        name, size = _twin(part)
        if _twin(name, to_us=True)[1] != 1.0:
            in_us[si_key(".".join(parts[:count])).lower()] = size != 1.0
        if all(inner.isdecimal() or inner.strip().lower() in _WITH_UNIT for inner in parts[count:]):
            value = scaled(value, size)
    if re.fullmatch(r"correlations\.\d+\.between(\.\d+)?", key.lower()):
        value = _si_keys(value)
    elif re.fullmatch(r"evidence\.\d+\.quantity", key.lower()):
        in_us[key.lower()], value = _si_keys(value) != value, _si_keys(value)
    return key, _converted(value, f"{key}.", label, in_us), replace(spelling, in_us=in_us)

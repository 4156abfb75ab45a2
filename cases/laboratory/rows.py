"""One laboratory test: the case that its row describes, and apart from that, what was observed."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from soffit.cases.inputs.errors import CaseError

_RESULTS = ("M_test_kNm", "V_test_kN", "Vf_test_kN", "M_aci_kNm", "V_ec2_kN", "failure_mode", "flags")


@dataclass(frozen=True)
class Kind:
    """Of table."""

    quantity: Literal["moment", "shear"]  # that was measured, in kNm or kN
    assumed: tuple[str, ...]  # for every row


@dataclass(frozen=True)
class Row:
    line: int
    numbers: dict[str, float]  # those that are given, in the unit that each name ends with
    texts: dict[str, str]
    assumed: list[str] = field(default_factory=list)

    def value(self, key: str, default: float, note: str) -> float:
        """The note is declared if the default is used."""
        if not self.numbers.get(key):
            self.assumed.append(note)
        return self.numbers.get(key) or default

    def require(self, keys: Sequence[str]) -> None:
        if lacking := [key for key in keys if self.numbers.get(key, 0.0) <= 0.0]:
            raise CaseError(f"{', '.join(lacking)} must be given, and above zero")


@dataclass(frozen=True)
class Specimen:
    kind: Kind
    id: str
    series: str
    flags: str
    case: dict[str, Any]  # empty if `fault` says why there is none
    assumed: tuple[str, ...]
    fault: str
    test: float | None = None
    observed_mode: str | None = None
    baseline: float | None = None  # the table's own prediction
    wrap_kN: float | None = None  # the part of the shear that the testers attribute to a wrap

    def observed(self, test: float | None, mode: str | None = None, baseline: float | None = None) -> Self:
        return replace(self, test=test, observed_mode=mode, baseline=baseline)


def described(kind: Kind, row: Row, needed: Sequence[str], case_of: Callable[[Row], dict[str, Any]]) -> Specimen:
    """`case_of` is not shown the results, so that none of them can become an input."""
    name, case, fault = row.texts.get("id") or f"line {row.line}", {}, ""
    numbers = {key: value for key, value in row.numbers.items() if key not in _RESULTS}
    inputs = Row(row.line, numbers, {key: text for key, text in row.texts.items() if key not in _RESULTS})
    try:
        row.require(needed)
        case = case_of(inputs) | {"name": name}
    except CaseError as error:
        fault = f"{name}: {error}"
    series, flags = row.texts.get("series") or name, row.texts.get("flags", "")
    return Specimen(kind, name, series, flags, case, tuple(inputs.assumed), fault)


def steel_of(row: Row, depth: float, area: float, yield_strength: float) -> dict[str, Any]:
    """The table `[bars]`, with the tension steel as its first layer."""
    steel = [(area, cover := depth - row.numbers["d_mm"])]
    if row.numbers.get("As_top_mm2"):
        top = depth - row.value("d_top_mm", cover, "Top steel has the bottom's cover")
        steel.append((row.numbers["As_top_mm2"], top))
    return {
        "yield_strength_MPa": yield_strength,
        "modulus_MPa": 1e3 * row.value("Es_GPa", 200.0, "The steel's modulus is 200 GPa"),
        "ultimate_ratio": 1.15,
        "ultimate_strain": 0.1,
        "layers": [{"area_mm2": own, "height_mm": height, "diameter_mm": _diameter(own)} for own, height in steel],
    }


def _diameter(layer_area: float) -> float:
    """Of 2.5 bars."""
    return min(max(math.sqrt(max(layer_area, 0.0) / 2.5 * 4 / math.pi), 2.0), 25.0)


def corroded(loss_percent: float) -> dict[str, Any]:
    """The keys of a layer or of stirrups. A loss of mass is a mean along the bar, so it is even corrosion."""
    return {"loss": loss_percent / 100.0, "corrosion": "uniform"}


def counted_assumptions(specimens: Sequence[Specimen]) -> list[str]:
    counts = Counter(note for specimen in specimens for note in specimen.assumed)
    by_row = (f"{note} ({count} of {len(specimens)} rows)." for note, count in counts.items())
    return [*specimens[0].kind.assumed, *by_row]

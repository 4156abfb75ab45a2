"""The quantities of a case by dotted key, and sampled values for them."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, wraps
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from soffit.fem.arrays import Floats
from soffit.reliability import Variable
from soffit.reliability.problem import Space

from .measured import Measured, measurements_of
from .schema import Case
from .tables import Distribution, Document, mean_of
from .traffic_statistics import hl93_scale
from .uncertainties import crack_spacing_uncertainty, resistance_uncertainties

Values = Mapping[str, Floats]
Kind = TypeVar("Kind", bound=Document)
Answer = TypeVar("Answer")
_WEIGHTS = ("scale", "uniform_kN_per_m", "force_kN")


class _Identity:
    """A cache key. A document will not do as one: its label is set after it has been checked, and counts in `==`."""

    def __init__(self, case: Any) -> None:
        self.case = case

    def __hash__(self) -> int:
        return id(self.case)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.case is self.case


def per_case(function: Callable[[Kind], Answer]) -> Callable[[Kind], Answer]:
    """Remembers what a function of a case alone gave, for the last few cases."""
    remembered = lru_cache(maxsize=16)(lambda key: function(key.case))
    return wraps(function)(lambda case: remembered(_Identity(case)))


def _quantities(node: Any, key: str = "") -> Iterator[tuple[str, float | Distribution]]:
    if isinstance(node, Distribution | float):
        yield key[1:], node
    elif isinstance(node, BaseModel | tuple):
        for name, child in node if isinstance(node, BaseModel) else enumerate(node):
            yield from _quantities(child, f"{key}.{name}") if name != "evidence" else ()


def _random_weights(case: Case) -> list[str]:
    """The random quantities that say how heavy the live load is, its scale last."""
    found = _quantities(case.live_load, ".live_load")
    return [key for key, quantity in found if isinstance(quantity, Distribution) and key.endswith(_WEIGHTS)]


def converted_loads(case: Case) -> list[str]:
    """Those that are taken from the live load's reference period to the target's.

    Where a shorter period would relieve several, only the scale is relieved.
    """
    keys = _random_weights(case)
    if case.periods < 1.0 and len(keys) > 1:
        return [key for key in keys if key == "live_load.scale"]
    return keys if case.periods != 1.0 else []


def is_traffic(key: str) -> bool:
    """Whether it differs from one loading to the next. The girder's share of the load does not."""
    return key.startswith("live_load.") and "_share" not in key


def priors(case: Document, refined: bool = False) -> dict[str, float | Distribution]:
    """Every quantity before any measurement. A model `refined` by FE may have other model uncertainties."""
    given = dict(_quantities(case))
    if isinstance(case, Case):
        for name in ("flexure", "flexure_fe", "shear", "shear_fe", "plate_end", "plate_end_fe", "crack_spacing"):
            given.pop(f"model_uncertainty.{name}", None)
        given |= dict(resistance_uncertainties(case, refined).values()) | crack_spacing_uncertainty(case, refined)
    return given


def _known(case: Document, refined: bool) -> dict[str, float | Distribution]:
    given = priors(case, refined)
    for key, prior in given.items():
        if isinstance(case, Case) and isinstance(prior, Distribution) and (tables := measurements_of(case, key)):
            given[key] = Measured.of(prior, tables)
    return given


def _over(quantity: Distribution, periods: float) -> Distribution:
    return quantity if periods == 1.0 else quantity.model_copy(update={"periods": periods * (quantity.periods or 1.0)})


def random_quantities(case: Document, refined: bool = False) -> dict[str, Distribution]:
    """Every distribution by dotted key, given its measurements. The live load is its largest in the target's period."""
    found = {key: quantity for key, quantity in _known(case, refined).items() if isinstance(quantity, Distribution)}
    if isinstance(case, Case):
        for key in converted_loads(case):
            found[key] = _over(found[key], case.periods)
    return found


def past_traffic(case: Case, years: float) -> dict[str, Variable]:
    """The largest live load of so many years. Where a longer period would raise several weights, only one is raised."""
    if case.live_load.statistics is not None:
        return {"live_load.scale": hl93_scale(case.spans_m, years, case.live_load.statistics_factor).to_variable()}
    periods = years / (case.live_load.reference_period_years or case.target.reference_period_years or years)
    converted = _random_weights(case)[-1 if periods > 1.0 else 0 :]
    return {
        key: _over(quantity, periods if key in converted else 1.0).to_variable()
        for key, quantity in _known(case, False).items()
        if is_traffic(key) and isinstance(quantity, Distribution)
    }


@per_case
def _means(case: Document) -> dict[str, Floats]:
    given = dict(_quantities(case)) | _known(case, False) | _known(case, True)
    return {name: np.array([[mean_of(quantity)]]) for name, quantity in given.items()}


def side_by_side(*blocks: Floats) -> Floats:
    """Joins arrays along their last axis, repeating them along the others where needed."""
    sizes = zip(*(block.shape[:-1] for block in blocks), strict=True)
    joined, start = np.empty((*map(max, sizes), sum(block.shape[-1] for block in blocks))), 0
    for block in blocks:
        joined[..., start : (start := start + block.shape[-1])] = block
    return joined


class Sampled:
    """Looks up a quantity by dotted key, as a column: a row for each sample, or one for all with its mean."""

    def __init__(self, case: Document, values: Values) -> None:
        self.case, self.values, self._means = case, values, _means(case)
        self.count = max((len(column) for column in values.values()), default=1)

    def get(self, key: str) -> Floats | None:
        return np.asarray(self.values[key], dtype=float)[:, None] if key in self.values else self._means.get(key)

    def __call__(self, key: str, default: Floats | None = None) -> Floats:
        found = self.get(key)
        found = default if found is None else found
        assert found is not None, key
        return found

    def columns(self, pattern: str, count: int) -> Floats:
        """Those of a list, as (samples or 1, count)."""
        return side_by_side(np.empty((1, 0)), *(self(pattern.format(index)) for index in range(count)))

    def varies(self, *prefixes: str) -> bool:
        return any(key.startswith(prefixes) for key in self.values)


def random_space(case: Case, refined: bool = False) -> Space:
    variables = {key: quantity.to_variable() for key, quantity in random_quantities(case, refined).items()}
    if not case.correlations:
        return Space(variables)
    keys, matrix = [key.lower() for key in variables], np.eye(len(variables))
    for pair in case.correlations:
        named = [key.strip().lower() for key in pair.between]
        if set(named) <= set(keys):  # else one is the other model's uncertainty
            i, j = map(keys.index, named)
            matrix[i, j] = matrix[j, i] = pair.coefficient
    return Space(variables, matrix)

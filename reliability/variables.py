"""Random variables, given as engineers know them."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import laws
from .errors import ProblemError
from .laws import Floats


@dataclass(frozen=True, eq=False)
class Variable:
    """Make one with `variable`. `mean` and `std` are its own, after any truncation or maximum."""

    distribution: str
    mean: float
    std: float
    _map: laws.Map = field(repr=False)

    def from_standard(self, z: ArrayLike) -> Floats:
        """The value that is exceeded as often as the standard normal `z` is."""
        with np.errstate(divide="ignore", over="ignore"):
            return self._map(np.asarray(z, dtype=float))

    def fractile(self, probability: ArrayLike) -> Floats:
        """The value below which it falls with this probability."""
        return self.from_standard(special.ndtri(probability))


@dataclass(frozen=True, eq=False)
class Updated(Variable):
    """Make one with `updated`. `plausibility` is the chance that its `prior` gave to measurements as far from it."""

    prior: Variable
    plausibility: float
    _prior_score: laws.Map = field(repr=False)  # for its own normal score, that of the same value under the prior

    @classmethod
    def of(cls, prior: Variable, prior_score: laws.Map, plausibility: float) -> "Updated":
        law = partial(laws.rescored, law=prior._map, score=prior_score)
        # The exponential of a Student's t has no moments: the last millionth of each tail is left out of them.
        z = np.linspace(-4.75, 4.75, 381)
        weights, values = special.softmax(-0.5 * z**2), law(z)
        mean = float(weights @ values)
        std = math.sqrt(weights @ (values - mean) ** 2)
        return cls(f"updated {prior.distribution}", mean, std, law, prior, plausibility, prior_score)

    @property
    def _first_prior(self) -> Variable:
        """Before any measurement, if it was updated more than once."""
        return self.prior._first_prior if isinstance(self.prior, Updated) else self.prior

    def _first_score(self, z: Floats) -> Floats:
        """As `_prior_score`, under the first prior."""
        score = self._prior_score(z)
        return self.prior._first_score(score) if isinstance(self.prior, Updated) else score

    def largest_of(self, periods: float) -> "Updated":
        score = partial(laws.largest_of, law=self._prior_score, periods=periods)
        return self.of(self.prior, score, self.plausibility)


def variable(
    distribution: str | Any,
    *,
    mean: float | None = None,
    std: float | None = None,
    cov: float | None = None,
    fractile: float | None = None,
    value: float | None = None,
    periods: float | None = None,
    lower: float | None = None,
    upper: float | None = None,
) -> Variable:
    """A random variable, from the name of a law or from a continuous scipy distribution.

    A named law takes `std` or `cov`, and either its `mean` or the `value` of a `fractile` such as 0.05.
    `gumbel` is for largest values. `lognormal`, `weibull` (smallest values) and `gamma` start at zero,
    `exponential` at mean − std; `uniform` spans mean ± √3 std.

    That law is then truncated to `lower` and `upper`, and last replaced by its maximum over `periods`.
    """
    numbers = {"mean": mean, "std": std, "cov": cov, "fractile": fractile, "value": value}
    for name, number in (numbers | {"periods": periods, "lower": lower, "upper": upper}).items():
        open_bound = name in ("lower", "upper") and number in (math.inf, -math.inf)
        if not (number is None or open_bound or (isinstance(number, Real) and math.isfinite(number))):
            raise ProblemError(f"{name} must be a finite number, not {number!r}")
    if isinstance(distribution, str):
        result = _named(distribution, mean, std, cov, fractile, value)
    elif any(number is not None for number in numbers.values()):
        raise ProblemError("a scipy distribution carries its own parameters: leave out mean, std, cov and fractile")
    else:
        result = _from_scipy(distribution)
    if lower is not None or upper is not None:
        bounds = (-math.inf if lower is None else lower, math.inf if upper is None else upper)
        result = _derived(f"truncated {result.distribution}", laws.Truncated(result._map, *bounds))
    if periods is not None:
        if periods <= 0.0:
            raise ProblemError("periods must be above zero")
        largest = partial(laws.largest_of, law=result._map, periods=periods)
        result = _derived(f"largest of {periods:g} {result.distribution}", largest)
    return result


def with_moments(original: Variable, mean: float, std: float) -> Variable:
    """A named law keeps its family; any other is shifted and stretched."""
    if original.distribution in laws.NAMED:
        return _plain(original.distribution, mean, std)
    factor = std / original.std
    moved = partial(laws.rescaled, law=original._map, factor=factor, shift=mean - factor * original.mean)
    return replace(original, mean=mean, std=std, _map=moved)


def _plain(name: str, mean: float, std: float) -> Variable:
    return Variable(name, float(mean), float(std), partial(laws.NAMED[name], mean=mean, std=std))


def _named(
    name: str, mean: float | None, std: float | None, cov: float | None, fractile: float | None, value: float | None
) -> Variable:
    if name not in laws.NAMED:
        raise ProblemError(f"unknown distribution {name!r}: use one of {', '.join(laws.NAMED)}")
    spread = cov if std is None else std
    if spread is None or (std is not None and cov is not None):
        raise ProblemError("give either std or cov, not both or neither")
    if spread <= 0.0:
        raise ProblemError("the deviation must be above zero; write a constant as a plain number")
    if mean is None and fractile is not None and value is not None:
        mean = _mean_for(name, fractile, value, spread, relative=std is None)
    elif mean is None or fractile is not None or value is not None:
        raise ProblemError("give either the mean, or a fractile and its value")
    if name in laws.POSITIVE and mean <= 0.0:
        raise ProblemError(f"a {name} variable needs a mean above zero")
    if std is None and mean == 0.0:
        raise ProblemError("a mean of zero has no cov: give std")
    return _plain(name, mean, spread * abs(mean) if std is None else spread)


def _mean_for(name: str, fractile: float, value: float, spread: float, relative: bool) -> float:
    from scipy.optimize import brentq

    if not 0.0 < fractile < 1.0:
        raise ProblemError(f"a fractile lies between 0 and 1, as in 0.05; not {fractile:g}")

    def miss(mean: float) -> float:
        return float(_plain(name, mean, spread).fractile(fractile)) - value

    if relative:
        of_unit_mean = miss(1.0) + value
        if value > 0.0 and of_unit_mean > 0.0:
            return value / of_unit_mean
    elif name not in laws.POSITIVE:
        return -miss(0.0)
    elif miss(0.2 * spread) < 0.0:
        return float(brentq(miss, 0.2 * spread, value + 40.0 * spread, xtol=1e-14 * spread))
    raise ProblemError(f"no {name} variable with a positive mean has this fractile and deviation: check them")


def _from_scipy(distribution: Any) -> Variable:
    law = partial(laws.from_scipy, distribution=distribution)
    try:
        deviation = distribution.std if hasattr(distribution, "std") else distribution.standard_deviation
        moments, steps = (float(distribution.mean()), float(deviation())), np.diff(law(np.array([-1e-3, 0.0, 1e-3])))
    except (AttributeError, TypeError) as error:
        raise ProblemError(
            f"{distribution!r} is no distribution: give a name such as 'normal', or a scipy one with its parameters"
        ) from error
    if not (steps > 0.0).all():
        raise ProblemError("the scipy distribution must be continuous, with valid parameters")
    return Variable("scipy", *moments, law)


def _derived(name: str, law: laws.Map) -> Variable:
    z, weights = laws.normal_quadrature(96)
    values = law(z)
    mean = float(weights @ values)
    return Variable(name, mean, math.sqrt(weights @ (values - mean) ** 2), law)

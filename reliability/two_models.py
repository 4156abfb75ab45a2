"""A cheap and a costly model of one resistance, and what refining the first with the second gives."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .design_points import DesignPoints
from .laws import Floats
from .problem import Margin, Space
from .search import Found

Values = dict[str, Floats]


@dataclass(frozen=True)
class TwoModels:
    space: Space
    # The limit state, with the cheap model's resistance multiplied by a ratio.
    limit_state: Callable[[Values, Floats], Floats]
    # What the costly model sees of the variables, as (points, inputs).
    inputs: Callable[[Values], Floats]
    # Runs the costly model at each point. Returns costly over cheap, or NaN where it failed.
    ratios: Callable[[Values], Floats]

    def slope(self, values: Values, ratios: Floats) -> Floats:
        """Of the limit state with the logarithm of the ratio."""
        return (self.limit_state(values, 1.01 * ratios) - self.limit_state(values, 0.99 * ratios)) / 0.02


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted limit state. Errors are relative to the resistance."""

    margin: Margin
    found: DesignPoints
    # The ratio at points of standard normal space, and the standard error of a fresh run about it.
    predict: Callable[[Floats], tuple[Floats, Floats]]
    ratio: float  # at the design point
    error: float  # the standard error of that
    held_out_errors: Floats  # of runs, each against a fit made without it
    nearest_run: int
    leverage: float  # dβ / d ln(ratio)
    ratios: Callable[[Values], Floats]  # the ratio at any values of the variables
    rival_error: float = 0.0  # of the index, since another design point may really be the nearest
    rival: Floats | None = None  # that point

    @property
    def beta_error(self) -> float:
        return max(abs(self.leverage) * self.error, self.rival_error)

    @property
    def held_out_error(self) -> float | None:
        return float(np.sqrt(np.mean(self.held_out_errors**2))) if len(self.held_out_errors) else None


@dataclass(frozen=True, eq=False)
class Refinement:
    """Without a `fit`, the loop did not converge and `message` says why."""

    runs: Floats  # (runs, variables), in standard normal space
    ratios: Floats
    message: str = ""
    fit: Fit | None = None

    @classmethod
    def empty(cls, models: TwoModels) -> "Refinement":
        return cls(np.empty((0, models.space.size)), np.empty(0))

    @property
    def failed(self) -> int:
        return int(np.isnan(self.ratios).sum())

    def with_runs(self, models: TwoModels, batch: Floats) -> "Refinement":
        ratios = models.ratios(models.space.physical(batch))
        return Refinement(np.vstack([self.runs, batch]), np.concatenate([self.ratios, ratios]))

    def with_too_many_failures(self) -> "Refinement":
        return replace(self, message=f"{self.failed} of {len(self.runs)} runs of the costly model failed")


def leverage(models: TwoModels, point: Found, ratio: float) -> float:
    values = models.space.physical(point.u[None])
    return float(models.slope(values, np.array([ratio]))[0] / np.linalg.norm(point.gradient))

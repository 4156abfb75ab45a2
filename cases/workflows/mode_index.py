"""The FORM index of a girder in one failure mode."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from soffit.cases.modes.limit_state import LimitState, scouts
from soffit.reliability.design_points import DesignPoints, find_design_points
from soffit.reliability.first_order import describe
from soffit.reliability.problem import Margin, Space

from .results import Index

CERTAIN_FAILURE = -8.0  # stands for the index of a girder that fails at every point tried
# In the index. A mode this far above the weakest needs no global search, if nothing else fails this far beyond that.
_CLEAR, _LOOKS_BEYOND = 0.75, 2.0


@dataclass(frozen=True, eq=False)
class ModeIndex:
    limit_state: LimitState
    margin: Margin
    found: DesignPoints
    failure_mode: str | None = None
    x: float | None = None  # where it fails

    @property
    def name(self) -> str:
        return self.limit_state.mode.name

    @property
    def always_fails(self) -> bool:
        return self.found.sign < 0.0 and not self.found.points

    @property
    def is_unknown(self) -> bool:
        """It can fail, but FORM did not find where."""
        return not (self.found.points or self.always_fails or (self.found.sign > 0.0 and not self.found.crosses))

    @property
    def beta(self) -> float:
        if self.found.points:
            return self.found.beta
        return CERTAIN_FAILURE if self.always_fails else np.nan if self.is_unknown else np.inf

    @property
    def index(self) -> Index:
        space, position = self.margin.space, None if self.x is None else round(self.x / 1e3, 6) + 0.0
        if self.always_fails:
            values = {key: float(each[0]) for key, each in space.physical(np.zeros((1, space.size))).items()}
            alpha = dict.fromkeys(values, 0.0)
        else:
            point = describe(space, self.found.sign, self.found.points[0])
            values, alpha = point.values, point.alpha
        return Index(
            beta=self.beta,
            pf=float(special.ndtr(-self.beta)),
            failure_mode=self.failure_mode,
            position_m=position,
            design_point=values,
            alpha=alpha,
        )

    def described(self) -> "ModeIndex":
        """With how and where the section model fails at the design point."""
        if not (self.found.points or self.always_fails):
            return self
        u = self.found.points[0].u if self.found.points else np.zeros(self.margin.space.size)
        failure = self.limit_state.failure(self.margin.space.physical(u[None]))
        return replace(self, failure_mode=failure.name, x=failure.x)


def mode_index(limit_state: LimitState, space: Space, seed: int, weakest: float = np.inf) -> ModeIndex:
    """It searches on the stations that govern far out in every direction, then tries its design points on them all.

    A mode that stays well clear of the `weakest` index so far is spared the global search.
    """
    state = limit_state.watching(space.physical(scouts(space)))
    for _ in range(4):
        margin = _margin(state, space)
        found = _searched(margin, seed, weakest)
        if not found.points:
            break
        points = space.physical(np.array([point.u for point in found.points]))
        state, narrower = state.watching(points), state
        slopes = np.array([np.linalg.norm(point.gradient) for point in found.points])
        if np.array_equal(state.watched, narrower.watched) or (state.margin(points) / slopes > -1e-3).all():  # type: ignore[arg-type]
            break
    return ModeIndex(state, _margin(state, space), found).described()


def _margin(state: LimitState, space: Space) -> Margin:
    return Margin(space, lambda **values: state.margin(values))


def _searched(margin: Margin, seed: int, weakest: float) -> DesignPoints:
    if np.isfinite(weakest):
        found, size = find_design_points(margin, False, seed), margin.space.size
        if found.points and found.sign > 0.0 and found.beta > weakest + _CLEAR:
            rays = np.vstack(
                [np.eye(size), -np.eye(size), np.random.default_rng(seed).standard_normal((30 * size, size))]
            )
            rays *= (max(weakest, 0.0) + _LOOKS_BEYOND) / np.linalg.norm(rays, axis=1, keepdims=True)
            # Failure towards the design point that it has found is no news.
            elsewhere = rays[rays @ found.points[0].u < 0.8 * found.beta**2]
            if not (margin(elsewhere) < 0.0).any():
                return found
    return find_design_points(margin, True, seed, check=True)

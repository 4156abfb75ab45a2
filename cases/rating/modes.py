"""The rating of some modes of a girder, by quick searches that each start from the last one's design points."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from soffit.cases.inputs.quantities import Sampled, Values, random_space
from soffit.cases.modes.limit_state import LimitState, scouts
from soffit.cases.modes.mode import Mode
from soffit.cases.modes.resistance import UNBOUNDED
from soffit.cases.workflows import system_index
from soffit.cases.workflows.conditioned import conditioned
from soffit.cases.workflows.history import History
from soffit.cases.workflows.mode_index import CERTAIN_FAILURE, ModeIndex, mode_index
from soffit.fem.arrays import Floats
from soffit.reliability.design_points import DesignPoints, find_design_points
from soffit.reliability.problem import Margin

from .loaded import LEAST_MULTIPLE, SCALE, Loaded, multiplied
from .search import NEAR_ENOUGH, NoRating, greatest

MULTIPLES = LEAST_MULTIPLE, 1e-3 * UNBOUNDED
SURE = -CERTAIN_FAILURE  # stands for the index of a girder that fails at no point tried
_ROUGHLY_NEAR, _ROUGH_CALLS = 0.06, 4000  # the tolerance in the index of a rough search, and its samples
_CLOSE_BY = 1.0  # standard deviations
USUAL_SLOPE = 2.5  # the fall of the index with the logarithm of the live load


class LoadedMode:
    """One mode under any multiple of the live load. `ratios` multiply the section model's resistance."""

    def __init__(self, loaded: Loaded, mode: Mode, ratios: Callable[[dict[str, Floats]], Floats] | None = None) -> None:
        case, refined = loaded.case, loaded.fit is not None or ratios is not None
        self.case, self.mode, self.seed, self.space = case, mode, loaded.work.seed, random_space(case, refined)
        self.ratios, self.state = (
            ratios,
            LimitState(case, mode, refined).watching(self.space.physical(scouts(self.space))),
        )
        self.median = float(self._carried(np.zeros((1, self.space.size)))[0])
        self.guess = self._first_guess(case.target.beta)
        self._last: ModeIndex | None = None

    def _scale(self, values: Values) -> Floats:
        return Sampled(self.case, values)(SCALE)[:, 0]

    def _margin(self, values: dict[str, Floats], multiple: float) -> Floats:
        margin = self.state.margin(values, self.ratios(values) if self.ratios else 1.0)
        return margin - (multiple - 1.0) * self._scale(values)

    def _carried(self, u: Floats) -> Floats:
        """The multiple at which each point fails."""
        with np.errstate(all="ignore"):
            values = self.space.physical(u)
            return self._margin(values, 0.0) / self._scale(values)

    def _first_guess(self, beta: float) -> float:
        """The least multiple at the index's distance, by a few steps of the advanced mean value method."""
        u, steps, guess = np.zeros(self.space.size), 0.05 * np.eye(self.space.size), self.median
        for _ in range(3):
            carried = self._carried(np.vstack([u, u + steps]))
            if not np.isfinite(size := np.linalg.norm(slopes := carried[1:] - carried[0])) or size == 0.0:
                break
            u = -beta * slopes / size
            guess = float(np.fmin(guess, self._carried(u[None])[0]))
        return max(guess, 0.1 * self.median, LEAST_MULTIPLE)

    def _along_its_rays(self, found: DesignPoints, multiple: float) -> DesignPoints | None:
        """Where the rays through another load's design points fail, if close by: good enough to sample round."""
        moved = []
        for point in found.points if found.sign > 0.0 else ():
            distances = np.linspace(max(point.distance - _CLOSE_BY, 0.0), point.distance + _CLOSE_BY, 17)
            ray = point.u / max(point.distance, 1e-9)
            carried = self._carried(distances[:, None] * ray)
            if not ((np.diff(carried) < 0.0).all() and carried[-1] < multiple < carried[0]):
                return None
            moved.append(replace(point, u=ray * np.interp(-multiple, -carried, distances)))
        return replace(found, points=tuple(sorted(moved, key=lambda point: point.distance))) if moved else None

    def index(self, multiple: float) -> ModeIndex:
        """The first search is global, and adds the stations that it finds to those watched."""
        margin = Margin(self.space, lambda **values: self._margin(values, multiple))
        if self._last is None:
            case = multiplied(self.case, multiple)
            self._last = mode_index(replace(self.state, case=case), random_space(case, self.state.refined), self.seed)
            self.state = replace(self._last.limit_state, case=self.case)
        if self.case.target.judged_by == "system" and (moved := self._along_its_rays(self._last.found, multiple)):
            return ModeIndex(self.state, margin, moved)
        starts = [point.u for point in self._last.found.points] or [np.zeros(self.space.size)]
        found = [find_design_points(margin, False, self.seed, start) for start in starts]
        points = sorted((point for each in found for point in each.points), key=lambda point: point.distance)
        distinct = [p for i, p in enumerate(points) if all(np.linalg.norm(p.u - q.u) > 0.1 for q in points[:i])]
        index = ModeIndex(self.state, margin, replace(found[0], points=tuple(distinct)))
        if index.is_unknown:
            raise NoRating(f"in {self.mode.name.replace('_', ' ')}, {index.found.why_none}")
        self._last = index if distinct else self._last
        return index


def judged(
    loaded: Loaded,
    indices: Sequence[ModeIndex],
    history: History,
    is_rough: bool = False,
    for_bound: float | None = None,
) -> float | None:
    """The index that an assessment of these modes would go by; None if the history is impossible.

    `for_bound` replaces it where the history rules out every failure that was sampled.
    """
    case, seed, betas = loaded.case, loaded.work.seed, [each.beta for each in indices]
    if is_rough:
        settings = {"max_calls": _ROUGH_CALLS * (4 if history.loadings else 1), "method": "importance_sampling"}
        case = case.model_copy(update={"analysis": case.analysis.model_copy(update=settings)})
    if min(betas) >= SURE or (min(betas) <= CERTAIN_FAILURE and not history.loadings):
        return float(np.clip(min(betas), -SURE, SURE))

    def sampled() -> float:
        return system_index.judged("system", system_index.estimate(case.analysis, indices, seed), betas)[0]

    if not history.loadings:
        return min(betas) if case.target.judged_by == "form" else sampled()
    if not (given := conditioned(case, indices, history, loaded.fit, seed)).betas:
        return None
    if for_bound is not None and given.estimate.is_bound:
        return for_bound
    beta = system_index.judged("system", given.estimate, given.betas)[0]
    return min(beta + (min(betas) - sampled() if case.target.judged_by == "form" else 0.0), SURE)


def rating_of(
    loaded: Loaded, modes: Sequence[LoadedMode], start: float | None = None, is_rough: bool = False
) -> float | None:
    """At which these modes together just meet the target. None if no load fails them."""
    if not (modes := [each for each in modes if not each.median >= MULTIPLES[1]]):
        return None

    def surplus(multiple: float) -> float:
        beta = judged(loaded, [each.index(multiple) for each in modes], loaded.history, is_rough)
        if beta is None:
            raise NoRating("the loads that it is said to have carried are impossible under this model")
        return beta - loaded.case.target.beta

    start = start or min(each.guess for each in modes)
    # Beyond a load that it has carried, the index falls steeply.
    stride, near = 0.25 if loaded.history.loadings else 1.0, _ROUGHLY_NEAR if is_rough else NEAR_ENOUGH
    return greatest(surplus, start, USUAL_SLOPE, MULTIPLES, stride, near) or 0.0

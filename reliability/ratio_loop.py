"""The default hybrid loop: FORM on a cheap model times a fitted ratio of the costly model to it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from soffit.surrogate import RatioSurface
from soffit.surrogate.designs import simplex

from .design_points import DesignPoints, find_design_points
from .laws import Floats
from .problem import Margin
from .two_models import Fit, Refinement, TwoModels, Values, leverage

_SETTLED = 0.02  # change of the index in one round
_WANTED_ERROR = 0.02  # of the index; more runs are spent to reach it, up to the budget
BUDGET = 18  # runs
_NEAR = 0.5  # standard deviations between the last run and the design point

Locate = Callable[[Margin, Floats], DesignPoints]


class _Frame:
    """The costly model's inputs, in standard deviations from their values at a point."""

    def __init__(self, models: TwoModels, u: Floats) -> None:
        self.models = models
        around = models.inputs(models.space.physical(np.vstack([u, u + 1e-3 * np.eye(len(u))])))
        slopes = (around[1:] - around[0]).T / 1e-3
        deviations = np.linalg.norm(slopes, axis=1)
        self.varies = deviations > 0.0
        self.origin, self.deviations = around[0, self.varies], deviations[self.varies]
        # Directions of standard normal space in which the inputs change.
        _, strengths, directions = np.linalg.svd(slopes[self.varies] / self.deviations[:, None])
        self.size = int((strengths > 1e-6).sum())
        self.directions = directions[: self.size]

    def of_values(self, values: Values) -> Floats:
        return (self.models.inputs(values)[:, self.varies] - self.origin) / self.deviations

    def of_points(self, u: Floats) -> Floats:
        return self.of_values(self.models.space.physical(u))


def refine_by_ratio(
    models: TwoModels,
    start: Floats,
    rivals: Sequence[Floats],
    seed: int,
    locate: Locate | None = None,
    most_runs: int = 30,
    budget: int = BUDGET,
) -> Refinement:
    """From the cheap model's design point `start`, and its `rivals`. `locate` finds the point that matters on each
    fitted limit state. Up to the `budget`, runs are spent on precision; up to `most_runs`, on settling the index.

    Runs come in pairs whatever the number of cores, so that the result does not depend on it.
    """
    frame, result = _Frame(models, start), Refinement.empty(models)
    if frame.size == 0:
        return _with_constant_ratio(models, result.with_runs(models, start[None]), seed)
    rng = np.random.default_rng(seed)
    corners = simplex(frame.size, rng) @ frame.directions
    further = cycle(np.vstack([-corners, simplex(frame.size, rng) @ frame.directions]))
    batch = start + np.vstack([np.zeros_like(start), corners])
    while len(batch) % 2 or len(batch) < 4:
        # With one input the further points are the corners again, and a run that is repeated would hide the scatter.
        batch = np.vstack([batch, start + next(further) * (0.5 if frame.size == 1 else 1.0)])
    # A rival may fail in another way, with another ratio. Two runs there tell that from noise.
    elsewhere = [u for u in rivals if np.linalg.norm(frame.of_points(u[None])) > _NEAR]
    batch = np.vstack([batch, *(u + side * 0.2 * corners[0] for u in elsewhere for side in (1.0, -1.0))])
    most_runs = max(most_runs, 2 * len(batch) + 4)  # many inputs need more
    budget, u = max(min(budget, most_runs - 6), len(batch) + 4), start
    locate = locate or (lambda margin, near: find_design_points(margin, True, seed, near, check=True))
    while True:
        result = result.with_runs(models, batch)
        if result.failed > len(result.runs) / 3:
            return result.with_too_many_failures()
        fit = _fit(frame, result, u, locate)
        if fit is None:
            return replace(result, message="the fitted limit state has no design point")
        nearest = fit.found.points[0]
        u, change = nearest.u, abs(fit.margin.at(u)) / np.linalg.norm(nearest.gradient)

        # The batch's first run was at the last design point: it must lie on the new limit state.
        here = frame.of_points(np.vstack([u, batch[0]]))
        predicted, scatter = fit.predict(batch[:1])
        miss = abs(result.ratios[-len(batch)] / predicted[0] - 1.0)
        confirmed = np.linalg.norm(here[0] - here[1]) < _NEAR and miss <= 2.0 * scatter[0]
        precise = fit.beta_error <= _WANTED_ERROR or len(result.runs) >= budget
        # Few runs can lie on a plane by luck, so they suffice only if they leave half the error.
        spare_runs = len(result.runs) - result.failed - frame.size - 2 * len(elsewhere)
        enough = precise and spare_runs >= (3 if fit.beta_error <= 0.5 * _WANTED_ERROR else 5)
        # The first round's change is only the step from the cheap model to the costly one.
        settled = len(result.runs) == len(batch) or change <= max(_SETTLED, fit.beta_error)
        if confirmed and enough and settled:
            return replace(result, fit=fit)
        if len(result.runs) + 2 > most_runs:
            return replace(result, message=f"the index had not settled after {len(result.runs)} runs")
        # A small shift, so that a run which failed or fell oddly is not simply repeated.
        shift = 0.05 * rng.standard_normal(frame.size) @ frame.directions
        batch = np.vstack([u + shift, u + next(further) if fit.rival is None else fit.rival + 0.2 * next(further)])


def _fit(frame: _Frame, result: Refinement, start: Floats, locate: Locate) -> Fit | None:
    models, good = frame.models, np.flatnonzero(np.isfinite(result.ratios))
    points = frame.of_points(result.runs[good])
    surface = RatioSurface(points, result.ratios[good], spread=1.0)

    def ratios_at(values: Values) -> Floats:
        return surface.predict(frame.of_values(values))

    def limit_state(**values: Floats) -> Floats:
        return models.limit_state(values, ratios_at(values))

    def predict(u: Floats) -> tuple[Floats, Floats]:
        ratios = surface.predict(frame.of_points(u))
        return ratios, surface.error(frame.of_points(u), of_a_run=True) / ratios

    margin = Margin(models.space, limit_state)
    found = locate(margin, start)
    if not found.points:
        return None
    here = frame.of_points(found.points[0].u[None])
    ratio, nearest_run = float(surface.predict(here)[0]), int(good[np.linalg.norm(points - here, axis=1).argmin()])
    error, held_out = float(surface.error(here)[0]) / ratio, surface.leave_one_out() / result.ratios[good]
    lever = leverage(models, found.points[0], ratio)
    return _with_rival(
        Fit(margin, found, predict, ratio, error, held_out, nearest_run, lever, ratios_at), frame, surface
    )


def _with_rival(fit: Fit, frame: _Frame, surface: RatioSurface) -> Fit:
    """Two errors below the index must reach two errors below that of every further design point."""
    nearest, *further = fit.found.points
    for point in further:
        there = frame.of_points(point.u[None])
        ratio = float(surface.predict(there)[0])
        own_error = abs(leverage(frame.models, point, ratio)) * float(surface.error(there)[0]) / ratio
        if (error := own_error - 0.5 * (point.distance - nearest.distance)) > fit.beta_error:
            fit = replace(fit, rival_error=error, rival=point.u)
    return fit


def _with_constant_ratio(models: TwoModels, result: Refinement, seed: int) -> Refinement:
    """No variable reaches the costly model, so one run gives its ratio everywhere."""
    if result.failed:
        return result.with_too_many_failures()
    ratio = float(result.ratios[0])

    def ratios_at(values: Values) -> Floats:
        return np.full(len(next(iter(values.values()))), ratio)

    def limit_state(**values: Floats) -> Floats:
        return models.limit_state(values, ratios_at(values))

    def predict(u: Floats) -> tuple[Floats, Floats]:
        return np.full(len(u), ratio), np.full(len(u), 1e-9)

    margin = Margin(models.space, limit_state)
    found = find_design_points(margin, True, seed, result.runs[0], check=True)
    if not found.points:
        return replace(result, message=found.why_none)
    fit = Fit(margin, found, predict, ratio, 0.0, np.empty(0), 0, leverage(models, found.points[0], ratio), ratios_at)
    return replace(result, fit=fit)

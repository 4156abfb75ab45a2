"""Monte Carlo and importance sampling."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from .design_points import DesignPoints, find_design_points
from .estimates import MAX_CALLS, Estimate, Sampler, skewed_interval
from .laws import Floats
from .problem import Margin, Problem
from .search import Found

_FIRST_BATCH = 2000


def monte_carlo(problem: Problem, *, cov: float = 0.05, max_calls: int = MAX_CALLS, seed: int = 0) -> Estimate:
    """Samples until the estimate has this coefficient of variation. The interval is Clopper and Pearson's."""
    return run_monte_carlo(Sampler(Margin.of(problem), cov, max_calls, seed))


def importance_sampling(problem: Problem, *, cov: float = 0.05, max_calls: int = MAX_CALLS, seed: int = 0) -> Estimate:
    """Samples round every design point that a global search finds.

    Where there is none, or the medians already fail, it is plain Monte Carlo and says so in `method`.
    """
    sampler = Sampler(Margin.of(problem), cov, max_calls, seed)
    return run_importance(sampler, find_design_points(sampler.margin, not problem.costly, seed))


def run_monte_carlo(sampler: Sampler) -> Estimate:
    count, failures, cov, batch = 0, 0, math.inf, max(min(_FIRST_BATCH, sampler.calls_left), 100)
    while batch:
        failures += int((sampler(sampler.rng.standard_normal((batch, sampler.size))) < 0.0).sum())
        count += batch
        cov = math.sqrt(1.0 / failures - 1.0 / count) if failures else math.inf
        batch = sampler.next_batch(count, cov)
    low = special.betaincinv(failures, count - failures + 1, 0.025) if failures else 0.0
    high = special.betaincinv(failures + 1, count - failures, 0.975) if failures < count else 1.0
    return sampler.result("monte_carlo", failures / count, cov, (low, high))


class Mixture:
    """A sampling density: unit normals at the design points, with a share of wider ones and of the true density.

    The last keeps every weight below 20, so the estimate stays sound where FORM is not.
    """

    def __init__(self, points: Sequence[Found]) -> None:
        centres = np.array([point.u for point in points])
        likely = special.softmax(special.log_ndtr(-np.linalg.norm(centres, axis=1)))
        likely = 0.8 * likely + 0.2 / len(centres)
        self.centres = np.vstack([centres, centres, np.zeros_like(centres[0])])
        self.spreads = np.concatenate([np.ones(len(centres)), np.full(len(centres), 2.0), [1.0]])
        self.shares = np.concatenate([0.85 * likely, 0.1 * likely, [0.05]])

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        part = rng.choice(len(self.shares), count, p=self.shares)
        return self.centres[part] + self.spreads[part, None] * rng.standard_normal((count, self.centres.shape[1]))

    def weights(self, u: Floats) -> Floats:
        """The true density over this one."""
        squares = (u * u).sum(axis=1, keepdims=True)
        distances = squares - 2.0 * u @ self.centres.T + (self.centres**2).sum(axis=1)
        logs = np.log(self.shares) - u.shape[1] * np.log(self.spreads) + 0.5 * (squares - distances / self.spreads**2)
        return np.asarray(np.exp(-special.logsumexp(logs, axis=1)))


def run_importance(sampler: Sampler, found: DesignPoints) -> Estimate:
    if not found.points or found.sign < 0.0:
        return run_monte_carlo(sampler)
    mixture = Mixture(found.points)
    unit = max(special.ndtr(-found.beta), 1e-150)  # keeps the squares from underflowing
    count, total, squares, cov = 0, 0.0, 0.0, math.inf
    batch = max(min(_FIRST_BATCH, sampler.calls_left), 100)
    while batch:
        u = mixture.draw(batch, sampler.rng)
        terms = mixture.weights(u[sampler(u) < 0.0]) / unit
        count, total, squares = count + batch, total + terms.sum(), squares + terms @ terms
        cov = math.sqrt(max(squares / total**2 - 1.0 / count, 0.0)) if squares > 0.0 else math.inf
        batch = sampler.next_batch(count, cov)
    pf = unit * total / count
    # With no failure, the bound is the largest weight times the rule of 3.7 / n.
    interval = skewed_interval(pf, cov) if pf > 0.0 else (0.0, 3.7 / count / mixture.shares[-1])
    return sampler.result("importance_sampling", pf, cov, interval)

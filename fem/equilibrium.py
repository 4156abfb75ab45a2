"""Finds equilibrium by descending the incremental energy.

The factorised stiffness preconditions limited-memory BFGS with a line search. Descent passes
local snap-backs, such as a new crack or a run of debonding, by moving to the next stable state.
Only displacements are searched: each crack segment finds its own jumps.
"""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Singles
from .compiled import compiled, compiled_leaf, compiled_sum
from .structure import Structure

_UPDATES_PER_FACTOR = 14
_STALE = 0.05  # of a full step: a line search that ends shorter asks for a new factor
_UNZIP_FROM = 8  # iterations: a search that lasts longer is likely to be following a front of debonding
_MAX_ITERATIONS = 600
_RUN_AWAY = 1e15  # N, far more than any member carries: the search has flung a mechanism apart


@dataclass(frozen=True)
class Balance:
    converged: bool
    load_scale: float
    residual: float  # norm of the out-of-balance forces, N


class Search:
    """Moves `structure.x` to equilibrium.

    A load `pattern` is first displaced so that it does `work`. After that it does none, and its scale is solved for.
    """

    mode: Floats

    def __init__(self, structure: Structure, load: Floats, pattern: Floats | None, work: float) -> None:
        self.structure, self.load, self.pattern = structure, load, pattern
        self.count, self.iterations, self.is_fresh = len(load), 0, True
        self.last_length = 1.0  # of a full step
        self.has_overshot = False  # mostly because yielded steel, taken to go on flowing, unloaded
        self.unbalanced = self._unbalanced_at(structure.x)
        self.refresh(relax=True)
        if work:
            structure.x, self.unbalanced = self.tried(self.mode, work)
            self.residual = self.factor.condensed(self.unbalanced)
        elif pattern is None:
            # A load spread over many nodes has so small a norm that it could pass for balanced, and never be put on.
            self.is_fresh = self.descend()

    def run(self, tolerance: float, floor: float) -> Balance:
        """To within `tolerance` newtons. It gives up if the pattern's scale falls below `floor`."""
        while True:
            scale, residual = self.balance()
            hopeless = not residual < _RUN_AWAY or self.iterations >= _MAX_ITERATIONS  # true for NaN too
            if residual <= tolerance or hopeless or (scale < floor and self.iterations > 5):
                return Balance(residual <= tolerance, scale, residual)
            if not self.is_fresh:
                self.refresh()
            self.is_fresh, self.iterations = self.descend(), self.iterations + 1

    def refresh(self, relax: bool = False) -> None:
        """Factorise the present stiffness, and forget the updates."""
        structure = self.structure
        self.linearisation = structure.linearise(steel_may_unload=self.has_overshot)
        if relax and structure.segments.count:  # lets new segments open before their stiffness is taken
            structure.x, self.unbalanced = self.tried(self.load, 0.0)
        self.factor = self.linearisation.factorise(structure.segments.stiffness(structure.jumps))
        self.residual = self.factor.condensed(self.unbalanced)
        self.updates: list[tuple[Singles, Singles, float]] = []
        if self.pattern is not None:
            response = self.factor.solve(self.pattern)
            self.mode = response / (self.pattern @ response)  # the displacements for unit work

    def _unbalanced_at(self, x: Floats) -> Floats:
        unbalanced = self.structure.forces(x)
        _take_from(self.load, unbalanced)
        return unbalanced

    def tried(self, direction: Floats, length: float) -> tuple[Floats, Floats]:
        """The unknowns after the displacements have moved this far, and the unbalanced forces there."""
        structure, linear = self.structure, self.linearisation
        on_jumps = self.unbalanced[self.count :].reshape(-1, 3) - length * linear.jump_forces(direction)
        jumps = structure.segments.relaxed(structure.jumps, on_jumps, linear.surroundings)
        x = np.concatenate([structure.x[: self.count], jumps.ravel()])
        _add(x, length, direction)
        if self.iterations >= _UNZIP_FROM:
            structure.unzip(x)
        return x, self._unbalanced_at(x)

    def balance(self) -> tuple[float, float]:
        """The load scale that fits the internal forces best, and the norm of what it leaves."""
        if self.pattern is None:
            return 0.0, _norm(self.unbalanced, 0.0, self.load, self.structure.weights)
        scale = -_dot(self.mode, self.residual)
        return scale, _norm(self.unbalanced, scale, self.pattern, self.structure.weights)

    def descend(self) -> bool:
        """One iteration. False if the factor no longer describes the structure well."""
        before = self.residual
        direction = self._direction(before)
        slope = _dot(direction, before)
        low, low_slope, high, high_slope = 0.0, slope, np.inf, 0.0
        trial = min(self.last_length**0.5, 1.0)  # short steps come in runs, so a full one would mostly be wasted
        for _ in range(8):  # until the energy has nearly stopped falling
            length = trial
            x, unbalanced = self.tried(direction, length)
            after = self.factor.condensed(unbalanced)
            here = _dot(direction, after)
            if abs(here) <= 0.8 * slope:
                break
            if here > 0.0:
                low, low_slope = length, here
            else:
                high, high_slope = length, here
            share = min(max(low_slope / (low_slope - high_slope), 0.15), 0.85) if low_slope > 0.0 else 0.5
            trial = 2.5 * length if np.isinf(high) else low + share * (high - low)
        self.structure.x, self.unbalanced, self.residual = x, unbalanced, after
        self.last_length, curvature = length, length * (slope - here)
        self.has_overshot |= length <= _STALE
        if curvature <= 0.0:
            return False
        step, change = np.empty((2, self.count), np.float32)  # like the factor, they only precondition
        _note(length, direction, before, after, step, change)
        self.updates.append((step, change, curvature))
        return length > _STALE and len(self.updates) < _UPDATES_PER_FACTOR

    def _direction(self, residual: Floats) -> Floats:
        """The two-loop recursion of Nocedal (1980)."""
        rest, shares = residual.copy(), []
        for step, change, curvature in reversed(self.updates):
            shares.append(_correct(rest, step, change, curvature, 0.0))
        if self.pattern is not None:
            _add(rest, -_dot(self.mode, rest), self.pattern)
        direction = self.factor.solve(rest)
        if self.pattern is not None:
            _add(direction, -_dot(self.pattern, direction), self.mode)  # only round-off is left
        for step, change, curvature in self.updates:
            _correct(direction, change, step, curvature, shares.pop())
        return direction


@compiled_sum
def _dot(first: Floats | Singles, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@compiled
def _correct(vector: Floats, probe: Singles, along: Singles, curvature: float, earlier_share: float) -> float:
    share = _dot(probe, vector) / curvature
    for i in range(len(vector)):
        vector[i] += (earlier_share - share) * along[i]
    return share


@compiled_sum
def _norm(unbalanced: Floats, scale: float, pattern: Floats, weights: Floats) -> float:
    squares, on_jumps = 0.0, unbalanced[len(pattern) :]
    for i in range(len(pattern)):
        squares += (weights[i] * (unbalanced[i] + scale * pattern[i])) ** 2
    for i in range(len(on_jumps)):
        squares += on_jumps[i] ** 2
    return np.sqrt(squares)


@compiled_leaf
def _note(length: float, direction: Floats, before: Floats, after: Floats, step: Singles, change: Singles) -> None:
    for i in range(len(step)):
        step[i], change[i] = length * direction[i], before[i] - after[i]


@compiled_leaf
def _take_from(load: Floats, forces: Floats) -> None:
    for i in range(len(load)):
        forces[i] = load[i] - forces[i]
    for i in range(len(load), len(forces)):
        forces[i] = -forces[i]


@compiled
def _add(total: Floats, factor: float, vector: Floats) -> None:
    """In place, with no array between."""
    for i in range(len(vector)):
        total[i] += factor * vector[i]

"""Finds equilibrium by descending the incremental energy.

The factorised stiffness preconditions limited-memory BFGS with a line search. Descent passes
local snap-backs, such as a new crack or a run of debonding, by moving to the next stable state.
Only displacements are searched: each crack segment finds its own jumps.
"""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .compiled import compiled
from .structure import Structure

_UPDATES_PER_FACTOR = 14
_STALE = 0.05  # of a full step: a line search that ends shorter asks for a new factor
_UNZIP_FROM = 8  # iterations: a search that lasts longer is likely to be following a front of debonding
_MAX_ITERATIONS = 600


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
            structure.x, self.unbalanced = self.tried(work * self.mode)
            self.residual = self.factor.condensed(self.unbalanced)
        elif pattern is None:
            # A load spread over many nodes has so small a norm that it could pass for balanced, and never be put on.
            self.is_fresh = self.descend()

    def run(self, tolerance: float, floor: float) -> Balance:
        """To within `tolerance` newtons. It gives up if the pattern's scale falls below `floor`."""
        while True:
            scale, residual = self.balance()
            hopeless = not np.isfinite(residual) or self.iterations >= _MAX_ITERATIONS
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
            structure.x, self.unbalanced = self.tried(np.zeros(self.count))
        self.factor = self.linearisation.factorise(structure.segments.stiffness(structure.jumps))
        self.residual = self.factor.condensed(self.unbalanced)
        self.updates: list[tuple[Floats, Floats, float]] = []
        if self.pattern is not None:
            response = self.factor.solve(self.pattern)
            self.mode = response / (self.pattern @ response)  # the displacements for unit work

    def _unbalanced_at(self, x: Floats) -> Floats:
        unbalanced = -self.structure.forces(x)
        unbalanced[: self.count] += self.load
        return unbalanced

    def tried(self, step: Floats) -> tuple[Floats, Floats]:
        """The unknowns after this step of the displacements, and the unbalanced forces there."""
        structure, linear = self.structure, self.linearisation
        on_jumps = self.unbalanced[self.count :].reshape(-1, 3) - linear.jump_forces(step)
        jumps = structure.segments.relaxed(structure.jumps, on_jumps, linear.surroundings)
        x = np.concatenate([structure.x[: self.count] + step, jumps.ravel()])
        if self.iterations >= _UNZIP_FROM:
            structure.unzip(x)
        return x, self._unbalanced_at(x)

    def balance(self) -> tuple[float, float]:
        """The load scale that fits the internal forces best, and the norm of what it leaves."""
        residual, scale = self.unbalanced.copy(), 0.0
        if self.pattern is not None:
            scale = -float(self.mode @ self.residual)
            _add(residual, scale, self.pattern)
        residual[: self.count] *= self.structure.weights
        return scale, float(np.sqrt(residual @ residual))

    def descend(self) -> bool:
        """One iteration. False if the factor no longer describes the structure well."""
        before = self.residual
        direction = self._direction(before)
        slope = float(direction @ before)
        low, low_slope, high, high_slope = 0.0, slope, np.inf, 0.0
        trial = min(self.last_length**0.5, 1.0)  # short steps come in runs, so a full one would mostly be wasted
        for _ in range(8):  # until the energy has nearly stopped falling
            length = trial
            x, unbalanced = self.tried(length * direction)
            after = self.factor.condensed(unbalanced)
            here = float(direction @ after)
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
        self.updates.append((length * direction, before - after, curvature))
        return length > _STALE and len(self.updates) < _UPDATES_PER_FACTOR

    def _direction(self, residual: Floats) -> Floats:
        """The two-loop recursion of Nocedal (1980)."""
        rest, shares = residual.copy(), []
        for step, change, curvature in reversed(self.updates):
            shares.append(float(step @ rest) / curvature)
            _add(rest, -shares[-1], change)
        if self.pattern is not None:
            _add(rest, -float(self.mode @ rest), self.pattern)
        direction = self.factor.solve(rest)
        if self.pattern is not None:
            _add(direction, -float(self.pattern @ direction), self.mode)  # only round-off is left
        for step, change, curvature in self.updates:
            _add(direction, shares.pop() - float(change @ direction) / curvature, step)
        return direction


@compiled
def _add(total: Floats, factor: float, vector: Floats) -> None:
    """In place, with no array between."""
    for i in range(len(vector)):
        total[i] += factor * vector[i]

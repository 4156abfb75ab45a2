"""Finds equilibrium by descending the incremental energy.

The factorised stiffness preconditions limited-memory BFGS with a line search. Descent passes
local snap-backs, such as a new crack or a run of debonding, by moving to the next stable state.
Only displacements are searched: each crack segment finds its own jumps.
"""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .compiled import compiled, compiled_sum
from .condensing import condensed
from .line_search import Start, search_along, tried, unbalanced_at
from .quasi_newton import Updates
from .structure import Structure
from .vectors import add, dot

_STALE = 0.05  # of a full step: a line search that ends shorter asks for a new factor
_UNZIP_FROM = 8  # iterations: a search that lasts longer is likely to be following a front of debonding
_MAX_ITERATIONS = 600
_RUN_AWAY = 1e15  # N, far more than any member carries: the search has run away


@dataclass(frozen=True)
class Balance:
    converged: bool
    load_scale: float
    residual: float  # norm of the out-of-balance forces, N


class Search:
    """Moves `structure.x` to equilibrium.

    A load `pattern` is first displaced so that it does `work`. After that it does none, and its scale is solved for.
    A cautious search has a stiffer matrix where cracks cross crushing concrete: see `Quads.add_stiffness`.
    """

    mode: Floats

    def __init__(
        self, structure: Structure, load: Floats, pattern: Floats | None, work: float, is_cautious: bool
    ) -> None:
        self.structure, self.parts, self.load, self.pattern = structure, structure.parts, load, pattern
        self.updates, self.iterations, self.is_fresh, self.is_cautious = Updates(len(load)), 0, True, is_cautious
        self.last_length = 1.0  # of a full step
        self.has_overshot = False  # mostly because yielded steel, taken to go on flowing, unloaded
        self.unbalanced = unbalanced_at(self.parts, load, structure.x)
        self.refresh(relax=True)
        if work:
            self._move(self.mode, work)
            self.residual = condensed(self.factor.transfer, self.unbalanced)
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
        self.linearisation = structure.linearise(self.has_overshot, self.is_cautious)
        if relax and structure.segments.count:  # lets new segments open before their stiffness is taken
            self._move(self.load, 0.0)
        self.factor = structure.factorise(self.linearisation)
        self.residual = condensed(self.factor.transfer, self.unbalanced)
        self.updates.forget()
        if self.pattern is not None:
            response = self.factor.solve(self.pattern)
            self.mode = response / (self.pattern @ response)  # the displacements for unit work

    @property
    def _start(self) -> Start:
        return Start(self.structure.x, self.unbalanced, self.load, self.iterations >= _UNZIP_FROM)

    def _move(self, direction: Floats, length: float) -> None:
        self.structure.x, self.unbalanced = tried(self.parts, self.linearisation, self._start, direction, length)

    def balance(self) -> tuple[float, float]:
        """The load scale that fits the internal forces best, and the norm of what it leaves."""
        if self.pattern is None:
            return 0.0, _norm(self.unbalanced, 0.0, self.load, self.structure.weights)
        scale = -dot(self.mode, self.residual)
        return scale, _norm(self.unbalanced, scale, self.pattern, self.structure.weights)

    def descend(self) -> bool:
        """One iteration. False if the factor no longer describes the structure well."""
        before = self.residual
        direction = self.updates.direction(before, self._solve)
        slope = dot(direction, before)
        trial = min(self.last_length**0.5, 1.0)  # short steps come in runs, so a full one would mostly be wasted
        self.structure.x, self.unbalanced, self.residual, length, end_slope = search_along(
            self.parts, self.linearisation, self.factor.transfer, self._start, direction, slope, trial
        )
        self.last_length, curvature = length, length * (slope - end_slope)
        self.has_overshot |= length <= _STALE
        if curvature <= 0.0:
            return False
        self.updates.add(length, direction, before, self.residual, curvature)
        return length > _STALE and not self.updates.are_full

    def _solve(self, forces: Floats) -> Floats:
        """For displacements on which the pattern does no work. It overwrites the forces."""
        if self.pattern is None:
            return self.factor.solve(forces)
        _take_out(forces, self.mode, self.pattern)
        displacements = self.factor.solve(forces)
        _take_out(displacements, self.pattern, self.mode)  # only round-off is left
        return displacements


@compiled
def _take_out(vector: Floats, probe: Floats, along: Floats) -> None:
    add(vector, -dot(probe, vector), along)


@compiled_sum
def _norm(unbalanced: Floats, scale: float, pattern: Floats, weights: Floats) -> float:
    squares, on_jumps = 0.0, unbalanced[len(pattern) :]
    for i in range(len(pattern)):
        squares += (weights[i] * (unbalanced[i] + scale * pattern[i])) ** 2
    for i in range(len(on_jumps)):
        squares += on_jumps[i] ** 2
    return np.sqrt(squares)

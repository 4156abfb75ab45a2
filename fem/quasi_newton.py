"""Limited-memory BFGS: corrects the direction that a factor gives by the steps made since (Nocedal, 1980)."""

from collections.abc import Callable

import numpy as np

from .arrays import Floats, Singles
from .compiled import compiled, compiled_leaf
from .vectors import add, dot

_UPDATES_PER_FACTOR = 14


class Updates:
    """Each is a step, the change of the residual over it, and their product. Like the factor, they only precondition,
    so single precision will do.
    """

    def __init__(self, unknowns: int) -> None:
        self._steps, self._changes = np.empty((2, _UPDATES_PER_FACTOR, unknowns), np.float32)
        self._curvatures = np.empty(_UPDATES_PER_FACTOR)
        self._count = 0

    @property
    def are_full(self) -> bool:
        return self._count == _UPDATES_PER_FACTOR

    def forget(self) -> None:
        self._count = 0

    def add(self, length: float, direction: Floats, before: Floats, after: Floats, curvature: float) -> None:
        """For a step of this length, between these residuals."""
        _note(length, direction, before, after, self._steps[self._count], self._changes[self._count])
        self._curvatures[self._count] = curvature
        self._count += 1

    def direction(self, residual: Floats, solve: Callable[[Floats], Floats]) -> Floats:
        """The two-loop recursion. `solve` may overwrite what it is given."""
        curvatures = self._curvatures[: self._count]
        rest, shares = _backwards(residual, self._steps, self._changes, curvatures)
        direction = solve(rest)
        _forwards(direction, self._steps, self._changes, curvatures, shares)
        return direction


@compiled_leaf
def _note(length: float, direction: Floats, before: Floats, after: Floats, step: Singles, change: Singles) -> None:
    for i in range(len(step)):
        step[i], change[i] = length * direction[i], before[i] - after[i]


@compiled
def _backwards(residual: Floats, steps: Singles, changes: Singles, curvatures: Floats) -> tuple[Floats, Floats]:
    rest, shares = residual.copy(), np.empty(len(curvatures))
    for k in range(len(curvatures) - 1, -1, -1):
        shares[k] = _correct(rest, steps[k], changes[k], curvatures[k], 0.0)
    return rest, shares


@compiled
def _forwards(direction: Floats, steps: Singles, changes: Singles, curvatures: Floats, shares: Floats) -> None:
    for k in range(len(curvatures)):
        _correct(direction, changes[k], steps[k], curvatures[k], shares[k])


@compiled
def _correct(vector: Floats, probe: Singles, along: Singles, curvature: float, earlier_share: float) -> float:
    share = dot(probe, vector) / curvature
    add(vector, earlier_share - share, along)
    return share

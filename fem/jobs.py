"""A solve as a unit of work: what it needs, its retries, a key that names it, and its outcome in brief."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, is_dataclass, replace

import numpy as np

from .arrays import Floats
from .compiled import SOLVER_VERSION
from .failure import Event
from .model import Model
from .readings import Reading
from .solver import Solution, solve
from .stepping import State

_RETRIES = (1.0, 0.5, 0.2)  # step scales, tried in turn


@dataclass(frozen=True, eq=False)
class Reserve:
    """An upper bound on the load scale of a simple beam that has lost some lines."""

    strengths: Floats  # the moment that each line can give at most
    permanent: Floats  # moments at some stations
    live: Floats

    def __call__(self, lost: set[int]) -> float:
        return float(((np.delete(self.strengths, list(lost)).sum() - self.permanent) / self.live).min())


@dataclass(frozen=True)
class FixedReserve:
    """The load scale beyond which a member does not count once it has lost any line."""

    load_scale: float

    def __call__(self, lost: set[int]) -> float:
        return self.load_scale


@dataclass(frozen=True)
class Outcome:
    """Without a `load_scale` the solve did not converge, and `message` says why."""

    load_scale: float | None = None
    failure_mode: str | None = None
    events: tuple[Event, ...] = ()
    message: str = ""
    added_strains: tuple[float, ...] = ()  # as in `Solution`
    reused: bool = False


@dataclass(frozen=True, eq=False)
class Job:
    model: Model
    expected_scale: float | None = None
    step_scale: float = 1.0
    reserve: Reserve | FixedReserve | None = None
    least_scale: float = 0.0
    enough_scale: float = np.inf
    solver_version: str = SOLVER_VERSION

    @property
    def key(self) -> str:
        """Taken from the built model, so that nothing which affects the result can be left out."""
        return hashlib.sha256(b"|".join(_parts(self))).hexdigest()

    def solved(self, on_step: Callable[[State, Reading], None] = lambda state, reading: None) -> Solution:
        if self.solver_version != SOLVER_VERSION:
            raise RuntimeError("a worker has another version of the solver: install the same Soffit on every machine")
        seconds = 0.0
        for finer in _RETRIES:
            step_scale, scales = finer * self.step_scale, (self.least_scale, self.enough_scale)
            solution = solve(self.model, self.expected_scale, step_scale, self.reserve, on_step, *scales)
            seconds += solution.seconds
            if solution.peak is not None:
                break
        return replace(solution, seconds=seconds)

    def outcome(self) -> Outcome:
        solution = self.solved()
        scale = None if solution.peak is None else solution.peak.load_scale
        return Outcome(scale, solution.failure_mode, solution.events, solution.message, solution.added_strains)


def _parts(thing: object) -> Iterator[bytes]:
    if is_dataclass(thing):
        for field in fields(thing):
            yield field.name.encode()
            yield from _parts(getattr(thing, field.name))
    elif isinstance(thing, tuple):
        yield b"%d items" % len(thing)
        for item in thing:
            yield from _parts(item)
    elif thing is None or isinstance(thing, str):
        yield repr(thing).encode()
    else:
        numbers = np.asarray(thing, dtype="<f8")
        yield repr(numbers.shape).encode() + numbers.tobytes()

"""Follows the load path through its peak, in steps that adapt to what happens."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from .failure import Event, Record
from .model import Model
from .readings import Fields, Reading, fields, read
from .stepping import (
    Accuracy,
    LoadFell,
    State,
    StepFailed,
    elastic_limit,
    live_flexibility,
    live_step,
    permanent_step,
    unloaded,
    without,
)

_MAX_STEPS = 5000
_FIRST_STEP = 0.08  # of the expected load
_GROWTH = 0.12  # of the displacement so far, in one step
_PLAIN_GROWTH = 0.08  # the same without steel, whose softening curve bends all along
_LOW_GROWTH = 0.3  # the same, well below the peak
_LOW_SLACK = 4.0  # there, on the tolerance and on the overstress that may wait: later steps make up for both
_NEAR_YIELD = 0.75  # of the way to the steel's yield: from here on a peak may be near, at any load
_CLEAR_OF_THE_LEAST = 1.15  # a peak this far above the least scale had enough short steps before it
_SHORT_OF_THE_PEAK = 0.98  # once a line is lost, what happens below this share of the peak need not be resolved
_BROKEN = 0.8  # of the peak: a member that has fallen so far by the rupture of steel has failed
_RESOLUTION = 0.003  # of the peak load, and of a limit strain
_AIM = 1.0 + 0.5 * _RESOLUTION  # of a limit strain
_TOLERANCE = 1e-3  # norm of the out-of-balance forces, as a share of the expected failure load
# Overstress that may wait for the next step. Chasing every last element doubles the time and moves no peak.
_TIP, _START = 0.5, 0.1
_LARGEST_DEFLECTION = 0.2  # of the member's length


class _Broken(Exception):
    """The path is at its end."""


@dataclass(frozen=True, eq=False)
class Solution:
    """Without a `peak` the analysis did not converge, and `message` says why."""

    events: tuple[Event, ...]
    path: tuple[Reading, ...]
    unknowns: int
    seconds: float
    message: str
    peak: Reading | None = None
    failure_mode: str | None = None
    at_peak: Fields | None = None

    @property
    def added_strains(self) -> tuple[float, ...]:
        """By laminate: the largest beyond its prestrain on the whole path, before or after the peak."""
        return tuple(map(max, zip(*(reading.added_strains for reading in self.path), strict=True)))


def solve(
    model: Model,
    expected_scale: float | None = None,
    step_scale: float = 1.0,
    reserve: Callable[[set[int]], float] | None = None,
    on_step: Callable[[State, Reading], None] = lambda state, reading: None,
    least_scale: float = 0.0,
    enough_scale: float = np.inf,
) -> Solution:
    """Load a model to failure.

    `expected_scale` is a rough guess of the peak; it sizes the first steps and the tolerance. By default
    it is the load that first cracks or crushes the elastic model.
    `reserve` bounds from above the load scale that the member could carry without the given lines:
    after a line is lost, the path goes on only if that could beat the peak.
    Below `least_scale` the steps are long, and pass over the dips of new cracks. If the peak turns out to lie
    there, the path is followed again without it. A run that reaches `enough_scale` ends there.
    """
    started = time.perf_counter()
    with threadpool_limits(1):  # the vectors are short: more threads only wait for each other
        path, message = _Path(model, expected_scale, step_scale, on_step, least_scale), ""
        try:
            path.apply_permanent_load()
            path.load_to_failure(reserve, enough_scale)
        except StepFailed as error:
            message = str(error)
    if path.record.readings and path.record.peak.load_scale < _CLEAR_OF_THE_LEAST * least_scale:
        again = solve(model, expected_scale, step_scale, reserve, on_step, 0.0, enough_scale)
        return replace(again, seconds=time.perf_counter() - started)
    record, unknowns = path.record, path.state.structure.numbering.count
    outcome = (None, None, None) if message else (record.peak, record.conclude(), fields(path.peak_state))
    seconds = time.perf_counter() - started
    return Solution(tuple(record.events), tuple(record.readings), unknowns, seconds, message, *outcome)


def _limits(old: Reading, new: Reading) -> Iterator[tuple[float, float]]:
    """Each share of a strain that ends the path, in both readings."""
    shares = ((each.crushing, each.web_opening, each.cover_opening, *each.rupture) for each in (old, new))
    return zip(*shares, strict=True)


class _Path:
    def __init__(
        self,
        model: Model,
        expected_scale: float | None,
        step_scale: float,
        on_step: Callable[[State, Reading], None],
        least_scale: float,
    ) -> None:
        self.step_scale, self.on_step, self.least_scale = step_scale, on_step, least_scale
        self.state = self.peak_state = unloaded(model)
        self.expected_scale = expected_scale or elastic_limit(self.state)
        self.record = Record(model)
        loads = (model.first_stage.load if model.first_stage else None, model.permanent_load, model.later_load)
        # Of a first stage, only what pushes down: its props push back.
        self.weights = [0.0 if load is None else float(np.abs(load).sum()) for load in loads]
        if model.first_stage is not None:
            self.weights[0] = float(np.maximum(-model.first_stage.load, 0.0).sum())
        # Without steel, the tips alone decide the peak.
        self.lag = step_scale if model.lines else 0.0
        self.is_cautious = False  # from the first step that finds no equilibrium

    def _accuracy(self, may_be_loose: bool = True) -> Accuracy:
        scale = max(self.expected_scale, self.peak_state.load_scale)
        total = sum(self.weights) + scale * float(np.abs(self.state.live).sum())
        loose = _LOW_SLACK if may_be_loose and self.state.tracker.cracks and self._is_low else 1.0
        force = _TOLERANCE * min(self.step_scale, 1.0) * total
        return Accuracy(loose * force, loose * _TIP * self.lag, loose * _START * self.lag, self.is_cautious)

    def apply_permanent_load(self) -> None:
        model = self.record.model
        prestressed = {line.is_laminate for line in model.lines if np.any(line.prestrain)}
        step = 0.25 * self.step_scale if any(self.weights) or prestressed else 1.0
        for goal in (0.0, 1.0, 2.0)[: 2 + (True in prestressed or self.weights[2] > 0.0)]:
            while (share := self.state.permanent_share) < goal:
                # What a stage leaves undone would fall on the slab or the laminate that joins after it.
                accuracy = self._accuracy(may_be_loose=share + step < goal)
                try:
                    self.state = permanent_step(self.state, min(share + step, goal), accuracy)
                except StepFailed as error:
                    step /= 2.0
                    if step < 0.005:
                        raise StepFailed(f"under the prestress and permanent load, {error}") from error
        self._accept(self.state, read(self.state))
        if self.record.has_collapsed or self.record.lost:
            raise StepFailed(f"the member fails under its {'prestress and ' * bool(prestressed)}permanent load")

    def load_to_failure(self, reserve: Callable[[set[int]], float] | None, enough_scale: float) -> None:
        record = self.record
        first = _FIRST_STEP * self.expected_scale * live_flexibility(self.state)
        advance, farthest = np.inf, _LARGEST_DEFLECTION * record.length
        while len(record.readings) < _MAX_STEPS and self.state.displacement < farthest:
            growth = _LOW_GROWTH if self._is_low else _GROWTH if record.model.lines else _PLAIN_GROWTH
            longest = self.step_scale * max(first, growth * self.state.displacement)
            shortest = longest / 64.0
            try:
                advance = self._step(min(2.0 * advance, longest, max(self._to_a_limit(shortest), shortest)), shortest)
            except _Broken:
                record.give_way()
                return
            if record.has_collapsed or record.is_spent or self.state.load_scale >= enough_scale:
                return
            if reserve and record.lost and record.peak.load_scale >= reserve(record.lost):
                return
        raise StepFailed(f"nothing had failed at a deflection of {self.state.displacement:.0f} mm")

    @property
    def _is_low(self) -> bool:
        """Well below the peak: on the way up, or once a laminate has come off."""
        record = self.record
        if not record.readings:
            return self.least_scale > 0.0
        if record.lost:
            return record.readings[-1].load_scale < _SHORT_OF_THE_PEAK * record.peak.load_scale
        first, last = record.readings[0].yielding, record.readings[-1].yielding
        return record.peak.load_scale < self.least_scale and last - first < _NEAR_YIELD * (1.0 - first)

    @property
    def _broken_below(self) -> float:
        """Once steel, a strut or a cover has broken, the pieces could fall without end and find no equilibrium."""
        has_broken = any(not self.record.model.lines[line].is_laminate for line in self.record.lost)
        return _BROKEN * self.record.peak.load_scale if has_broken or self.record.weak_link else -np.inf

    def _step(self, advance: float, shortest: float) -> float:
        """Take one step, shortened until it converges and resolves any failure. Returns its length."""
        while True:
            may_shorten = advance > shortest
            try:
                floor = self._floor(advance) if may_shorten and not self._is_low else -np.inf
                state = live_step(self.state, advance, self._accuracy(), max(floor, self._broken_below))
            except LoadFell:
                if floor <= self._broken_below:
                    raise _Broken from None
                advance /= 2.0
                continue
            except StepFailed as error:
                if not self.is_cautious and self.state.structure.segments.count:
                    self.is_cautious = True
                    continue
                if not may_shorten:
                    raise StepFailed(f"at a load scale of {self.state.load_scale:.4g}, {error}") from error
                advance /= 4.0
                continue
            reading = read(state)
            share = self._share_within_limits(reading)
            if share == 1.0 or not may_shorten:
                self._accept(state, reading)
                return advance
            advance *= share

    def _floor(self, advance: float) -> float:
        """The load may not fall within a step that is long enough to hide a new peak."""
        last, earlier = self.record.readings[-1], self.record.readings[-4:-1]
        slopes = [(last.load_scale - r.load_scale) / (last.displacement - r.displacement) for r in earlier]
        if last.load_scale + max(slopes, default=0.0) * advance > self.record.peak.load_scale * (1.0 + _RESOLUTION):
            return last.load_scale * (1.0 - _RESOLUTION)
        return -np.inf

    def _to_a_limit(self, shortest: float) -> float:
        """The advance at which a rupture or crushing strain is expected. Aiming there saves overshooting it."""
        readings, last = self.record.readings, self.record.readings[-1]
        if self.record.lost and self._is_low:
            return np.inf
        # The strains of a very short step are too noisy for a slope.
        old = next((r for r in reversed(readings) if last.displacement - r.displacement > 8.0 * shortest), last)
        steps = [(_AIM - now) / (now - before) for before, now in _limits(old, last) if before < now < 1.0]
        return min(steps) * (last.displacement - old.displacement) if steps else np.inf

    def _share_within_limits(self, new: Reading) -> float:
        """Below 1 if the step has overshot a rupture or crushing strain, at a load that could be the peak."""
        old, share = self.record.readings[-1], 1.0
        if self.record.lost and new.load_scale < _SHORT_OF_THE_PEAK * self.record.peak.load_scale:
            return share
        for before, after in _limits(old, new):
            if before < 1.0 and after > 1.0 + _RESOLUTION:
                share = min(share, max((_AIM - before) / (after - before), 0.1))
        return share

    def _accept(self, state: State, reading: Reading) -> None:
        lost_before = set(self.record.lost)
        self.record.add(reading)
        if self.record.peak is reading:
            self.peak_state = state
        self.on_step(state, reading)
        for line in self.record.lost - lost_before:
            state = without(state, line)
        self.state = state

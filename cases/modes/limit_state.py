"""The limit state of a girder in one mode: the live-load scale that it carries, less the one that acts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from soffit.cases.girder.girder import Girder, realise
from soffit.cases.inputs.quantities import Sampled, Values
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.sources import seen_by
from soffit.cases.inputs.uncertainties import resistance_uncertainties
from soffit.fem.arrays import Floats
from soffit.reliability.problem import Space

from .mode import Mode, Watched
from .redistribution import beyond_the_first_hinge
from .resistance import Check, Failure, Resistance, Scales, room

_MOST_SECTIONS = 100_000  # in one batch, which bounds the memory
# A design point often lies where the girder fails at one load with its laminate and without. The laminate goes first.
TIED = 0.005


@dataclass(frozen=True, eq=False)
class LimitState:
    """`ratio` multiplies the section model's resistance. If `refined`, flexure has the FE model's uncertainty, and
    may go beyond the first hinge.
    """

    case: Case
    mode: Mode
    refined: bool = False
    watched: Watched = None

    def margin(self, values: Values, ratio: Floats | float = 1.0) -> Floats:
        """NaN where the values describe no girder.

        The load uncertainty θE multiplies every load. It is already in the permanent ones, so the
        scale carried is divided by it.
        """
        girder = self.realised(values)
        value, physical, ratios = girder.value, girder.is_physical, ratio + np.zeros(girder.value.count)
        size = max(_MOST_SECTIONS // (girder.stations.shape[1] if self.watched is None else len(self.watched) + 1), 1)
        if value.count <= size and physical.all():
            carried = self._carried(girder, ratios)
        else:
            carried, real = np.full(value.count, np.nan), np.flatnonzero(physical)
            for rows in (real[start : start + size] for start in range(0, len(real), size)):
                carried[rows] = self._carried(self.realised(_taken(values, rows)), ratios[rows])
        load_factor = value("model_uncertainty.load")[:, 0]
        return carried / np.where(load_factor > 0.0, load_factor, np.nan) - value("live_load.scale")[:, 0]

    def realised(self, values: Values) -> Girder:
        """Traffic statistics hold their own impact, and a validated uncertainty the scatter of tensile strength."""
        static = {"live_load.impact": np.zeros(1)} if self.case.live_load.statistics else {}
        return realise(self.case, {**static, **seen_by(self.mode.group, self.case, self.refined, values)})

    def resistance(self, girder: Girder, scales: Scales, watched: Watched = None) -> Resistance:
        if self.refined:
            return beyond_the_first_hinge(self.mode, girder, watched, scales)
        return self.mode.resistance(girder, watched)

    def _carried(self, girder: Girder, ratios: Floats) -> Floats:
        scales = self._scales(girder.value, ratios[:, None])
        return self.resistance(girder, scales, self.watched).load_scale(scales) + np.zeros(len(ratios))

    def failure(self, values: Values) -> Failure:
        """Of the section model, for one sample."""
        girder = self.realised(values)
        scales = self.scales(girder)
        return self.resistance(girder, scales, self.watched).failure(scales, TIED)

    def scales(self, girder: Girder, ratio: float = 1.0) -> Scales:
        return self._scales(girder.value, np.full((1, 1), ratio))

    def _scales(self, value: Sampled, own_ratio: Floats) -> Scales:
        """With θR in its place: on the resistance, on the laminates' part of it, or on the live-load margin."""
        place, keys = (
            self.case.model_uncertainty.resistance_applies_to,
            resistance_uncertainties(self.case, self.refined),
        )

        def scales(check: Check) -> Floats:
            # The girder that has lost a laminate's end bends as the section model has it.
            ratio = own_ratio if check.uncertainty == self.mode.group else 1.0
            factor = value(keys[check.uncertainty][0]) if check.uncertainty else 1.0
            if place == "live_load_margin":
                return factor * room(ratio * check.resistance, check.permanent, check.live)
            if place == "laminate" and check.laminate_part is not None:
                return room(
                    ratio * (check.resistance + (factor - 1.0) * check.laminate_part), check.permanent, check.live
                )
            return room(factor * ratio * check.resistance, check.permanent, check.live)

        return scales

    def watching(self, values: Values) -> "LimitState":
        """The same, on the few stations that govern any of these samples and on those watched so far.

        Checking every station in every sample would take twenty times as long, for the same least value.
        """
        found = [np.empty(0, dtype=np.int64) if self.watched is None else self.watched]
        whole = self.realised(values)
        real, size = np.flatnonzero(whole.is_physical), max(_MOST_SECTIONS // whole.stations.shape[1], 1)
        for rows in (real[start : start + size] for start in range(0, len(real), size)):
            girder = whole if len(rows) == whole.value.count else self.realised(_taken(values, rows))
            with np.errstate(all="ignore"):
                scales = self._scales(girder.value, np.ones((1, 1)))
                found.append(self.resistance(girder, scales).governing_stations(scales))
        watched = np.unique(np.concatenate(found))
        return replace(self, watched=watched if len(watched) else None)


def _taken(values: Values, rows: Sequence[int] | np.ndarray) -> Values:
    return {key: np.asarray(column)[rows] for key, column in values.items()}


def scouts(space: Space) -> Floats:
    """Points of standard normal space that show which stations can govern: far out along each axis, and between."""
    axes, between = np.eye(space.size), np.random.default_rng(0).standard_normal((8, space.size))
    between *= 5.0 / np.linalg.norm(between, axis=1, keepdims=True)
    return np.vstack([np.zeros(space.size), 5.0 * axes, -5.0 * axes, between])

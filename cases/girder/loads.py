"""Nominal live loads: their envelopes at stations (samples, stations), and where they stand to cause them."""

from dataclasses import dataclass, field

import numpy as np

from soffit.fem.arrays import Floats

from .influence import MOMENT, SHEAR
from .statics import Statics


@dataclass(frozen=True, eq=False)
class Placement:
    """One sample's live load, standing still."""

    stretches: tuple[tuple[float, float, float], ...]  # from, to, N/mm
    points: tuple[tuple[float, float], ...]  # position, N

    def effect(self, statics: Statics, x: Floats, kind: int) -> Floats:
        found = np.zeros(x.shape)
        for start, end, load in self.stretches:
            found = found + load * statics.under_stretches(x, kind, np.array([[[[start, end]]]]))
        positions, forces = np.array(self.points).reshape(-1, 2).T
        return found + statics.ordinates(x, kind, positions[None, None]) @ forces

    def moments(self, statics: Statics, x: Floats) -> Floats:
        return self.effect(statics, x, MOMENT)


@dataclass(frozen=True, eq=False)
class Traffic:
    """Axles at their worst position, with a uniform load on the adverse lengths."""

    uniform: Floats  # N/mm, (samples, 1)
    forces: Floats = field(default_factory=lambda: np.empty((1, 0)))  # N, (samples, axles)
    offsets: Floats = field(default_factory=lambda: np.empty((1, 0)))  # from the first axle, rising
    proportions: tuple[float, ...] = ()  # of the mean forces, which decide where the vehicle stands
    stands_still: bool = False  # the offsets are then positions on the girder
    split: int = 0  # the axles from this one on may fall behind by up to `play`
    play: float = 0.0
    drops_relieving_axles: bool = False
    over_piers_only: bool = False  # for hogging where a uniform load on all spans hogs too

    def positions(self, statics: Statics, x: Floats, kind: int, sign: int, reach: float = 0.0) -> Floats:
        """Of the axles, as (samples, stations, axles)."""
        if self.stands_still or not self.proportions:
            return self.offsets[:, None]
        wanted = sign, float(reach), 0.0 if self.drops_relieving_axles else -np.inf
        vehicle = np.array(self.proportions, dtype=float), self.split, float(self.play)
        key = ("positions", kind, wanted, self.proportions, self.split, self.play)
        return np.asarray(
            statics.remembered(
                lambda: statics.worst_positions(x, kind, wanted, self.offsets, *vehicle), key, x, self.offsets
            )
        )

    def _placed(self, statics: Statics, x: Floats, kind: int, sign: int, of: int, side: int, reach: float) -> Floats:
        """The axles' effect `of` one kind, when they stand for the extreme of `kind` with this sign."""

        def ordinates() -> Floats:
            return statics.ordinates(x, of, self.positions(statics, x, kind, sign, reach), side, reach)

        if not self.forces.size:
            return np.zeros(1)
        form = self.proportions, self.stands_still, self.split, self.play, self.drops_relieving_axles
        unit = statics.remembered(ordinates, ("axles", kind, sign, of, side, reach, form), x, self.offsets)
        return np.asarray((unit * self.forces[:, None]).sum(axis=-1))

    def _spread(self, statics: Statics, x: Floats, kind: int, sign: int, of: int) -> Floats:
        """Likewise of the uniform load."""

        def areas() -> Floats:
            return statics.under_stretches(x, of, statics.adverse_stretches(x, kind, sign))

        return np.asarray(self.uniform * statics.remembered(areas, ("adverse", kind, sign, of), x))

    def applies(self, statics: Statics, x: Floats, kind: int, sign: int) -> Floats | float:
        """1 or 0."""
        if not self.over_piers_only:
            return 1.0
        return np.where(statics.under_uniform(x) < 0.0, 1.0, 0.0) if (kind, sign) == (MOMENT, -1) else 0.0

    def extreme(self, statics: Statics, x: Floats, kind: int, sign: int, reach: float, spread_at: Floats) -> Floats:
        axles = sign * self._placed(statics, x, kind, sign, kind, sign, reach)
        spread = sign * self._spread(statics, spread_at, kind, sign, kind)
        return (axles if self.stands_still else np.maximum(axles, 0.0)) + spread

    def coincident(self, statics: Statics, x: Floats, kind: int, sign: int) -> Floats:
        """The moment with an extreme shear; or the shear with an extreme moment, on the worse side of an axle."""
        if kind == SHEAR:
            return self._placed(statics, x, kind, sign, MOMENT, 1, 0.0) + self._spread(statics, x, kind, sign, MOMENT)
        spread = self._spread(statics, x, kind, sign, SHEAR)
        left, right = (spread + self._placed(statics, x, kind, sign, SHEAR, side, 0.0) for side in (1, -1))
        return np.where(left + right >= 0.0, left, right)

    def placed_for(self, statics: Statics, x: Floats, kind: int, sign: int, share: float) -> Placement:
        (left, right), load = statics.ends[0], share * float(self.uniform[0, 0])
        axles = zip(self.positions(statics, x, kind, sign)[0, 0].tolist(), self.forces[0].tolist(), strict=True)
        stretches = statics.adverse_stretches(x, kind, sign)[0, 0].tolist()
        return Placement(
            tuple((start, end, load) for start, end in stretches if end > start and load),
            tuple((at, share * force) for at, force in axles if force and left - 1e-6 <= at <= right + 1e-6),
        )


@dataclass(frozen=True, eq=False)
class LiveLoads:
    """The worst of its `models` acts, times the girder's share of it."""

    statics: Statics
    models: tuple[Traffic, ...]
    moment_share: Floats = field(default_factory=lambda: np.ones((1, 1)))
    shear_share: Floats = field(default_factory=lambda: np.ones((1, 1)))  # for reactions too

    @property
    def positions(self) -> Floats:
        """Of the point loads that do not move."""
        return self.models[0].offsets if self.models[0].stands_still else np.empty((1, 0))

    def _share(self, kind: int) -> Floats:
        return self.moment_share if kind == MOMENT else self.shear_share

    def _extremes(
        self, x: Floats, kind: int, sign: int, reach: float = 0.0, spread_at: Floats | None = None
    ) -> list[tuple[Traffic, Floats]]:
        found, spread_at = [], x if spread_at is None else spread_at
        for model in self.models:
            if np.any(applies := model.applies(self.statics, x, kind, sign)):
                found.append((model, applies * model.extreme(self.statics, x, kind, sign, reach, spread_at)))
        return found

    def extreme(
        self, x: Floats, kind: int = MOMENT, sign: int = 1, reach: float = 0.0, spread_at: Floats | None = None
    ) -> Floats:
        """The largest effect in the direction of `sign`, and positive that way: in N mm or N.

        For the shear that a web must carry, axles within `reach` of a support count less, and the uniform load's
        shear is taken at the stations `spread_at`.
        """
        (_, worst), *others = self._extremes(x, kind, sign, reach, spread_at)
        for _, extreme in others:
            worst = np.maximum(worst, extreme)
        return self._share(kind) * worst

    def together(self, x: Floats, kind: int, sign: int) -> tuple[Floats, Floats]:
        """The moment and the shear, with their own signs, when one of them has its extreme."""
        (model, worst), *others = self._extremes(x, kind, sign)
        other = model.coincident(self.statics, x, kind, sign)
        for model, extreme in others:
            other = np.where(extreme > worst, model.coincident(self.statics, x, kind, sign), other)
            worst = np.maximum(worst, extreme)
        moment, shear = (sign * worst, other) if kind == MOMENT else (other, sign * worst)
        return self.moment_share * moment, self.shear_share * shear

    def placed_for(self, x: float, sign: int = 1, kind: int = MOMENT) -> Placement:
        """For the largest effect at one station."""
        at = np.array([[x]])
        worst = max(self._extremes(at, kind, sign), key=lambda pair: pair[1][0, 0])[0]
        return worst.placed_for(self.statics, at, kind, sign, float(self._share(kind)[0, 0]))

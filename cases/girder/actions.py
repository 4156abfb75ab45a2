"""The permanent actions on a girder, each with its stage and the structure that carries it."""

from dataclasses import dataclass, field

import numpy as np

from soffit.cases.inputs.quantities import Sampled
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Floats
from soffit.section.member import Section

from .influence import MOMENT, SHEAR
from .statics import Statics

# The bare girder; with its slab, and continuous; with its laminates.
GIRDER, COMPOSITE, STRENGTHENED = range(3)
STAGES = ("girder", "composite", "strengthened")


@dataclass(frozen=True, eq=False)
class Weight:
    """A uniform load on the whole length, and point loads. They include the load uncertainty."""

    name: str
    kind: str  # structural or surfacing
    stage: int
    statics: Statics
    uniform: Floats  # N/mm, (samples, 1)
    positions: Floats = field(default_factory=lambda: np.empty((1, 0)))  # (samples, points)
    forces: Floats = field(default_factory=lambda: np.empty((1, 0)))

    def effect(
        self, x: Floats, kind: int = MOMENT, side: int = 1, reach: float = 0.0, spread_at: Floats | None = None
    ) -> Floats:
        """`reach` and `spread_at` are those of `LiveLoads.extreme`, for a shear with the sign of `side`."""
        effect = self.uniform * self.statics.under_uniform(x if spread_at is None else spread_at, kind)
        if self.forces.size:
            ordinates = self.statics.under_points(x, kind, self.positions, side, reach)
            effect = effect + (ordinates * self.forces[:, None]).sum(axis=-1)
        return effect


@dataclass(frozen=True, eq=False)
class Restraint:
    """The secondary effect of prestress on a continuous girder. The primary one is part of each section."""

    statics: Statics
    positions: Floats  # (samples, points), of a quadrature along the girder
    moments: Floats  # the primary moment there, times the length that the point stands for
    name, kind, stage = "prestress", "prestress", GIRDER

    def effect(
        self, x: Floats, kind: int = MOMENT, side: int = 1, reach: float = 0.0, spread_at: Floats | None = None
    ) -> Floats:
        return np.asarray((self.statics.restraints(x, kind, self.positions) @ self.moments[..., None])[..., 0])


@dataclass(frozen=True, eq=False)
class Residual:
    """The moments that plastic hinges have left in a continuous girder. They are linear between its supports."""

    supports: Floats
    over_piers: Floats  # (samples, inner supports), positive in sagging
    name, kind, stage = "hinges", "hinges", STRENGTHENED

    def effect(
        self, x: Floats, kind: int = MOMENT, side: int = 1, reach: float = 0.0, spread_at: Floats | None = None
    ) -> Floats:
        slopes = np.diff(self.over_piers, prepend=0.0, append=0.0) / np.diff(self.supports)
        reactions, beyond = np.diff(slopes, prepend=0.0, append=0.0)[:, None], x[..., None] - self.supports[:, None]
        if kind == MOMENT:
            return np.asarray((reactions * np.maximum(beyond, 0.0)).sum(axis=-1))
        return np.asarray((reactions * (beyond > 0.0 if kind == SHEAR else beyond == 0.0)).sum(axis=-1))


Action = Weight | Restraint | Residual


def weights(case: Case, value: Sampled, statics: Statics, section: Section) -> list[Weight]:
    """The bare girder carries itself and the wet slab."""
    factor = value("model_uncertainty.load")
    structures = statics.unjoined if case.girder.continuous_from == "composite" else statics, statics, statics
    slab_area = 0.0 if case.slab is None else section.part_areas[..., 0]
    own = 1e-6 * value("concrete.unit_weight_kN_per_m3") * (section.area - slab_area)
    found = [Weight("girder", "structural", GIRDER, structures[GIRDER], factor * own)]
    if case.slab is not None:
        slab = 1e-6 * value("slab.unit_weight_kN_per_m3") * slab_area
        found.append(Weight("slab", "structural", GIRDER, structures[GIRDER], factor * slab))
    if (further := value("dead_load.uniform_kN_per_m")).any():
        found.append(Weight("dead load", "structural", COMPOSITE, statics, factor * further))
    for index, table in enumerate(case.permanent_loads):
        key, stage, count = f"permanent_loads.{index}", STAGES.index(table.stage), len(table.points)
        positions = 1e3 * value.columns(f"{key}.points.{{}}.position_m", count)
        found.append(
            Weight(
                table.name or key,
                table.kind,
                stage,
                structures[stage],
                factor * value(f"{key}.uniform_kN_per_m"),
                np.minimum(np.maximum(positions, statics.ends[:, :1]), statics.ends[:, 1:]),
                factor * 1e3 * value.columns(f"{key}.points.{{}}.force_kN", count),
            )
        )
    return found

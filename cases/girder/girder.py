"""Turns a case and values of its random variables into a batch of girders, in N, mm and MPa.

Stations x are (samples, stations), and other quantities (samples, 1). What all samples share has a single row.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from soffit.cases.inputs.quantities import Sampled, Values, per_case, random_quantities, side_by_side
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Flags, Floats
from soffit.section import development, elastic, flexure
from soffit.section.member import Laminate, Section
from soffit.section.shear.web import Stirrups
from soffit.section.wraps import Wrap

from . import strengthening
from .actions import GIRDER, STRENGTHENED, Action, Residual, Restraint, Weight, weights
from .cross_section import concrete_section
from .influence import MOMENT
from .loads import LiveLoads
from .reinforcement import SteelLayer, StirrupLayout, steel_at, steel_layers, stirrup_layout
from .statics import Statics, statics_of
from .strengthening import Strip
from .traffic import live_loads

DIVISIONS = 60  # of each span, by stations. The crest of a parabola then lies within 0.03 % of one.
BESIDE = 1e-4  # mm from a change to the station on each side of it
NO_UNCERTAINTY: Values = {"model_uncertainty.load": np.ones(1), "model_uncertainty.wrap": np.ones(1)}
_POSITIVE = ("_MPa", "diameter_mm", "width_mm", "spacing_mm", "fracture_energy_N_per_mm")  # endings of keys
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3.0)


@dataclass(frozen=True, eq=False)
class Girder:
    case: Case
    value: Sampled
    statics: Statics
    tips: Floats  # (samples, 2), the ends of the concrete
    concrete: Section  # the outline and its concretes, without steel
    layers: tuple[SteelLayer, ...]
    strips: tuple[Strip, ...]
    weights: tuple[Weight, ...]
    live: LiveLoads  # nominal
    residual: Residual | None = None  # once it has hinges

    @property
    def signs(self) -> tuple[int, ...]:
        """Of the moments that it can meet."""
        return (-1,) if self.statics.is_built_in else (1, -1) if self.statics.hogs else (1,)

    @cached_property
    def stirrups(self) -> StirrupLayout:
        return stirrup_layout(self.case, self.value, self.statics.supports, self.concrete.depth)

    def section_at(self, x: Floats) -> "CrossSection":
        return CrossSection(self, x)

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        """All that is permanent."""
        actions: tuple[Action, ...] = self.weights if self.residual is None else (*self.weights, self.residual)
        if self.case.strands is None or not self.weights[0].statics.is_continuous:
            return actions
        # Between these places the primary moment is smooth.
        breaks, supports = [self.statics.grid(4), self.statics.supports], self.statics.supports
        for layer in (layer for layer in self.layers if layer.detailing.is_strand):
            transfer = development.transfer_length(layer.diameter)
            breaks += [layer.changes, layer.starts + transfer, layer.ends - transfer]
        edges = np.sort(side_by_side(*breaks).clip(supports[:, :1], supports[:, -1:]), axis=1)
        lengths = np.diff(edges)
        starts, lengths = (each[:, lengths.any(axis=0), None] for each in (edges[:, :-1], lengths))
        x = (starts + lengths * _GAUSS).reshape(len(edges), -1)
        moments = elastic.prestress_moment(self.section_at(x).uncast().without_slab)
        return (*actions, Restraint(self.statics, x, 0.5 * lengths.repeat(2, axis=-1).reshape(x.shape) * moments))

    def permanent(self, x: Floats, kind: int = MOMENT, until: int = STRENGTHENED) -> Floats:
        """The moment, shear or reaction from the actions up to a stage."""
        return np.asarray(sum(action.effect(x, kind) for action in self.actions if action.stage <= until))

    @cached_property
    def changes(self) -> Floats:
        """The places at which the section in bending changes."""
        edges = (edge for strip in self.strips for edge in (strip.starts, strip.ends))
        return side_by_side(*(layer.changes for layer in self.layers), *edges)

    def _places(self) -> Floats:
        loads = (self.live.positions, *(weight.positions for weight in self.weights))
        changes = side_by_side(self.statics.bounds, self.changes, self.stirrups.changes, *loads)
        return side_by_side(self.statics.grid(DIVISIONS), changes - BESIDE, changes + BESIDE)

    @cached_property
    def stations(self) -> Floats:
        """From left to right: an even grid, and one on each side of every support, point load and change.

        The samples of a case have the same columns, in the order of its mean girder.
        """
        if not any(map(_moves_stations, self.value.values)):
            return _station_plan(self.case)[0]
        x = self._places()[:, _station_plan(self.case)[1]]
        return np.minimum(np.maximum(x, self.statics.ends[:, :1] + BESIDE), self.statics.ends[:, 1:] - BESIDE)

    @property
    def is_physical(self) -> Flags:
        """False where a distribution's tail has given something impossible, such as a negative depth."""
        concrete = self.concrete
        positive = [
            np.diff(self.statics.bounds),
            *(a[:, 0] for a in (concrete.widths, concrete.bottom_widths, concrete.depths)),
        ]
        for each in (concrete, concrete.slab or concrete):
            positive += [each.strength, each.tensile_strength, each.modulus]
        keys = [key for key in self.value.values if key.endswith(_POSITIVE) and "stress" not in key]
        positive += [self.value(key) for key in keys]
        for layer in self.layers:
            plastic_range = layer.ultimate_strain - layer.yield_strength / layer.modulus
            positive += [layer.heights, concrete.depth - layer.heights, plastic_range, np.diff(layer.positions)]
        for strip in self.strips:
            positive += [strip.laminate.area, strip.ends - strip.starts]
        return np.asarray((side_by_side(*positive, np.ones((self.value.count, 1))) > 0.0).all(axis=1))


@dataclass(frozen=True, eq=False)
class CrossSection:
    """All that a girder has at some stations. It is the only way to a section, for every model and check."""

    girder: Girder
    x: Floats

    def uncast(self, sound: bool = False, developed: bool = True) -> Section:
        """With its steel, but with no regard to when the slab was cast."""
        girder, strands = self.girder, self.girder.case.strands
        section = replace(girder.concrete, steel=steel_at(girder.layers, self.x, sound, developed))
        if strands is None or strands.effective_stress_MPa is None:
            return section
        # An effective stress acts with the concrete shortened by the prestress: add that strain back.
        steel = section.steel
        shortening = (
            -elastic.gross_stresses(section.without_slab, steel.decompression_forces) / section.modulus[..., None]
        )
        return replace(section, steel=replace(steel, prestrain=steel.prestrain + steel.is_strand * shortening))

    @cached_property
    def bare(self) -> Section:
        """Concrete and steel. The slab and the bars in it were unstressed when the girder carried its first stage."""
        section = self.uncast()
        if section.slab is None:
            return section
        as_built = self.uncast(sound=True) if any(layer.damage.acts for layer in self.girder.layers) else section
        top, curvature = flexure.strains_either_way(as_built.without_slab, self.girder.permanent(self.x, until=GIRDER))
        slab_depth = section.depths[..., 0]
        slab = replace(section.slab, top_strain=top - curvature * slab_depth, curvature=curvature)
        below_top = section.steel_depths - slab_depth[..., None]
        at_casting = (top[..., None] + curvature[..., None] * below_top) * (below_top <= 0.0)
        return replace(section, slab=slab, steel=replace(section.steel, prestrain=section.steel.prestrain - at_casting))

    @cached_property
    def stirrups(self) -> Stirrups:
        return self.girder.stirrups.at(self.x)

    @cached_property
    def wrap(self) -> Wrap | None:
        return strengthening.wrap_on(self.girder.case, self.girder.value, self.bare)

    def laminates(self, strips: Sequence[Strip]) -> list[Laminate]:
        """Those of one face, with what they are stacked on. Ask each strip whether it `covers` a station."""
        face = self.girder.concrete.facing(strips[0].sign).face_width if len(strips) > 1 else np.zeros(1)
        return strengthening.laid(strips, self.x, face)


def realise(case: Case, values: Values) -> Girder:
    """Quantities missing from `values` take their means."""
    value = Sampled(case, values)
    statics, concrete = statics_of(value), concrete_section(case, value)
    overhang, left, right = 1e3 * np.maximum(value("girder.overhang_m"), 0.0), statics.ends[:, :1], statics.ends[:, 1:]
    if statics.is_built_in:  # it goes on into its support for at least its depth
        tips = side_by_side(-np.maximum(overhang, concrete.depth), right)
    else:
        tips = side_by_side(np.minimum(left, -overhang), np.maximum(right, statics.supports[:, -1:] + overhang))
    return Girder(
        case=case,
        value=value,
        statics=statics,
        tips=tips,
        concrete=concrete,
        layers=steel_layers(case, value, concrete, tips, statics.supports),
        strips=tuple(strengthening.strip_of(value, *each, statics, concrete.depth) for each in case.laminates.items()),
        weights=tuple(weights(case, value, statics, concrete)),
        live=live_loads(case, value, statics),
    )


@per_case
def mean_girder(case: Case) -> Girder:
    return realise(case, NO_UNCERTAINTY)


@per_case
def _station_plan(case: Case) -> tuple[Floats, list[int]]:
    """The mean girder's stations; and the columns of `_places` that any sample needs, in the same order."""
    mean = mean_girder(case)
    x, (left, right) = mean._places()[0], mean.statics.ends[0]
    columns = np.argsort(x, kind="stable")
    if not any(map(_moves_stations, random_quantities(case))):
        columns = columns[np.diff(x[columns], prepend=-np.inf) > 0.1 * BESIDE]
        columns = columns[(x[columns] > left + 0.1 * BESIDE) & (x[columns] < right - 0.1 * BESIDE)]
    return x[None, columns].clip(left + BESIDE, right - BESIDE), columns.tolist()


def _moves_stations(key: str) -> bool:
    """Lengths along the girder are in m, but for a laminate's distance from the supports."""
    name = key.rstrip("0123456789.")
    return name.endswith("end_distance_mm") or (name.endswith("_m") and not name.endswith("_per_m"))

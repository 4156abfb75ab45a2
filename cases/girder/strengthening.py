"""The laminates and the wrap of a girder: where they are, and which laminates lie on one another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise

import numpy as np

from soffit.cases.inputs.geometry import ROUND_OFF
from soffit.cases.inputs.member_schema import LaminateTable
from soffit.cases.inputs.quantities import Sampled, side_by_side
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Flags, Floats
from soffit.section import ageing
from soffit.section.member import Laminate, Section
from soffit.section.shear.web import crossing_share
from soffit.section.wraps import Wrap, free_web_depth

from .statics import Statics


@dataclass(frozen=True, eq=False)
class Strip:
    """A laminate, and where it is."""

    table: LaminateTable
    laminate: Laminate
    starts: Floats  # (samples, pieces)
    ends: Floats
    anchors: Floats  # (samples, anchors), besides those at the ends
    anchor_width: Floats
    starts_in_a_wall: bool = False  # and is anchored there

    @property
    def sign(self) -> int:
        """Of the moment that stretches it."""
        return 1 if self.table.face == "soffit" else -1

    def inside(self, x: Floats) -> Floats:
        """The distance to its nearer end; negative off it."""
        return np.minimum(x[..., None] - self.starts[:, None], self.ends[:, None] - x[..., None]).max(axis=-1)

    def covers(self, x: Floats) -> Flags:
        return self.inside(x) > ROUND_OFF

    def from_its_ends(self, x: Floats) -> Floats:
        """As `inside`, but for an end that is anchored in a wall."""
        return self.ends - x if self.starts_in_a_wall else self.inside(x)

    def bond_length(self, x: Floats) -> Floats:
        """The distance to its nearer free end. It is infinite if there is none, and 0 off the laminate."""
        return np.where(self.covers(x), self.from_its_ends(x) if self.table.has_free_ends else np.inf, 0.0)


def strip_of(value: Sampled, key: str, table: LaminateTable, statics: Statics, depth: Floats) -> Strip:
    area, width, modulus, strength, prestress = (
        value(f"{key}.{name}") for name in ("area_mm2", "width_mm", "modulus_MPa", "strength_MPa", "prestress_MPa")
    )
    gap = np.maximum(value(f"{key}.end_distance_mm"), 0.0)
    if table.between_m is not None:
        starts, ends = (1e3 * value(f"{key}.between_m.{index}") for index in (0, 1))
    elif statics.is_built_in:
        starts, ends = -depth, statics.ends[:, 1:] - gap
    else:
        starts, ends = statics.supports[:, :-1] + gap, statics.supports[:, 1:] - gap
    anchors = 1e3 * value.columns(f"{key}.anchors_m.{{}}", len(table.anchors_m))
    if (years := value.get("ageing.year")) is not None:
        strength = strength * ageing.retention(years, value("ageing.laminate_strength_loss"))
    laminate = Laminate(area, width, modulus, strength, np.maximum(prestress, 0.0) / modulus)
    in_a_wall = statics.is_built_in and table.between_m is None
    return Strip(table, laminate, starts, ends, anchors, value(f"{key}.anchor_width_mm"), in_a_wall)


def laid(strips: Sequence[Strip], x: Floats, face_width: Floats) -> list[Laminate]:
    """The laminates of one face, each with its neighbours at these stations.

    They lie side by side where the face has room for them all. Elsewhere they are stacked, and debond as one.
    """
    if len(strips) < 2:
        return [strip.laminate for strip in strips]
    there = [strip.covers(x) for strip in strips]
    widths = [strip.laminate.width * here for strip, here in zip(strips, there, strict=True)]
    stiffnesses = [strip.laminate.stiffness * here for strip, here in zip(strips, there, strict=True)]
    are_stacked = sum(widths) > face_width + ROUND_OFF
    covered = np.where(are_stacked, reduce(np.maximum, widths), sum(widths))
    return [
        replace(
            strip.laminate,
            stacked=are_stacked * (sum(stiffnesses) - own),
            beside=np.maximum(covered - strip.laminate.width, 0.0),
        )
        for strip, own in zip(strips, stiffnesses, strict=True)
    ]


def going_on(strip: Strip, others: Sequence[Strip], ends: Floats, length: Floats) -> Floats:
    """E t of the laminates of its face that pass these ends of it, in full if they go on for `length`."""
    passing = (other for other in others if other is not strip and other.sign == strip.sign)
    shares = {each: np.clip((each.inside(ends) - strip.inside(ends)) / length, 0.0, 1.0) for each in passing}
    return np.asarray(sum(each.laminate.stiffness * share for each, share in shares.items()))


def stacks(strips: Sequence[Strip], section: Section) -> list[tuple[int, ...]]:
    """The numbers of one girder's laminates, in groups that lie on one another somewhere and so come off together."""
    groups = [{index} for index in range(len(strips))]
    for sign in {strip.sign for strip in strips}:
        own = [index for index, strip in enumerate(strips) if strip.sign == sign]
        x = side_by_side(*(strips[index].starts for index in own)) + 1.0  # any overlap begins at a start
        there = np.array([strips[index].covers(x)[0] for index in own])
        widths = np.array([strips[index].laminate.width.item() for index in own])
        for column in there.T[widths @ there > section.facing(sign).face_width.item() + ROUND_OFF]:
            joined = set(np.array(own)[column].tolist())
            groups = [g for g in groups if not g & joined] + [joined.union(*(g for g in groups if g & joined))]
    return sorted(tuple(sorted(group)) for group in groups)


def unbroken_lengths(strips: Sequence[Strip], section: Section, tips: Floats) -> Iterator[tuple[list[Strip], Floats]]:
    """Of each stack of one girder's laminates, between its `tips`: the stack, and where one of it starts or ends."""
    for group in stacks(strips, section):
        own = [strips[index] for index in group]
        edges = np.unique(np.hstack([edge for s in own for edge in (s.starts, s.ends)]).clip(*tips[0]))
        covered = np.any([s.covers(0.5 * (edges[None, 1:] + edges[None, :-1]))[0] for s in own], axis=0)
        for first, last in pairwise(np.flatnonzero(np.diff(covered, prepend=False, append=False))):
            if covered[first]:
                yield own, edges[first : last + 1]


def wrap_on(case: Case, value: Sampled, section: Section) -> Wrap | None:
    """One that is open ends under the slab or the flange."""
    if (table := case.wrap) is None:
        return None
    width, angle = np.array([[table.width_mm or 100.0]]), float(np.radians(table.angle_deg))
    strip = Laminate(width * value("wrap.thickness_mm"), width, value("wrap.modulus_MPa"), value("wrap.strength_MPa"))
    depth: Floats | float | None = table.depth_mm
    if table.scheme != "full":
        depth = np.minimum(free_web_depth(section), table.depth_mm or np.inf)
    share = crossing_share(section, (table.spacing_mm or 0.0) - (table.width_mm or 0.0))
    return Wrap(table.scheme, strip, table.spacing_mm or width.item() / np.sin(angle), angle, depth, share)

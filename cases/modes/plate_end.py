"""Separation of the cover at a laminate's free end. The girder goes on without that laminate."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.girder.influence import MOMENT, SHEAR
from soffit.cases.girder.strengthening import Strip, going_on
from soffit.cases.inputs.quantities import side_by_side
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Floats
from soffit.section import debonding

from . import flexure
from .mode import Mode, Watched, picked
from .resistance import FAILURES, Check, Resistance


def _applies(case: Case) -> bool:
    return any(table.has_free_ends for table in case.laminates.values())


def _exposed(girder: Girder, strip: Strip, x: Floats) -> Floats:
    """1 for an end on the concrete; 0 for one on a laminate that is as stiff, and goes on for the girder's depth."""
    strips = [each for each in girder.strips if each.sign == strip.sign]
    if len(strips) == 1:
        return np.ones(1)
    is_stacked = np.asarray(girder.section_at(x).laminates(strips)[strips.index(strip)].stacked) > 0.0
    under = is_stacked * going_on(strip, strips, x, girder.concrete.depth)
    return np.maximum(1.0 - under / np.maximum(strip.laminate.stiffness, 1e-9), 0.0)


def _ends(girder: Girder, strip: Strip, watched: Watched) -> Iterator[Check]:
    # Just inside the laminate, since an end may lie on a support, where the shear jumps.
    numbers, x = picked(side_by_side(strip.starts + 1.0, strip.ends - 1.0), watched, flexure.end_numbers(girder, strip))
    if not (strip.table.has_free_ends and len(numbers)):
        return
    section = girder.section_at(x).uncast(developed=False).facing(strip.sign)
    strength, explain = debonding.cover_separation_shear(section), partial(debonding.cover_separation_shear, section)
    # An end beyond the loaded length, or within a built-in support, has no shear.
    on_girder = (x >= girder.statics.ends[:, :1]) & (x <= girder.statics.ends[:, 1:])
    loaded = on_girder * _exposed(girder, strip, x)
    permanent = loaded * girder.permanent(x, SHEAR)
    # An end that is bent but not sheared comes off too. This keeps a load in its check, which FE runs can then scale.
    least = girder.live.extreme(x, MOMENT, strip.sign) / np.diff(girder.statics.ends)
    for sign in (1, -1):
        effects = sign * permanent, loaded * np.maximum(girder.live.extreme(x, SHEAR, sign), least)
        yield Check(numbers, x, sign, strength, *effects, FAILURES.index("end_debonding"), "plate_end", explain=explain)


def resistance(girder: Girder, watched: Watched = None) -> Resistance:
    ends, along, ways = {strip: list(_ends(girder, strip, watched)) for strip in girder.strips}, None, []
    for working in flexure.working_laminates(girder):
        way = [check for strip in working for check in ends[strip]]
        if len(working) < len(girder.strips):  # with them all, bending is a mode of its own
            along = along or flexure.faces(girder, watched)
            way += flexure.checks(girder, along, working, watched)
        ways.append(way)
    return Resistance(tuple(ways))


def of_the_ends(girder: Girder, watched: Watched = None) -> Resistance:
    """Until the first end comes off, whether or not the girder outlives that."""
    return Resistance(([check for strip in girder.strips for check in _ends(girder, strip, watched)],))


PLATE_END = Mode(
    "plate_end",
    "plate_end",
    _applies,
    resistance,
    lambda case: "the shear at a laminate's free end, against a multiple of Smith and Teng's Vc",
)

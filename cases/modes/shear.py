"""Shear of the web, by the code that the case names. Each station's resistance is that at its own failure."""

from dataclasses import fields, replace
from functools import partial, reduce

import numpy as np

from soffit.cases.girder.girder import CrossSection, Girder, mean_girder
from soffit.cases.girder.influence import SHEAR
from soffit.cases.inputs.quantities import per_case
from soffit.cases.inputs.schema import Case
from soffit.fem.arrays import Floats, Ints
from soffit.section import wraps
from soffit.section.shear import webs
from soffit.section.shear.web import Web, shear_depth
from soffit.section.sheet import BLANK, Sheet

from .mode import Mode, Watched, crossing, picked
from .resistance import FAILURES, IDLE, Check, Resistance

DIRECTIONS = (1, -1)  # of the shear. Arrays for both have them as a first axis.
_SOURCES = {"en-1992": "EN 1992-1-1", "mc2010": "Model Code 2010", "aashto": "AASHTO's general procedure"}


@per_case
def control_distance(case: Case) -> float:
    """d, of the mean girder: its samples then share their stations, and their costly traffic envelopes."""
    mean = mean_girder(case)
    return float(shear_depth(mean.section_at(mean.stations).uncast(sound=True).facing(mean.signs[0])).max())


def control_stations(girder: Girder, x: Floats) -> Floats:
    """Where the web is checked for each station: at least d from a support (EN 1992-1-1, 6.2.1(8))."""
    bounds, (has_left, has_right) = girder.statics.bounds, girder.statics.cantilevers
    last, found = bounds.shape[1] - 2, x
    for piece in range(last + 1):
        start, end = bounds[:, piece, None], bounds[:, piece + 1, None]
        clear = np.minimum(control_distance(girder.case), 0.5 * (end - start))
        low, high = start + clear * (piece > 0 or not has_left), end - clear * (piece < last or not has_right)
        found = np.where((x > start) & (x < end), np.minimum(np.maximum(x, low), high), found)
    return found


@per_case
def faces_in_tension(case: Case) -> Ints:
    """For each direction and station, the sign of the mean girder's moment with its nominal extreme shear."""
    mean = mean_girder(case)
    x = control_stations(mean, mean.stations)
    moments = _both(*(mean.permanent(x) + mean.live.together(x, SHEAR, direction)[0] for direction in DIRECTIONS))
    return np.where(moments >= -1.0, mean.signs[0], mean.signs[-1])


def _both(*by_direction: Floats) -> Floats:
    return np.array(np.broadcast_arrays(*by_direction))


def wrap_shear(cut: CrossSection, sheet: Sheet = BLANK) -> Floats | float:
    if cut.wrap is None:
        return 0.0
    mean = wraps.mean_shear(cut.wrap, shear_depth(cut.bare), cut.bare.strength, sheet)
    factor = cut.girder.value("model_uncertainty.wrap", np.ones((1, 1)))
    sheet.put(θw=factor)
    sheet.either(factor != 1.0, "Vw = θw * Vw", factor * mean, "kN", "Wrap: with its model uncertainty")
    return factor * mean


def _web(girder: Girder, x: Floats, control: CrossSection, signs: Ints) -> Web:
    """With the stirrups of the stations themselves."""
    code, aggregate = girder.case.analysis.shear_model, girder.value("concrete.aggregate_size_mm")
    stirrups, section = girder.section_at(x).stirrups, control.bare
    web, *other = (
        webs.web_of(section, sign, code, stirrups.force(section.facing(sign)), aggregate) for sign in girder.signs
    )
    for hogging in other:
        names = (each.name for each in fields(Web))
        web = Web(**{name: np.where(signs > 0, getattr(web, name), getattr(hogging, name)) for name in names})
    further = wrap_shear(control)
    if np.any(section.steel.slope):
        further = further + _both(*(webs.bent_bar_shear(section, direction) for direction in DIRECTIONS))
    return replace(web, further=further)


def resistance(girder: Girder, watched: Watched = None) -> Resistance:
    numbers, x = picked(girder.stations, watched)
    at, reach, live = control_stations(girder, x), 2.0 * control_distance(girder.case), girder.live
    control, formula = girder.section_at(at), webs.RESISTANCES[girder.case.analysis.shear_model]
    web = _web(girder, x, control, faces_in_tension(girder.case)[..., numbers])

    # Effects in each direction. The struts carry the whole shear; the concrete and the stirrups only the relieved one.
    signs = np.array(DIRECTIONS)[:, None, None]
    tendons = signs * webs.tendon_shear(control.bare)
    permanent, live_shear = signs * girder.permanent(x, SHEAR), _both(*(live.extreme(x, SHEAR, d) for d in DIRECTIONS))
    by_direction = ([action.effect(x, SHEAR, d, reach, at) for action in girder.actions] for d in DIRECTIONS)
    relieved = signs * _both(*(reduce(np.add, effects) for effects in by_direction))
    live_relieved = _both(*(live.extreme(x, SHEAR, d, reach, at) for d in DIRECTIONS))
    moment, live_moment = girder.permanent(at), _both(*(live.together(at, SHEAR, d)[0] for d in DIRECTIONS))
    scale_per_newton = (live_shear > IDLE) / np.maximum(live_shear, IDLE)

    def carried(on_web: Floats, sheet: Sheet = BLANK) -> Floats:
        """With the moment and the relief of the load that puts this shear on the web."""
        scale = np.maximum(on_web + tendons - permanent, 0.0) * scale_per_newton
        whole, needing_ties = permanent + scale * live_shear - tendons, relieved + scale * live_relieved - tendons
        relief = np.maximum(whole / np.maximum(needing_ties, 0.05 * np.abs(whole) + 1e-3), 1.0)
        sheet("V", on_web, "kN", "Shear on the web when it fails, without the tendons' part", "by iteration")
        together = sheet("M", np.abs(moment + scale * live_moment), "kNm", "Moment then, at least d from a support")
        sheet("r", relief, "", "That shear over what of it needs ties, as loads near a support go straight there")
        return formula(web, together, on_web, relief, sheet)

    beyond_crushing = 0.4 * web.strength * web.width * web.lever_arm
    at_failure = crossing(lambda on_web: carried(on_web) - on_web, np.zeros(1), beyond_crushing)

    def explain(which: int, sheet: Sheet) -> None:
        both = Sheet()
        wrap_shear(control, both)
        web.write(both)
        carried(at_failure, both)
        both("Vp", tendons, "kN", "Vertical force of the tendons, positive where it helps")
        both("VR = Vn + Vp", at_failure + tendons, "kN", "Shear resistance")
        sheet.take(both.row(which, at_failure.shape))

    parts = enumerate(zip(DIRECTIONS, at_failure + tendons, permanent, live_shear, strict=True))
    failure = FAILURES.index("shear")
    return Resistance(([Check(numbers, x, *part, failure, "shear", explain=partial(explain, i)) for i, part in parts],))


SHEAR_MODE = Mode(
    "shear",
    "shear",
    lambda case: True,
    resistance,
    lambda case: _SOURCES[case.analysis.shear_model],
    follows_hinges=True,
)

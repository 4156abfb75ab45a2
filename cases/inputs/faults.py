"""Faults that no single key shows: parts of a case that do not fit together. None needs the compiler."""

from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

import numpy as np

from . import geometry
from .evidence_faults import evidence_faults
from .geometry import ROUND_OFF, lengths, whole_depth
from .measured import without_evidence
from .member_schema import Layer
from .quantities import random_quantities, random_space
from .schema import Case
from .tables import mean_of

MAX_ELEMENTS = 100_000
MAX_VARIABLES = 100
_DRAWING_ERROR = 2.0  # mm by which a rounded position may pass the girder's end

Fault = tuple[str, str]  # the key, and what is wrong with its cure


def faults(case: Case) -> list[Fault]:
    """The case may lack keys that were at fault. A check that needs one of them stops there."""
    found: list[Fault] = []
    for check in (
        _span,
        _layers,
        _positions,
        _laminate_widths,
        _laminate_places,
        _steel,
        _stirrup_zones,
        _randomness,
        _ageing,
        evidence_faults,
    ):
        with suppress(AttributeError, TypeError, IndexError):
            for fault in check(case):
                found.append(fault)  # one by one, to keep those before a stop
    return found


def _spans(case: Case) -> list[float]:
    """A built-in cantilever bends as half of a span."""
    along = lengths(case)
    return [2.0 * along.ends[1]] if along.is_built_in else np.diff(along.supports).tolist()


def _span(case: Case) -> Iterator[Fault]:
    if (span := min(_spans(case))) < 2.0 * (depth := whole_depth(case)) - ROUND_OFF:
        yield "girder.span_m", f"a span of {span / 1e3:g} m is no beam at a depth of {depth:g} mm: check both units"
    if mean_of(case.girder.bearing_length_mm) > 0.25 * span:
        yield "girder.bearing_length_mm", f"it is over a quarter of the span: use at most {0.25 * span:g} mm"


def _layers(case: Case) -> Iterator[Fault]:
    for key, layer in case.layers.items():
        with suppress(AttributeError, TypeError, IndexError, ValueError):
            yield from _layer_heights(case, key, layer)
            yield from _layer_ends(case, key, layer)


def _layer_heights(case: Case, key: str, layer: Layer) -> Iterator[Fault]:
    if len(layer.profile) == 1 or (np.diff([mean_of(point.position_m) for point in layer.profile]) <= 0.0).any():
        return  # it is one point or runs backwards, which is a fault of its own
    (lowest, highest), where = geometry.height_range(layer), f"{key}.{'profile' if layer.profile else 'height_mm'}"
    if highest >= whole_depth(case) - ROUND_OFF:
        yield where, f"it is outside the section: keep it below {whole_depth(case):g} mm"
    elif lowest <= ROUND_OFF:
        yield where, f"the parabola dips out of the soffit, to {lowest:.4g} mm: put a point where it is lowest"
    elif key.startswith("strands") and highest >= (top := geometry.girder_depth(case)) - ROUND_OFF:
        yield where, f"strands are stressed before the slab is cast: keep them in the girder, below {top:g} mm"


def _layer_ends(case: Case, key: str, layer: Layer) -> Iterator[Fault]:
    first, last = geometry.given_extent(layer)
    if layer.loss_between_m and first < last:
        start, end = (1e3 * mean_of(each) for each in layer.loss_between_m)
        if end <= first or start >= last:
            yield f"{key}.loss_between_m", f"it lies off the layer, which runs from {first / 1e3:g} to {last / 1e3:g} m"
    if layer.profile and layer.between_m:
        start, end = (1e3 * mean_of(layer.profile[at].position_m) for at in (0, -1))
        if end <= first or start >= last:
            yield f"{key}.between_m", f"it lies off the profile, which runs from {start / 1e3:g} to {end / 1e3:g} m"
    if not (sleeve := 1e3 * mean_of(layer.debonded_m)):
        return
    along = lengths(case)
    piece = min(_spans(case)) if case.girder.continuous_from == "composite" else along.ends[1] - along.ends[0]
    if key.startswith("bars") or (case.strands is not None and case.strands.tensioning == "post"):
        yield f"{key}.debonded_m", "only pretensioned strands have sleeves: give where it starts and ends in between_m"
    elif sleeve >= 0.5 * piece:
        yield f"{key}.debonded_m", f"the sleeves from both ends meet: use less than {0.5e-3 * piece:g} m"


def _positions(case: Case) -> Iterator[Fault]:
    along = lengths(case)
    points = {"live_load": case.live_load.points}
    points |= {f"permanent_loads.{i}": load.points for i, load in enumerate(case.permanent_loads)}
    loads = {f"{key}.points.{i}.position_m": (p.position_m,) for key in points for i, p in enumerate(points[key])}
    stretches: dict[str, Any] = {f"{key}.between_m": table.between_m for key, table in case.all_laminates.items()}
    others: dict[str, Any] = {f"{key}.anchors_m": table.anchors_m for key, table in case.all_laminates.items()}
    for key, layer in case.layers.items():
        stretches |= {f"{key}.loss_between_m": layer.loss_between_m, f"{key}.between_m": layer.between_m}
        others |= {f"{key}.profile.{i}.position_m": (point.position_m,) for i, point in enumerate(layer.profile)}
    for key, stretch in stretches.items():
        if stretch and mean_of(stretch[1]) - mean_of(stretch[0]) < 0.01 - ROUND_OFF:
            yield key, "give its start and then its end, at least 0.01 m further, in m from the first support"
    for key, positions in {**loads, **stretches, **others}.items():
        left, right = along.ends if key in loads else along.tips(whole_depth(case))
        if not all(left - _DRAWING_ERROR <= 1e3 * mean_of(at) <= right + _DRAWING_ERROR for at in positions or ()):
            yield key, f"it must lie on the girder, between {left / 1e3 + 0.0:g} and {right / 1e3:g} m"
    places = np.array([1e3 * mean_of(point.position_m) for point in case.live_load.points])
    if len(places) and np.abs(places[:, None] - along.supports).min(axis=1).max() < 1.0:
        yield "live_load.points", "every load stands on a support: move one into a span"


def _laminate_widths(case: Case) -> Iterator[Fault]:
    for key, table in case.all_laminates.items():
        if mean_of(table.width_mm) > (face := geometry.face_width(case, table.face)) + ROUND_OFF:
            yield f"{key}.width_mm", f"it is wider than the {table.face}: use at most {face:g} mm"


def _laminate_places(case: Case) -> Iterator[Fault]:
    along, span = lengths(case), min(_spans(case))
    for key, table in case.all_laminates.items():
        if table.between_m is None and mean_of(table.end_distance_mm) > 0.45 * span + ROUND_OFF:
            yield f"{key}.end_distance_mm", f"it leaves almost no laminate: use at most {0.45 * span:g} mm"
        if table.face == ("soffit" if along.is_built_in else "" if along.hogs else "top"):
            yield f"{key}.face", f"the {table.face} of this girder is never in tension: use the other face"
        elif table.face == "top" and table.between_m is None and not along.is_built_in:
            yield f"{key}.between_m", "a laminate on the top needs its start and end, in m from the first support"


def _steel(case: Case) -> Iterator[Fault]:
    if case.bars is None and case.strands is None:
        yield "bars", "the girder has no steel: add [bars], [strands] or both"
    if case.girder.continuous_from == "composite" and len(_spans(case)) > 1:
        tops = (geometry.height_range(layer)[1] for layer in case.layers.values())
        if max(tops, default=np.inf) < geometry.girder_depth(case):
            yield "girder.continuous_from", "no steel crosses the joints: add bars in the slab, or assess one span"
    for name, table in (("bars", case.bars), ("strands", case.strands)):
        if table is not None:
            strength = mean_of(getattr(table, "yield_strength_MPa" if name == "bars" else "proof_strength_MPa"))
            least = 1.1 * mean_of(table.ultimate_ratio) * strength / mean_of(table.modulus_MPa)
            if mean_of(table.ultimate_strain) < least:
                yield f"{name}.ultimate_strain", f"it leaves no room to yield: use at least {least:.4f}"
    if case.strands is not None:
        for key in ("decompression_stress_MPa", "effective_stress_MPa"):
            stress = getattr(case.strands, key)
            if stress is not None and mean_of(stress) >= mean_of(case.strands.proof_strength_MPa):
                yield f"strands.{key}", "it must be below the proof strength: give the stress after losses"


def _randomness(case: Case) -> Iterator[Fault]:
    case = without_evidence(case)  # which has faults of its own
    every = random_quantities(case) | random_quantities(case, refined=True)
    keys, seen, sound = {key.lower(): key for key in every}, set(), True
    if len(keys) > MAX_VARIABLES:
        yield "(whole file)", f"{len(keys)} quantities are random: keep to {MAX_VARIABLES}"
    for index, pair in enumerate(case.correlations):
        where, named = f"correlations.{index}.between", frozenset(key.strip().lower() for key in pair.between)
        for key in sorted(named - set(keys)):
            sound, close = False, [keys[each] for each in get_close_matches(key, keys, 2, 0.0)]
            yield where, f"{key} is not a random quantity: use {', '.join(close) or 'one'}"
        if len(named) == 1 or named in seen:
            sound = False
            yield where, "name two different quantities, and each pair once"
        seen.add(named)
    if sound and case.correlations:
        try:
            random_space(case), random_space(case, refined=True)
        except ValueError as error:
            yield "correlations", str(error)


def _ageing(case: Case) -> Iterator[Fault]:
    for key in case.ageing.layers if case.ageing else ():
        if key not in case.layers:
            yield "ageing.layers", f"there is no layer {key}: use {', '.join(case.layers)}"


def _stirrup_zones(case: Case) -> Iterator[Fault]:
    zones, along = case.stirrups.zones if case.stirrups else (), lengths(case)
    reach = max(0.5 * max(_spans(case)), -along.ends[0], along.ends[1] - along.supports[-1])
    if (start := sum(1e3 * mean_of(zone.length_m) for zone in zones[:-1])) > reach:
        fault = f"the last starts {start / 1e3:g} m from a support, beyond the middle of every span"
        yield "stirrups.zones", f"{fault}: list the zones of one half only, each with its own length"

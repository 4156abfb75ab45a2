"""What `mutation.py` counts as an answer: the section model's results for a fixed family of girders."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, get_args

import numpy as np

import soffit
from soffit.cases.girder.girder import mean_girder
from soffit.cases.girder.influence import MOMENT, SHEAR
from soffit.cases.inputs.kinds import DebondingModel
from soffit.cases.inputs.quantities import random_quantities
from soffit.cases.modes import catalogue, flexure
from soffit.cases.modes.limit_state import LimitState
from soffit.cases.modes.load_positions import in_flexure
from soffit.cases.modes.resistance import nominal
from soffit.section.guidelines import lrfr

MOVED = 1e-3
Answers = dict[str, Any]

_ROOT = Path(__file__).parents[1]
_BEAM, _GIRDERS = _ROOT / "benchmarks" / "beam.toml", _ROOT / "tests" / "girders"
_T_GIRDER = _ROOT / "tests" / "released" / "0.1.0" / "girder.toml"
_WRAP = {"thickness_mm": 0.33, "modulus_MPa": 230e3, "strength_MPa": 3500}
_PLATE = {"area_mm2": 420, "width_mm": 300, "modulus_MPa": 165e3, "strength_MPa": 2700}
_DECK = {"carriageway_m": [-0.5, 10.5], "girders_m": [0, 2.5, 5, 7.5, 10]}


def _points(key: str, *pairs: tuple[float, float]) -> list[dict[str, float]]:
    return [{"position_m": x, key: value} for x, value in pairs]


_BENT_BARS = [
    {"area_mm2": 2400, "height_mm": 55, "diameter_mm": 36, "loss": 0.15, "corrosion": "uniform"},
    {"area_mm2": 1000, "height_mm": 110, "between_m": [2.5, 10]},
    {"area_mm2": 1000, "profile": _points("height_mm", (0.5, 850), (1.8, 110), (10.2, 110), (11.5, 850))},
]
_TOP_BARS = {"bars.layers.2.area_mm2": 5000, "bars.layers.2.diameter_mm": 25}

# Each is a file, the changes to it, and the guidelines that it is checked by.
GIRDERS: dict[str, tuple[Any, dict[str, Any], tuple[str, ...]]] = {
    "laboratory beam": (_BEAM, {"laminate.end_distance_mm": 450}, ("aci", "fib-14")),
    "over-reinforced, of strong concrete, without stirrups": (
        _BEAM,
        {"bars.layers.0.area_mm2": 3500, "concrete": {"strength_MPa": 80}, "stirrups": None, "laminate.bond": "full"},
        ("aci", "cnr"),
    ),
    "built in, with a wrap on its sides": (
        _BEAM,
        {
            "girder.support": "built_in",
            "girder.span_m": 2.4,
            "concrete.unit_weight_kN_per_m3": 25,
            "bars.anchored": False,
            "laminate.face": "top",
            "wrap": _WRAP | {"scheme": "sides", "width_mm": 50, "spacing_mm": 150, "angle_deg": 60},
        },
        ("aci", "fib-14"),
    ),
    "T-girder, with a U-wrap": (
        _T_GIRDER,
        {"wrap": _WRAP | {"scheme": "u"}, "stirrups.spacing_mm": 400, "model_uncertainty.resistance": "validated"},
        ("aci", "fib-14", "cnr"),
    ),
    "bent and cut-off bars, ageing": (
        _T_GIRDER,
        {
            "bars.layers": _BENT_BARS,
            "bars.anchored": False,
            "girder.bearing_length_mm": 300,
            "ageing": {"year": 30, "corrosion_current_uA_per_cm2": 1, "corrosion": "pitting"},
            "ageing.laminate_strength_loss": 0.03,
            "live_load": {"model": "RSA-II", "deck": _DECK | {"method": "courbon"}},
            "analysis.shear_model": "en-1992",
            "model_uncertainty.resistance_applies_to": "live_load_margin",
        },
        ("aci", "cnr"),
    ),
    "stacked laminates, a thin web and a full wrap": (
        _T_GIRDER,
        {
            "girder.section.1.width_mm": 320,
            "concrete.strength_MPa": 25,
            "laminate": _PLATE | {"end_distance_mm": 900},
            "other_laminates": [_PLATE | {"between_m": [1.4, 9.5]}],
            "stirrups.zones": [{"length_m": 1.5, "spacing_mm": 60}],
            "wrap": _WRAP | {"scheme": "full"},
            "guideline": {"system": "wet_layup", "exposure": "aggressive", "sustained_share": 0.3},
            "live_load": {"model": "LM1", "deck": _DECK | {"girder": 1}},
            "model_uncertainty.resistance_applies_to": "laminate",
        },
        ("aci", "fib-14", "cnr"),
    ),
    "two spans and a cantilever, pitted": (
        _T_GIRDER,
        _TOP_BARS
        | {
            "girder.span_m": [12, 8],
            "girder.cantilevers_m": [0, 2.5],
            "bars.layers.0.corrosion": "pitting",
            "bars.layers.0.loss_between_m": [3, 5],
            "laminate.anchored": True,
            "laminate.prestress_MPa": 600,
            "other_laminates": [_PLATE | {"face": "top", "between_m": [9, 15]}],
            "permanent_loads": [{"points": _points("force_kN", (0.8, 60), (22, 20)), "stage": "strengthened"}],
            "live_load": {"model": "vehicle", "axles": _points("force_kN", (0, 60), (3, 140), (4.3, 140))},
            "live_load.impact": 0.2,
            "live_load.deck": _DECK,
        },
        ("aci", "fib-14"),
    ),
    "a deep web with few stirrups and a light, short U-wrap": (
        _T_GIRDER,
        {
            "girder.section.1.depth_mm": 1400,
            "concrete.strength_MPa": 66,
            "stirrups.area_mm2": 40,
            "stirrups.loss": 0.1,
            "bars.layers.0.loss": 0.7,
            "bars.layers.0.loss_between_m": [0.5, 2.5],
            "laminate": _PLATE | {"width_mm": 100, "area_mm2": 120, "strength_MPa": 900},
            "wrap": _WRAP | {"scheme": "u", "thickness_mm": 0.6, "depth_mm": 1100},
            "live_load": {"model": "RSA-I", "lane_shares": [0.5, 0.2]},
            "guideline.exposure": "interior",
            "analysis.shear_model": "aashto",
        },
        ("aci", "fib-14", "cnr"),
    ),
    "three short spans, with a full wrap and no stirrups": (
        _BEAM,
        {
            "girder.span_m": [3, 4, 3],
            "bars.layers.1.area_mm2": 400,
            "concrete.unit_weight_kN_per_m3": 25,
            "stirrups": None,
            "wrap": _WRAP | {"scheme": "full", "width_mm": 80, "spacing_mm": 160, "thickness_mm": 0.5},
            "live_load": {"model": "HL-93", "girder_share": 0.15},
        },
        ("fib-14", "cnr"),
    ),
    "pretensioned and composite": (
        "composite",
        {"analysis.shear_model": "aashto", "live_load.deck.skew_deg": 40, "laminate.anchored": False},
        ("aci", "fib-14"),
    ),
    "precast spans made continuous": (_GIRDERS / "fhwa-type6.toml", {}, ()),
    "post-tensioned over two spans": (
        _GIRDERS / "post-tensioned.toml",
        {
            "girder.span_m": [20, 17],
            "strands.layers.0.profile": _points("height_mm", (0, 500), (9, 200), (20, 800), (29, 250), (37, 500)),
            "stirrups": {"area_mm2": 226, "spacing_mm": 200, "yield_strength_MPa": 500},
        },
        ("cnr",),
    ),
}

_FOR_KERNELS = [name for name in GIRDERS if name.startswith(("lab", "over", "built", "two", "three", "pret", "post"))]


def _case(name: str) -> Any:
    return soffit.load_case(*GIRDERS[name][:2])


def _analysis(name: str) -> Answers:
    result = soffit.analyse(_case(name), "section")
    found: Answers = {"mode": result.failure_mode, "strain": result.laminate_strain or 0.0, **result.load_scales}
    found |= {f"event {event.name}": event.load_scale for event in result.events}
    return found | {key: [vars(row)[key] for row in result.stations] for key in vars(result.stations[0])}


def _every_station(name: str) -> Answers:
    """The load scale of each station in each mode, up to three times the mode's own: there it could govern."""
    case, found = _case(name), {}
    for mode in (mode for mode in catalogue.MODES if mode.applies(case)):
        resistance = mode.resistance(mean_girder(case), None)
        scales = np.full(2000, 3.0 * np.clip(resistance.load_scale()[0], 0.5, 1e4))
        for check in resistance.strongest_way():
            own = nominal(check) if check.bound is None else np.maximum(nominal(check), nominal(check.bound))
            np.minimum.at(scales, check.numbers, np.broadcast_to(own, (1, len(check.numbers)))[0].clip(0.0))
        found[mode.name] = scales
    return found


def _checked(name: str, guideline: str) -> Answers:
    lines = soffit.check(_case(name), guideline).checks
    found: Answers = {f"{line.clause} passed": str(line.passed) for line in lines}
    found |= {f"{line.clause} used": line.utilisation for line in lines}
    return found | {line.clause: line.capacity for line in lines if line.utilisation > 0.0}


def _rated() -> Answers:
    """The resistance of a factor rating, and its φ. `soffit.rate` would also find the index, which is slow."""
    girders = {name: mean_girder(_case(name)) for name in GIRDERS if name.startswith(("over", "T-", "pret", "post"))}
    found = {name: lrfr.bending(each.section_at(each.stations[:, ::15]).bare)[:2] for name, each in girders.items()}
    return {name: moment * phi for name, (moment, phi) in found.items()}


def _margins(name: str) -> Answers:
    """The limit states at four samples, on the stations that two of them choose."""
    case, rng = _case(name), np.random.default_rng(0)
    laws = {key: each.to_variable() for key, each in random_quantities(case).items()}
    values = {key: np.array([law.fractile(p) for p in rng.uniform(0.02, 0.98, 4)]) for key, law in laws.items()}
    first = {key: column[:2] for key, column in values.items()}
    return {mode.name: LimitState(case, mode).watching(first).margin(values) for mode in catalogue.checked(case)}


def _for_fe(name: str) -> Answers:
    """The loads that the FE model is given, by their moments, and the bound on its result."""
    girder = mean_girder(_case(name))
    resistance = flexure.resistance(girder)
    positions = in_flexure(girder, resistance)
    moments = np.array([each.live.moments(girder.statics, girder.stations)[0] for each in positions.positions])
    gain = resistance.factor_for(1.2 * float(resistance.load_scale()[0]))
    return {"limit": positions.limit, "moments": np.sort(moments, axis=1), "gain": gain}


def _debonding() -> Answers:
    found = {}
    for model in get_args(DebondingModel):
        girder = mean_girder(soffit.load_case(_BEAM, {"laminate.debonding_model": model}))
        found[model] = flexure.resistance(girder, np.array([30])).load_scale()
    return found


def _traffic() -> Answers:
    """Moments and shears from each kind of deck."""
    found = {}
    for (left, right), own in product(((-0.5, 10.2), (0.2, 7.6), (1.2, 6.8), (0.6, 5.4), (1.5, 7.7)), (0, 2, 4)):
        for model, method in (("LM1", "lever"), ("LM1", "courbon"), ("HL-93", "lever"), ("HL-93", "aashto")):
            deck = _DECK | {"carriageway_m": [left, right], "girder": own, "method": method}
            if method == "aashto" or (own == 2) == (method == "lever"):
                live = mean_girder(soffit.load_case(_T_GIRDER, {"live_load": {"model": model, "deck": deck}})).live
                found[str((model, deck))] = [
                    live.extreme(np.array([[3e3]]), MOMENT) / 3e3,
                    live.extreme(np.array([[1.0]]), SHEAR),
                ]
    return found


def _few_stations(name: str) -> Answers:
    """Quick enough for kernels that are not compiled."""
    girder, found = mean_girder(_case(name)), {}
    x = girder.statics.ends[:, 1:] * np.array([[0.2, 0.56]])
    for sign in girder.signs:
        face = flexure.Face(girder.section_at(x), np.arange(2), sign)
        found[f"capacity {sign}"] = face.check(girder.strips).resistance
        found[f"moments {sign}"] = np.vstack([face.permanent, face.live])
    return found | {"shear": girder.live.extreme(x, SHEAR, 1, 1500.0), "with": girder.live.together(x, MOMENT, 1)[0]}


def probes(interpreted: bool) -> Iterator[tuple[str, Callable[[], Answers]]]:
    if interpreted:
        yield from ((f"{name}: two stations", partial(_few_stations, name)) for name in _FOR_KERNELS)
        return
    yield from (("debonding formulas", _debonding), ("decks", _traffic), ("rating", _rated))
    for name, (source, _, guidelines) in GIRDERS.items():
        yield f"{name}: analyse", partial(_analysis, name)
        yield f"{name}: stations", partial(_every_station, name)
        yield f"{name}: for FE", partial(_for_fe, name)
        yield from ((f"{name}: {each}", partial(_checked, name, each)) for each in guidelines)
        if source == _T_GIRDER:
            yield f"{name}: margins", partial(_margins, name)


def moved(before: Answers, after: Answers) -> str | None:
    """The first answer that is another word, or differs by over 0.1 %. Within a list, small values are measured
    against a hundredth of the largest.
    """
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if old is None or new is None or isinstance(old, str):
            if old is not new and (old is None or new is None or old != new):
                return key
            continue
        old, new = np.asarray(old, dtype=float), np.asarray(new, dtype=float)
        floor = 0.01 * np.abs(np.nan_to_num(old)).max(initial=1e-4)
        if old.shape != new.shape or not np.allclose(new, old, MOVED, MOVED * floor, equal_nan=True):
            return key
    return None

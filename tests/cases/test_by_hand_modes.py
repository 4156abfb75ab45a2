"""The load scale of each failure mode, worked by hand on the plain girder."""

from math import sqrt

import numpy as np
import pytest
from by_hand import (
    PLATE,
    STIRRUPS,
    Fibres,
    analysed,
    close,
    en_concrete_shear,
    en_truss,
    linear,
    mean_concrete,
    model_code_shear,
    pinned,
    plain,
    points,
    rectangle,
    row,
    slices,
    steel,
    strongest,
    transformed,
    under,
)
from examples import random
from scipy.optimize import brentq

from soffit.cases.girder.girder import mean_girder
from soffit.cases.girder.loads import Placement
from soffit.cases.inputs.quantities import random_space
from soffit.cases.modes.brittle_hinges import redistribution_limit
from soffit.cases.modes.catalogue import MODES
from soffit.cases.modes.limit_state import LimitState, scouts
from soffit.cases.modes.load_positions import in_flexure
from soffit.cases.modes.mode import crossing
from soffit.cases.modes.plastic_bound import plastic_bound
from soffit.cases.modes.resistance import nominal, room
from soffit.cases.modes.shear import control_stations

MODE = {mode.name: mode for mode in MODES}
CONCRETE, BARS = slices(mean_concrete()), Fibres(2000, 640, steel())
BARE = strongest([CONCRETE, BARS]).moment
BOTH_FACES = {"bars.layers": [{"area_mm2": 2000, "height_mm": height} for height in (60, 640)]}
DEAD = {"dead_load.uniform_kN_per_m": 20}  # 160 kNm
ANCHORED, EN = PLATE | {"anchored": True}, {"analysis.shear_model": "en-1992"}
DEBONDING = 0.23 * 38**0.2 / 231e3**0.35
FULL_WRAP = {"scheme": "full", "thickness_mm": 0.1, "modulus_MPa": 230e3, "strength_MPa": 3000}  # 300 N/mm
UPSIDE_DOWN = {"girder.support": "built_in", "girder.span_m": 4, "bars.layers.0.height_mm": 640}  # 80 kNm, too


def resistance(mode, changes):
    return MODE[mode].resistance(mean_girder(plain(changes)), None)


def scale(mode, changes):
    return resistance(mode, changes).load_scale().item()


def scale_at(mode, changes, *places):
    """Of these stations alone, with every laminate working."""
    checks = resistance(mode, changes).ways[0]
    return [min(nominal(c)[0, np.abs(c.x[0] - x) < 0.01].min(initial=np.inf) for c in checks) for x in places]


def standing(*loads):
    return {"live_load": {"model": "points", "points": points("force_kN", *loads)}}


def strengthened(at_bonding, limit, prestrain=0.0, area=280):
    """The plane at which the laminate reaches a strain."""
    before = under([CONCRETE, BARS], at_bonding).strain(700) if at_bonding else 0.0
    plate = Fibres(area, 700, linear(165e3), prestrain - before)
    return pinned([CONCRETE, BARS, plate], 700, limit - plate.offset)


def laminate_moment(plane):
    """About the concrete's resultant, when it debonds."""
    pushes = CONCRETE.force(plane.top, plane.curvature)
    return 280 * 165e3 * DEBONDING * (700 - pushes @ CONCRETE.depth / pushes.sum())


def tendon(*profile):
    strands = {"proof_strength_MPa": 1600, "ultimate_ratio": 1.125, "effective_stress_MPa": 1000, "tensioning": "post"}
    return {
        "bars": None,
        "strands": strands | {"layers": [{"area_mm2": 600, "profile": points("height_mm", *profile)}]},
    }


@pytest.mark.parametrize("hogs", [False, True])
def test_a_laminate_carries_only_the_strain_that_comes_after_it(hogs):
    later = {"permanent_loads": [{"uniform_kN_per_m": 5, "stage": "strengthened"}]}
    changes = DEAD | later | {"laminate": ANCHORED} | (UPSIDE_DOWN | {"laminate.face": "top"} if hogs else {})
    result, plane = analysed(changes | {"analysis.modes": ["flexure"]}), strengthened(160e6, DEBONDING)
    assert (result.failure_mode, result.laminate_strain) == ("debonding", close(DEBONDING))
    assert result.load_scale == close((plane.moment - 200e6) / 80e6)
    parts = [rectangle(300, 700), (2000 * 200 / 32, 60, 0), (280 * 165 / 32, 0, 0)]
    before, after = (inertia / centroid for _, centroid, inertia in (transformed(*parts[:2]), transformed(*parts)))
    onsets = {event.name: event.load_scale for event in result.events}
    assert onsets["yield"] == close((pinned(plane.fibres, 640, 0.0025).moment - 200e6) / 80e6)
    light = analysed(changes | {"dead_load.uniform_kN_per_m": 2}).events[0]
    assert (light.name, light.load_scale) == ("cracking", close((16e6 + (3 - 16e6 / before) * after - 56e6) / 80e6))


@pytest.mark.parametrize(("strength", "name"), [(2800, "debonding"), (1000, "laminate_rupture")])
def test_a_prestressed_laminate_debonds_or_breaks(strength, name):
    laminate = ANCHORED | {"prestress_MPa": 330, "strength_MPa": strength}
    failure, limit = (
        resistance("flexure", DEAD | {"laminate": laminate}).failure(),
        min(0.002 + DEBONDING, strength / 165e3),
    )
    assert (failure.name, failure.load_scale) == (
        name,
        close((strengthened(160e6, limit, 0.002).moment - 160e6) / 80e6),
    )


def test_two_laminates_side_by_side_pull_together():
    half = ANCHORED | {"area_mm2": 140, "width_mm": 100}
    changes = DEAD | {"laminate": half, "other_laminates": [half]}
    case, plane = (
        plain(changes | {"model_uncertainty.resistance_applies_to": "laminate"}),
        strengthened(160e6, DEBONDING),
    )
    margin = LimitState(case, MODE["flexure"]).margin({"model_uncertainty.resistance": [0.9]})
    assert margin == close([(plane.moment - 0.1 * laminate_moment(plane) - 160e6) / 80e6 - 1])


def test_a_laminate_counts_only_where_it_is():
    result = analysed(DEAD | {"laminate": ANCHORED | {"between_m": [3, 7]}, "analysis.modes": ["flexure"]})
    assert (result.load_scale, result.position_m, result.laminate_strain) == close(((BARE - 150e6) / 75e6, 3, 0))


def test_the_cracking_of_a_composite_girder_follows_its_stages():
    slab = {"width_mm": 900, "depth_mm": 120, "strength_MPa": 38, "modulus_MPa": 32e3, "unit_weight_kN_per_m3": 0}
    first = analysed({"slab": slab, "permanent_loads": [{"uniform_kN_per_m": 5, "stage": "girder"}]}).events[0]
    parts = [rectangle(300, 700), (2000 * 200 / 32, 60, 0), rectangle(900, 120, 700)]
    bare, joined = (inertia / centroid for _, centroid, inertia in (transformed(*parts[:2]), transformed(*parts)))
    assert (first.name, first.load_scale) == ("cracking", close((3 - 40e6 / bare) * joined / 80e6))


def end_strain(stiffness, width=200):
    """Lu's fracture energy, with ft = 3 MPa."""
    return sqrt(2 * 0.308 * (2.25 - width / 300) / (1.25 + width / 300) * sqrt(3) / stiffness)


@pytest.mark.parametrize(("between", "inside"), [([1, 7.5], sqrt(231e3 / sqrt(38))), ([3, 3.3], 150)])
def test_a_free_end_limits_the_strain_one_anchorage_length_inside_it(between, inside):
    changes = DEAD | {"laminate": PLATE | {"between_m": between}}
    for x in (1000 * between[0] + inside, 1000 * between[1] - inside):
        unit = x * (8000 - x) / 2
        expected = (strengthened(20 * unit, end_strain(231e3)).moment - 20 * unit) / (10 * unit)
        assert scale_at("flexure", changes, x) == close([expected])


@pytest.mark.parametrize("inside", [10, 100, 300, 2000])
def test_near_its_free_end_a_laminate_adds_only_what_bond_has_built_up(inside):
    changes = {"laminate": PLATE | {"between_m": [(3000 - inside) / 1000, 7.9]}} | standing((3, 100))
    share = min(end_strain(231e3) * inside / sqrt(231e3 / sqrt(38)) / DEBONDING, 1)
    expected = (BARE + share * (strengthened(0, DEBONDING).moment - BARE)) / (100e3 * 3000 * 5 / 8)
    assert scale_at("flexure", changes, 3000) == pytest.approx([expected], rel=1e-3)


@pytest.mark.parametrize(
    "changes",
    [
        UPSIDE_DOWN | {"laminate": PLATE | {"face": "top", "between_m": [0, 3.8]}},
        {"laminate": PLATE | {"between_m": [0.1, 4]}, "other_laminates": [PLATE | {"between_m": [4, 7.9]}]},
        {"laminate": PLATE | {"between_m": [3.949, 7.9]}, "bars.layers.0.loss": 0.5}
        | {"bars.layers.0.loss_between_m": [3.95, 4.05]},
    ],
    ids=["at a wall", "against the next laminate", "beside a loss"],
)
def test_a_laminate_that_ends_at_the_weakest_section_adds_nothing(changes):
    bare = changes | {"laminate": None, "other_laminates": []}
    assert scale("flexure", changes) == pytest.approx(scale("flexure", bare), rel=0.005)


def test_a_laminate_that_runs_on_into_the_wall_counts_in_full_however_thin_the_cantilever():
    slab = UPSIDE_DOWN | {"girder.section.0.depth_mm": 200, "bars.layers.0.height_mm": 160}
    slab |= {"bars.layers.0.area_mm2": 300, "laminate": PLATE | {"face": "top", "area_mm2": 140}}
    assert scale("flexure", slab) == close(scale("flexure", slab | {"laminate.anchored": True}))


def test_an_end_holds_at_least_until_the_section_cracks():
    changes = {"laminate": PLATE | {"between_m": [1, 7], "area_mm2": 20, "modulus_MPa": 5e3, "strength_MPa": 50}}
    changes |= {"bars.layers.0.area_mm2": 100}
    x, (_, centroid, inertia) = 1000 + sqrt(500 / sqrt(38)), transformed(rectangle(300, 700), (625, 60, 0))
    assert scale_at("flexure", changes, x) == close([3 * inertia / centroid / (5 * x * (8000 - x))])


@pytest.mark.parametrize("beyond", [2000, 100])
def test_the_end_of_a_stacked_laminate_anchors_what_does_not_go_on(beyond):
    """The lower one passes the upper one's end, and counts in proportion until it has its own anchorage length."""
    changes = {"laminate": PLATE | {"between_m": [2.5, 6]}}
    changes |= {"other_laminates": [ANCHORED | {"between_m": [2.5 - beyond / 1000, 7.9]}]}
    stiffness = 231e3 * (2 - min(beyond / sqrt(462e3 / sqrt(38)), 1))
    x = 2500 + sqrt(stiffness / sqrt(38))
    expected = strengthened(0, end_strain(stiffness), area=560).moment / (5 * x * (8000 - x))
    assert scale_at("flexure", changes, x) == close([expected])


@pytest.mark.parametrize(("length", "name"), [(0.32, "anchorage"), (0.34, "crushing")])
def test_bars_with_under_nine_tenths_of_their_strength_developed_fail_in_anchorage(length, name):
    failure = resistance("flexure", standing((1 + length, 100)) | {"bars.layers.0.between_m": [1, 8]})
    (check,) = failure.ways[0]
    own = np.abs(check.x[0] - 1000 - 1000 * length).argmin()
    assert check.failure[0, own] == {"anchorage": 6, "crushing": 0}[name]
    assert check.resistance[0, own] == close(strongest([CONCRETE, Fibres(2000, 640, steel(1350 * length))]).moment)


def test_a_joint_between_precast_spans_may_open_for_a_depth_each_way():
    slab = {"width_mm": 900, "depth_mm": 120, "strength_MPa": 38, "unit_weight_kN_per_m3": 0}
    changes = {"girder.span_m": [8, 8], "girder.continuous_from": "composite", "slab": slab}
    changes |= {"bars.layers": [{"area_mm2": 2000, "height_mm": height} for height in (60, 770)]}
    sagging, _ = resistance("flexure", changes).ways[0]
    assert ((sagging.live[0] > 0) == (np.abs(sagging.x[0] - 8000) > 820))[1:-1].all()


def test_hogging_over_a_pier_with_the_secondary_moment():
    """A straight tendon 100 mm above the centroid adds 1.5 P e to the pier's hogging."""
    changes = DEAD | tendon((0, 450), (16, 450)) | {"girder.span_m": [8, 8]}
    prestrain = 1000 / 195e3 + 600e3 * (1 / 210e3 + 100**2 / 8.575e9) / 32e3
    capacity = strongest([CONCRETE, Fibres(600, 450, steel(1600, 195e3, 1800, 0.035), prestrain)]).moment
    assert scale_at("flexure", changes, 8000) == close([(capacity - 160e6 - 1.5 * 600e3 * 100) / 80e6])


def web(moment, shear, stirrups=250.0, relief=1.0, **more):
    """Its resistance by the Model Code, under these effects."""
    return model_code_shear(
        300, 576, 38, (moment / 576 + shear) / (2 * 200e3 * 2000), shear, stirrups, relief=relief, **more
    )


def solved(surplus):
    return brentq(surplus, 0.1, 100, xtol=1e-6)


def test_the_web_fails_at_the_strain_of_its_own_failure_load():
    def at_two_metres(s):
        shear = 20 * 2000 + s * 10 * 6000**2 / 16e3
        return web(120e6 + s * 45e6, shear) - shear

    def at_the_bearing(s):
        """The stirrups carry the shear at d, and are strained by the moment there."""
        whole, at_d = 80e3 + s * 40e3, 20 * 3360 + s * 10 * 7360**2 / 16e3
        return web(10 * 640 * 7360 + s * 10 * 7360**2 / 16e3 * 640, whole, relief=whole / at_d) - whole

    expected = [solved(at_the_bearing), solved(at_two_metres)]
    assert scale_at("shear", DEAD | {"stirrups": STIRRUPS}, 0, 2000, 6000, 8000) == close(expected + expected[::-1])
    found = row(analysed(DEAD | {"stirrups": STIRRUPS}), 2).shear_capacity_kN
    assert found == close(40 + 22.5 * expected[1])


def test_a_cantilevers_web_takes_the_steel_of_its_top():
    layers = [{"area_mm2": 300, "height_mm": 100}, {"area_mm2": 2000, "height_mm": 640}]
    changes = DEAD | {"girder.cantilevers_m": [3, 3], "girder.span_m": 2, "bars.layers": layers, "stirrups": STIRRUPS}
    expected = [
        solved(lambda s, a=a: web((20 + 10 * s) * a * a / 2, (20 + 10 * s) * a) - (20 + 10 * s) * a)
        for a in (2000, 500)
    ]
    assert scale_at("shear", changes, -1000, 3000, -2500, 4500) == close(np.repeat(expected, 2))


@pytest.mark.parametrize(("position", "share"), [(0.96, 0.75), (0.2, 0.25), (1.5, 1)])
def test_loads_near_a_support_count_in_part(position, share):
    permanent = {"permanent_loads": [{"points": points("force_kN", (position, 30), (8 - position, 10))}]}
    reaction, far = 1 - position / 8, 10e3 * position / 8
    expected = ((en_concrete_shear(300, 640, 2000, 38) - far) / (share * reaction) - 30e3) / 100e3
    assert scale("shear", EN | permanent | standing((position, 100))) == close(expected)


def test_beside_a_pier_the_web_is_checked_at_d_with_the_steel_of_the_top():
    """Both spans are loaded, but for the stretch between the pier and that section."""
    layers = [{"area_mm2": 2000, "height_mm": 60}, {"area_mm2": 1000, "height_mm": 640}]
    changes = EN | {"girder.span_m": [8, 8], "bars.layers": layers}
    shear = 10 * (7360**2 / 16e3 + (2 * 7360**2 * 8000**2 - 7360**4) / (16 * 8000**3) + 8000 / 16)
    assert scale_at("shear", changes, 8000, 8000 + 8000 / 60) == close(
        [en_concrete_shear(300, 640, 1000, 38) / shear] * 2
    )


def test_a_cantilever_shorter_than_twice_d_is_checked_at_its_middle():
    girder = mean_girder(plain({"girder.cantilevers_m": [0, 1]}))
    assert control_stations(girder, np.array([[100.0, 7900, 8100, 8900]]))[0] == close([640, 7360, 8500, 8900])


def test_where_no_moment_acts_the_web_takes_the_steel_of_the_soffit():
    layers = [{"area_mm2": 1000, "height_mm": 60}, {"area_mm2": 2000, "height_mm": 640}]
    changes = EN | {"girder.cantilevers_m": [0, 3], "bars.layers": layers} | standing((11, 1))
    expected = [en_concrete_shear(300, 640, area, 38) / 1000 for area in (2000, 1000)]
    assert scale_at("shear", changes, 10_500, 11_000) == close(expected)


def test_where_the_live_load_has_no_shear_the_capacity_is_that_under_the_permanent_moment():
    found = row(analysed(DEAD | {"stirrups": STIRRUPS} | standing((2, 100), (6, 100))), 4.8).shear_capacity_kN
    assert found == close(brentq(lambda shear: web(153.6e6, shear) - shear, 1e5, 1e6) / 1e3)


def test_struts_that_crush_carry_the_whole_shear():
    changes = EN | DEAD | {"stirrups": STIRRUPS | {"area_mm2": 2000}}
    assert scale("shear", changes) == close((300 * 576 * 0.6 * (1 - 38 / 250) * 38 / 2 - 80e3) / 40e3)
    stiff = changes | {"analysis.shear_model": "mc2010", "bars.layers.0.area_mm2": 30_000, "concrete.strength_MPa": 28}

    def surplus(s):
        shear = 80e3 + s * 40e3
        strain = ((10 * 640 * 7360 + s * 7360**2 * 0.4) / 576 + shear) / (2 * 200e3 * 30_000)
        return model_code_shear(300, 576, 28, strain, shear, 5000) - shear

    assert scale("shear", stiff) == close(solved(surplus))


def test_a_wrap_and_bent_bars_join_the_stirrups():
    bent = {"area_mm2": 1000, "profile": points("height_mm", (0, 690), (2, 690), (2.4, 390), (8, 390))}
    changes = EN | standing((4, 100)) | {"stirrups": STIRRUPS, "wrap": FULL_WRAP | {"thickness_mm": 0.2}}
    case = plain(changes | {"model_uncertainty.wrap": random("normal", 1, 0.1)})
    carried = LimitState(case, MODE["shear"]).margin({"model_uncertainty.wrap": np.array([0.8])}) + 1
    assert carried == close([(250 + 0.8 * 600) * 576 / 50e3])
    with_bars = changes | {"bars.layers": [{"area_mm2": 2000, "height_mm": 60}, bent]}
    x = 8000 / 60 * 16
    assert scale_at("shear", with_bars, x) == close([(850 * 576 + 0.25 * sqrt(38) * 300 * 560) / 50e3])


def test_a_tendons_lift_adds_to_the_resistance():
    changes = EN | DEAD | tendon((0, 300), (3, 60), (5, 60), (8, 300)) | {"stirrups": STIRRUPS} | standing((3.5, 100))
    cosine = 1 / sqrt(1 + 0.08**2)
    truss, lift = en_truss(300, 0.9 * 560, 38, 250, on_struts=1 + 600e3 * cosine / 210e3 / 38), 600e3 * 0.08 * cosine
    expected = [(truss + lift - 67_200) / 56_250, (truss + lift - 67_200) / 43_750]
    assert scale_at("shear", changes, 0, 8000) == close(expected)


def tie(strength, moment, shear, ties=250 * 576, arm=576):
    """The load scale s at which M + z V cot θ / 2 reaches T z. The effects are pairs: permanent, and live."""

    def surplus(s):
        acting = shear[0] + s * shear[1]
        return strength - moment[0] - s * moment[1] - arm * acting * np.clip(acting / ties, 1, 2.5) / 2

    return solved(surplus)


@pytest.mark.parametrize(("area", "bearing"), [(20, 0), (200, 100), (800, 100)])
def test_straight_bars_anchor_the_tie_beyond_the_bearings_inner_edge(area, bearing):
    changes = DEAD | {"bars.anchored": False, "girder.overhang_m": 0.1, "girder.bearing_length_mm": bearing}
    changes |= {"stirrups": STIRRUPS | {"area_mm2": area}}
    expected = tie(2000 * 1.35 * (100 + bearing / 2) * 576, (0, 0), (80e3, 40e3), 2.5 * area * 576)
    assert scale_at("tie", changes, 0, 8000) == close([expected] * 2)


CORRODED = {"bars.layers.0.loss": 0.6, "bars.layers.0.loss_between_m": [1, 2], "stirrups": STIRRUPS}
WEAK = 800 * 500 * 576


def test_the_tie_takes_the_worse_of_the_extreme_shear_and_the_extreme_moment():
    with_shear, with_moment = tie(WEAK, (120e6, 45e6), (40e3, 22.5e3)), tie(WEAK, (120e6, 60e6), (40e3, 20e3))
    assert scale_at("tie", DEAD | CORRODED, 2000) == close([min(with_shear, with_moment)])
    mirrored = {"bars.layers.0.loss_between_m": [6, 7], "stirrups.area_mm2": 40}
    expected = tie(WEAK, (120e6, 60e6), (40e3, 20e3), 100 * 576)
    assert scale_at("tie", DEAD | CORRODED | mirrored, 6000) == close([expected])
    assert resistance("tie", DEAD | CORRODED).failure().name == "anchorage"


@pytest.mark.parametrize(("on_moment", "moment", "shear"), [(1, 76.8e6, 8e3), (0.05, 0.05 * 46.08e6, 14.4e3)])
def test_either_pair_of_effects_can_govern_the_tie_in_either_half(on_moment, moment, shear):
    """The top bars are no part of it."""
    changes = BOTH_FACES | {"live_load.girder_share": {"moment": on_moment, "shear": 1}}
    assert scale_at("tie", changes, 3200, 4800) == close([tie(576e6, (0, moment), (0, shear), ties=1)] * 2)


def test_the_tie_of_an_over_reinforced_girder_is_no_stronger_than_its_section():
    strength = strongest([CONCRETE, Fibres(9000, 640, steel())]).moment
    assert scale_at("tie", {"bars.layers.0.area_mm2": 9000}, 2000) == close([tie(strength, (0, 60e6), (0, 20e3), 1)])


def test_near_a_bearing_a_shear_loads_the_soffit_though_its_moment_hogs():
    changes = BOTH_FACES | {"girder.cantilevers_m": [0, 2], "stirrups": STIRRUPS | {"area_mm2": 450}}
    x = 8000 / 60
    expected = tie(576e6, (0, -25e3 * x), (0, 25e3), 1125 * 576)
    assert scale_at("tie", changes | standing((10, 100)), x) == close([expected])


def test_each_support_has_its_own_largest_hogging_moment():
    checks = resistance("tie", BOTH_FACES | DEAD | {"girder.cantilevers_m": [2.9, 3]}).ways[0]
    crest = next(check.bound for check in checks if check.sign < 0)
    assert crest.live[0] == close(np.where(crest.x[0] <= 4000, 10 * 2900**2 / 2, 10 * 3000**2 / 2))


def test_two_laminates_join_the_tie_together():
    half = ANCHORED | {"area_mm2": 140, "width_mm": 100}
    changes = CORRODED | {"laminate": half, "other_laminates": [half]} | standing((3, 100))
    strength = WEAK + 280 * 165e3 * DEBONDING * 0.9 * 700
    assert scale_at("tie", changes, 1200) == close([tie(strength, (0, 75e6), (0, 62.5e3))])


def test_a_wrap_steepens_the_struts_as_stirrups_do():
    changes = CORRODED | {"stirrups.area_mm2": 20, "wrap": FULL_WRAP | {"thickness_mm": 0.04}} | standing((3, 100))
    assert scale_at("tie", changes, 1200) == close([tie(WEAK, (0, 75e6), (0, 62.5e3), (50 + 120) * 576)])


@pytest.mark.parametrize(
    ("anchored", "inside", "share"), [(False, 300, 0), (False, 525, 0.5), (True, 175, 0.5), (False, 900, 1)]
)
def test_a_laminate_joins_the_tie_from_half_a_depth_inside_a_free_end(anchored, inside, share):
    laminate = PLATE | {"between_m": [(2000 - inside) / 1000, 7], "anchored": anchored}
    changes = CORRODED | {"laminate": laminate, "bars.layers.0.loss_between_m": [1, 3]} | standing((3, 100))
    strength = WEAK + share * 280 * 165e3 * DEBONDING * 0.9 * 700
    assert scale_at("tie", changes, 2000) == close([tie(strength, (0, 125e6), (0, 62.5e3))])


def test_the_top_is_the_tie_of_a_cantilever():
    changes = UPSIDE_DOWN | CORRODED | DEAD | {"stirrups.area_mm2": 40}
    assert scale_at("tie", changes, 1000) == close([tie(WEAK, (90e6, 45e6), (60e3, 30e3), 100 * 576)])


def test_a_tendons_lift_relieves_the_tie():
    changes = tendon((0, 300), (3, 60), (5, 60), (8, 300)) | {"stirrups": STIRRUPS} | standing((3.5, 100))
    changes |= {"girder.section.0.width_mm": 1500}  # so that the tendon reaches its strength
    cosine, arm = 1 / sqrt(1 + 0.08**2), 0.9 * 560
    expected = tie(600 * cosine * 1800 * arm, (0, 112.5e6), (-600e3 * 0.08 * cosine, 56.25e3), 250 * arm, arm)
    assert scale_at("tie", changes, 2000) == close([expected])


@pytest.mark.parametrize("loss", [0.01, 0.03, 0.1])
def test_the_tie_never_exceeds_that_of_the_largest_moment(loss):
    """Beside the load, a station with 98 % of the crest's strength is left to flexure: from there its limit rises."""
    changes = DEAD | standing((4, 100)) | {"bars.layers.0.loss": loss, "bars.layers.0.loss_between_m": [3.2, 3.6]}
    weaker = strongest([CONCRETE, Fibres(2000 * (1 - loss), 640, steel())]).moment
    crest = 160e6 + 200e6 * min((BARE - 160e6) / 200e6, (weaker - 158.4e6) / 180e6)
    limit = weaker * (1 + max(weaker / crest - 0.98, 0) / 0.02)
    sound = BARE * (1 + max(BARE / crest - 0.98, 0) / 0.02)
    assert scale("tie", changes) == close((min(limit, sound) - 160e6) / 200e6, rel=2e-3)


def test_the_soffit_is_no_tie_near_a_pier_nor_the_top_near_an_end():
    girder = mean_girder(plain(BOTH_FACES | DEAD | {"girder.span_m": [8, 8], "girder.cantilevers_m": [0, 2]}))
    x, checks = girder.stations[0], MODE["tie"].resistance(girder, None).ways[0]
    chords = {
        sign: sum(np.abs(c.permanent[0]) + np.abs(c.live[0]) for c in checks if c.sign == sign) > 0 for sign in (1, -1)
    }
    assert (chords[1] == ((np.abs(x - 8000) > 640) & (x < 16_000 - 640))).all() and (chords[-1] == (x > 640)).all()


PEELING = 4.1 * 1.1 * 300 * 640 * (2000 / (300 * 640) * 38) ** (1 / 3)


def test_the_cover_separates_under_the_shear_at_a_free_end():
    changes = DEAD | {"laminate": PLATE | {"between_m": [0.3, 7.5]}} | standing((0.6, 100))
    found = scale_at("plate_end", changes, 301, 7499)
    assert found == close([(PEELING - 20 * 3699) / 92_500, (PEELING - 20 * 3499) / 7500])
    # The bare girder goes on, if it can.
    assert scale("plate_end", changes) == close(max(found[0], scale("flexure", changes | {"laminate": None})))
    over_a_wall = UPSIDE_DOWN | DEAD | {"laminate": PLATE | {"face": "top", "end_distance_mm": 1000}}
    assert scale_at("plate_end", over_a_wall, 2999) == close([(PEELING - 20 * 1001) / 10_010])


@pytest.mark.parametrize(
    ("width", "area", "beyond", "exposed"), [(200, 140, 1, 0.5), (200, 280, 0.35, 0.5), (100, 140, 1, 1)]
)
def test_an_end_that_lies_on_another_laminate_is_less_exposed(width, area, beyond, exposed):
    lower = ANCHORED | {"width_mm": width, "area_mm2": area, "between_m": [2 - beyond, 7]}
    changes = DEAD | {"laminate": PLATE | {"between_m": [2, 6]}, "other_laminates": [lower]} | standing((4, 100))
    assert scale_at("plate_end", changes, 2001) == close([(PEELING / exposed - 20 * 1999) / 50e3])


def test_a_bearing_lifts_when_the_cantilever_outweighs_the_span():
    failure = resistance("uplift", BOTH_FACES | DEAD | {"girder.cantilevers_m": [0, 4]}).failure()
    assert (failure.load_scale, failure.x, failure.sign) == close((20 * (4 - 1) / 10, 0, -1))


@pytest.mark.parametrize("place", ["capacity", "live_load_margin", "laminate"])
def test_the_limit_state_with_each_place_for_its_uncertainty(place):
    case = plain(DEAD | {"laminate": ANCHORED, "model_uncertainty.resistance_applies_to": place})
    values = {"model_uncertainty.resistance": [0.9], "model_uncertainty.load": [1.1], "live_load.scale": [2.0]}
    plane = strengthened(1.1 * 160e6, DEBONDING)
    carried = {
        "capacity": 0.9 * 1.05 * plane.moment / 1.1 - 160e6,
        "live_load_margin": 0.9 * (1.05 * plane.moment / 1.1 - 160e6),
        "laminate": 1.05 * (plane.moment - 0.1 * laminate_moment(plane)) / 1.1 - 160e6,
    }[place]
    state = LimitState(case, MODE["flexure"])
    assert state.margin(values, 1.05) == close([carried / 80e6 - 2])
    assert state.watching(values).margin(values, 1.05) == close([carried / 80e6 - 2])


def test_uplift_takes_no_uncertainty_of_resistance_and_an_impossible_sample_has_no_margin():
    changes = BOTH_FACES | DEAD | {"girder.cantilevers_m": [0, 4]}
    case = plain(changes | {"model_uncertainty.resistance_applies_to": "live_load_margin"})
    values = {"model_uncertainty.resistance": [0.9, 0.9], "concrete.strength_MPa": [38, -1]}
    with np.errstate(all="ignore"):
        margins = LimitState(case, MODE["uplift"]).margin(values)
    assert margins[0] == close(6 - 1) and np.isnan(margins[1])


def test_the_factor_on_the_resistance_that_carries_a_load():
    assert resistance("flexure", DEAD).factor_for(7.0) == close((160e6 + 7 * 80e6) / BARE)


def test_a_root_between_two_bounds_or_the_nearer_bound():
    found = crossing(lambda x: np.array([8.0, 2000, -5]) - x**3, np.ones(3), np.full(3, 10.0))
    assert found == close([2, 10, 1], rel=1e-8)


def test_no_model_may_exceed_the_mechanism_of_a_span_or_of_a_cantilever():
    layers = [{"area_mm2": 2000, "height_mm": 60}, {"area_mm2": 1000, "height_mm": 640}]
    changes = DEAD | {"bars.layers": layers, "bars.ultimate_ratio": 1.2, "laminate": ANCHORED}
    girder = mean_girder(plain(changes | {"girder.span_m": [8, 8], "girder.cantilevers_m": [0, 2]}))
    sagging, hogging = 600 * (2000 * 640 + 1000 * 60) + 280 * 2800 * 700, 600 * (1000 * 640 + 2000 * 60)
    in_span = plastic_bound(girder, Placement((), ((4000.0, 100e3),)))
    assert in_span == close(((sagging + hogging / 2 - 160e6) / 200e6, 4000))
    beside_the_cantilever = plastic_bound(girder, Placement((), ((12_000.0, 100e3),)))
    assert beside_the_cantilever == close(((sagging + hogging / 2 - 160e6 + 20e6) / 200e6, 12_000))
    # The concrete under the lower bars takes more than the upper ones pull, so the cantilever turns about those.
    about_the_bars = 600 * 1000 * (640 - 60) + 38 * 300 * 60**2 / 2
    found = plastic_bound(girder, Placement(((16e3, 18e3, 10.0),), ()))
    assert found == close(((about_the_bars - 40e6) / 20e6, 16_000))


def test_a_cantilever_is_bounded_by_its_rectangular_block():
    girder, force = mean_girder(plain(UPSIDE_DOWN)), 2000 * 500
    scale, _ = plastic_bound(girder, Placement(((0, 4000, 10.0),), ()))
    assert scale == close(force * (640 - 0.5 * force / (38 * 300)) / 80e6)


@pytest.mark.parametrize(
    ("strain", "hardening", "delta"),
    [
        (0.0125, 1.08, 0.9),
        (0.025, 1.08, 0.8),
        (0.0375, 1.08, 0.4),
        (0.05, 1.08, 0),
        (0.05, 1.065, 0.4),
        (0.05, 1.05, 0.8),
        (0.1, 1.0, 0.8),
        (0.0125, 1.0, 0.9),
    ],
)
def test_brittle_steel_limits_how_far_the_elastic_moment_may_pass_a_piers_resistance(strain, hardening, delta):
    layers = [{"area_mm2": 4000, "height_mm": 60}, {"area_mm2": 1000, "height_mm": 640}]
    changes = DEAD | {"girder.span_m": [8, 8], "bars.layers": layers}
    changes |= {"bars.ultimate_strain": strain, "bars.ultimate_ratio": hardening}
    girder, in_flexure = mean_girder(plain(changes)), resistance("flexure", changes)
    pier = 160e6 + 80e6 * in_flexure.load_scale().item()
    expected = ((pier / delta - 160e6) / 80e6, 8000) if delta else (1e9, 0)
    assert redistribution_limit(girder, in_flexure) == close(expected)


def test_a_lightly_reinforced_girder_is_bounded_by_its_steel_and_not_by_the_moment_that_cracks_it():
    case = plain({"bars.layers.0.area_mm2": 100, "bars.yield_strength_MPa": 500, "bars.ultimate_ratio": 1.1})
    assert plastic_bound(mean_girder(case), Placement(((0, 8000, 10.0),), ())) == close((100 * 550 * 640 / 80e6, 4000))


def positions(changes):
    axle = {"live_load": {"model": "vehicle", "axles": points("force_kN", (0, 100))}}
    girder = mean_girder(plain(axle | changes))
    found = in_flexure(girder, MODE["flexure"].resistance(girder, None))
    return [round(each.live.points[0][0]) for each in found.positions], found


def damaged(weakness, start=1.0, end=2.0):
    """A loss at which the load scale of the stretch's inner end is this many times the crest's."""
    share = weakness * end * (8 - end) / 16
    loss = brentq(lambda loss: (1 - loss) * (1 - 0.0745 * (1 - loss)) - share * (1 - 0.0745), 0, 1)
    return {"bars.layers.0.loss": loss, "bars.layers.0.loss_between_m": [start, end]}


def test_the_fe_model_is_loaded_at_the_weakest_zone_at_those_nearly_as_weak_and_at_the_crest():
    assert positions(damaged(0.7))[0] == [2000, 4000]
    assert positions(damaged(1.12))[0] == [4000, 2000]
    assert positions(damaged(1.18))[0] == [4000]


def test_a_zone_that_is_left_untried_limits_the_fe_models_result():
    changes = damaged(1.25) | {"bars.ultimate_ratio": 1.5, "bars.ultimate_strain": 0.3}
    bars = Fibres(2000 * (1 - changes["bars.layers.0.loss"]), 640, steel(ultimate=750, breaking=0.3))
    places, found = positions(changes)
    assert (places, found.reason) == ([4000], "untried")
    assert (found.limit, found.limit_at) == close((strongest([CONCRETE, bars]).moment / 150e6, 2000))


def test_a_pier_is_tried_with_the_spans_beside_it_and_a_mirror_image_only_once():
    layers = [{"area_mm2": 3000, "height_mm": 60}, {"area_mm2": 600, "height_mm": 640}]
    equal, _ = positions({"girder.span_m": [8, 8], "bars.layers": layers})
    assert len(equal) == 2 and abs(equal[0] - 8000) == close(8000 * (1 - 1 / sqrt(3)), abs=1)
    unequal, _ = positions({"girder.span_m": [8, 9], "bars.layers": layers})
    assert len(unequal) == 3 and unequal[0] == close(17_000 - 9000 / sqrt(3), abs=1)
    assert 3000 < unequal[1] < 4000 and 12_500 < unequal[2] < 13_700


@pytest.mark.parametrize(("width", "ways"), [(100, 4), (200, 2)])
def test_stacked_laminates_come_off_together_and_others_one_by_one(width, ways):
    changes = {"laminate": PLATE, "other_laminates": [PLATE | {"width_mm": width, "between_m": [3, 5]}]}
    assert len(resistance("flexure", changes).ways) == ways


def test_every_station_and_every_laminates_end_has_a_number_of_its_own():
    changes = {"laminate": PLATE | {"between_m": [1, 3]}, "other_laminates": [PLATE | {"between_m": [4, 7]}]}
    numbers = np.concatenate([check.numbers for check in resistance("flexure", changes).ways[0]])
    assert numbers[0] == 0 and (np.diff(numbers) > 0).all() and len(numbers) > 60 + 4


def test_bars_on_the_compressed_side_do_not_count_as_undeveloped_tension_steel():
    assert resistance("flexure", BOTH_FACES | {"bars.anchored": False}).failure().name == "crushing"


def test_a_weak_laminate_breaks_at_its_end_before_it_debonds_there():
    x = 1000 + sqrt(231e3 / sqrt(38))
    expected = strengthened(0, 200 / 165e3).moment / (5 * x * (8000 - x))
    assert scale_at("flexure", {"laminate": PLATE | {"between_m": [1, 7], "strength_MPa": 200}}, x) == close([expected])


def test_a_slab_over_a_pier_cracks_under_what_came_after_it():
    slab = {"width_mm": 900, "depth_mm": 120, "strength_MPa": 38, "modulus_MPa": 32e3, "unit_weight_kN_per_m3": 0}
    layers = [{"area_mm2": 2000, "height_mm": height} for height in (60, 640)]
    changes = UPSIDE_DOWN | {"slab": slab | {"tensile_strength_MPa": 2.5}, "bars.layers": layers}
    first = analysed(changes | {"permanent_loads": [{"uniform_kN_per_m": 5, "stage": "girder"}]}).events[0]
    _, centroid, inertia = transformed(rectangle(300, 700), (12_500, 60, 0), (12_500, 640, 0), rectangle(900, 120, 700))
    assert (first.name, first.load_scale) == ("cracking", close(2.5 * inertia / (820 - centroid) / 80e6))


def test_stations_are_scouted_five_deviations_out_in_every_direction():
    changes = {"live_load.scale": random("normal", 1, 0.1), "bars.yield_strength_MPa": random("normal", 500, 30)}
    found = scouts(random_space(plain(changes)))
    assert found[:5].tolist() == [[0, 0], [5, 0], [0, 5], [-5, 0], [0, -5]]
    assert np.linalg.norm(found[5:], axis=1) == close([5] * 8)


@pytest.mark.parametrize(("end", "places"), [(3.8, [3800]), (3.6, [3600, 4000])])
def test_one_placement_tries_every_station_at_which_it_causes_93_percent_of_the_envelope(end, places):
    """An axle at a causes a / 4 of the envelope at midspan."""
    assert positions(damaged(0.7, 3, end))[0] == places


def test_each_span_is_a_zone_of_its_own():
    layers = [{"area_mm2": 1000, "height_mm": 60}, {"area_mm2": 3000, "height_mm": 640}]
    first, second = positions({"girder.span_m": [8, 8.3], "bars.layers": layers})[0]
    assert 3000 < second < 4000 and 12_300 < first < 13_300


def test_a_laminate_raises_the_bound_only_where_it_is():
    girder = mean_girder(plain({"laminate": ANCHORED | {"between_m": [1, 3]}}))
    assert plastic_bound(girder, Placement(((0, 8000, 10.0),), ())) == close((2000 * 500 * 640 / 80e6, 4000))


def test_an_end_within_a_wall_or_on_a_stiffer_laminate_cannot_peel():
    in_wall = UPSIDE_DOWN | DEAD | {"laminate": PLATE | {"face": "top"}}
    covered = {"laminate": PLATE | {"between_m": [2, 6]}, "other_laminates": [ANCHORED | {"area_mm2": 500}]}
    assert scale_at("plate_end", in_wall, -699) == scale_at("plate_end", covered, 2001) == [1e9]


def test_where_no_live_load_acts_a_girder_stands_or_falls_by_its_permanent_load():
    assert room(np.array([5.0, 3.0]), np.array(4.0), np.array(0.0)).tolist() == [1e9, -1e9]


def test_the_tie_fails_no_sooner_than_its_own_force_says():
    """The crest's tie would have failed long before, but does not reach so far."""
    expected = tie(WEAK, (120e6, 60e6), (40e3, 20e3))
    assert scale("tie", DEAD | CORRODED) == close(expected)


def test_the_stations_that_are_watched_are_those_that_govern_some_sample():
    case = plain(DEAD | CORRODED)
    values = {"bars.layers.0.loss": np.array([0.0, 0.6])}
    watched = LimitState(case, MODE["flexure"]).watching(values).watched
    assert mean_girder(case).stations[0, watched] == close([2000, 4000])
    state, values = LimitState(case, MODE["tie"]), {"bars.layers.0.loss": np.array([0.6])}
    assert len(state.watching(values).watched) < 5 and state.watching(values).margin(values) == close(
        state.margin(values)
    )


def test_the_bare_length_beyond_each_end_of_a_laminate_is_a_zone_of_its_own():
    assert positions({"laminate": ANCHORED | {"between_m": [3, 5.1]}})[0] == [3000, 5100, 4000]

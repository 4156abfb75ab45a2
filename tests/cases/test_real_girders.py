"""Girders that others designed and analysed, in kip, ft, in and ksi.

WF74G: results of WSDOT's PGSuper 9.0.4, as recorded in github.com/ayenewdemeke/allcon. Type VI: Wassef, Smith, Clancy
and Smith, FHWA NHI-04-043 (2003), with moments recomputed from its loads. DCE-EN17: SOFiSTiK's verification manual.
"""

import numpy as np
import pytest
from examples import GIRDERS, section_of

import soffit
from soffit.cases.fe.runs import trial
from soffit.cases.girder.girder import mean_girder
from soffit.cases.girder.influence import SHEAR
from soffit.fem.readings import fields
from soffit.fem.stepping import Accuracy, live_step, permanent_step, unloaded
from soffit.reliability import Problem, form, variable
from soffit.section import elastic
from soffit.section.shear import aashto, webs

FOOT, INCH, KIP, KSI = 304.8, 25.4, 4.4482216, 6.894757
KIP_FT, STRAND, TENTHS = KIP * 0.3048, 0.217, [12, 24, 36, 48, 60]


def layer(strands, height, **more):
    return {"area_in2": strands * STRAND, "height_in": height} | more


VARIANTS = {
    "harped": {},
    "straight": {"strands.layers": [layer(16, 2), layer(14, 4)]},
    "debonded": {
        "strands.layers": [layer(12, 2), layer(4, 2, debonded_ft=10), layer(12, 4), layer(2, 4, debonded_ft=15)]
    },
}


def girder(name, changes=None):
    return soffit.load_case(GIRDERS / f"{name}.toml", changes)


def along(result, key, feet):
    unit = KIP_FT if key.endswith("kNm") else KIP
    rows = [min(result.stations, key=lambda row: abs(row.position_m - 0.3048 * x)) for x in feet]
    assert [row.position_m for row in rows] == pytest.approx(0.3048 * np.array(feet))
    return [getattr(row, key) / unit for row in rows]


def onsets(result):
    return {event.name: event.load_scale for event in result.events}


def test_the_load_effects_of_pgsuper():
    result = soffit.analyse(girder("wf74g"), "section")
    expected = {
        "permanent_kNm": [1557.5, 2779.4, 3665.7, 4184.8, 4352.6],
        "live_max_kNm": [924.6, 1630.3, 2116.9, 2404.9, 2484.0],
        "permanent_kN": [115.8, 87.8, 59.9, 27.9, 0],
        "live_max_kN": [89.5, 76.3, 63.9, 52.0, 40.7],
    }
    for key, values in expected.items():
        assert along(result, key, TENTHS) == pytest.approx(values, rel=0.002, abs=0.1)


@pytest.mark.parametrize(
    ("variant", "moments", "shears"),
    [
        ("harped", [12_223, 12_832, 13_457, 14_038, 14_038], [956.4, 492.0, 498.3, 433.2, 432.9]),
        ("straight", [11_239] * 5, [998.7, 481.0, 335.7, 297.4, 297.5]),
        ("debonded", [10_011, 11_138, 11_239, 11_239, 11_239], [1002.5, 470.1, 335.7, 297.4, 297.5]),
    ],
)
def test_the_resistances_of_pgsuper(variant, moments, shears):
    case = girder("wf74g", VARIANTS[variant])
    assert along(soffit.analyse(case, "section"), "sagging_capacity_kNm", TENTHS) == pytest.approx(moments, rel=0.03)

    # Its Vn is under the factored loads, with the envelopes of moment and shear.
    mean, x = mean_girder(case), FOOT * np.array([TENTHS], dtype=float)
    cut, factors = mean.section_at(x), {"structural": 1.25, "surfacing": 1.5}
    moment, shear = (
        sum(factors[each.kind] * each.effect(x, kind) for each in mean.actions) + 1.75 * mean.live.extreme(x, kind)
        for kind in (0, SHEAR)
    )
    web, tendons = webs.web_of(cut.bare, 1, "aashto", cut.stirrups.force(cut.bare), 19.0), webs.tendon_shear(cut.bare)
    assert (aashto.resistance(web, moment, shear - tendons) + tendons)[0] / 1e3 / KIP == pytest.approx(shears, rel=0.04)
    if variant == "harped":
        assert tendons[0] / 1e3 / KIP == pytest.approx([30.2, 30.3, 30.3, 0, 0], abs=0.2)


def test_with_aashtos_shear_the_harped_girder_fails_before_flexure():
    result = soffit.analyse(girder("wf74g", {"analysis.shear_model": "aashto"}), "section")
    assert (result.failure_mode, result.load_scale) == ("shear", pytest.approx(3.5, rel=0.05))
    assert result.load_scales["flexure"] == pytest.approx(3.899, rel=0.01)


def test_both_models_crack_and_fail_the_straight_girder_where_they_should():
    case = girder("wf74g", VARIANTS["straight"] | {"analysis.modes": ["flexure"]})
    section, fe = soffit.analyse(case, "section"), soffit.analyse(case)
    assert (onsets(section)["decompression"], onsets(section)["cracking"]) == pytest.approx((0.60, 1.17), abs=0.02)
    assert onsets(fe)["cracking"] == pytest.approx(1.17, abs=0.08)
    assert (section.load_scale, fe.load_scale) == pytest.approx((2.772, 2.772), rel=0.04)


def stresses_at(state, x, heights):
    """Along the girder, extrapolated within each concrete from the two nearest rows."""
    mesh, stresses = state.structure.model.mesh, fields(state).stresses[:, 0]
    column = np.flatnonzero(np.isclose(mesh.centres[:, 0], mesh.centres[np.abs(mesh.centres[:, 0] - x).argmin(), 0]))
    found = []
    for height, inwards in heights:
        inside = column[inwards * (mesh.centres[column, 1] - height) > 0]
        rows = inside[np.argsort(np.abs(mesh.centres[inside, 1] - height), kind="stable")][:2]
        found.append(np.polyval(np.polyfit(mesh.centres[rows, 1], stresses[rows], 1), height))
    return found


def under_permanent_load(case):
    state = unloaded(trial(case, {}).jobs[0].model)
    for share in (0.0, 1.0, 2.0) if state.permanent_share < 0 else (1.0, 2.0):
        state = permanent_step(state, share, Accuracy(100.0))
    return state


def test_the_fe_model_has_the_staged_stresses_and_the_decompression_load_of_a_hand_calculation():
    state = under_permanent_load(girder("wf74g", VARIANTS["straight"]))
    modulus, slab_modulus = (22_000 * (KSI * fc / 10) ** 0.3 / KSI for fc in (8.5, 4.0))
    # The prestress on the gross girder; the first stage on it with its strands; the rest with the slab too.
    area, centroid, inertia, force, height = 923.53, 35.657, 734_356, 30 * STRAND * 165, 88 / 30
    parts = np.array([(area, centroid, inertia), (30 * STRAND * 28_500 / modulus, height, 0)])
    slab = slab_modulus / modulus * np.array([96 * 8, 0, 96 * 8**3 / 12]) + [0, 78, 0]

    def per_kip_ft(parts, y):
        middle = parts[:, 0] @ parts[:, 1] / parts[:, 0].sum()
        return 12 * (middle - y) / (parts[:, 2].sum() + parts[:, 0] @ (parts[:, 1] - middle) ** 2)

    composite, y = np.vstack([parts, slab]), np.array([0.0, 74.0])
    by_hand = -force / area - force * (centroid - height) * (centroid - y) / inertia
    by_hand += (1731.6 + 1870.7) * per_kip_ft(parts, y) + (414.0 + 336.3) * per_kip_ft(composite, y)
    in_slab = slab_modulus / modulus * (414.0 + 336.3) * per_kip_ft(composite, 82.0)
    places = [(0.0, 1), (74 * INCH, -1), (82 * INCH, -1)]
    found = np.array(stresses_at(state, 60 * FOOT, places)) / KSI
    assert found == pytest.approx([*by_hand, in_slab], abs=0.03)

    loaded = live_step(state, 5.0, Accuracy(100.0))
    rise = (stresses_at(loaded, 60 * FOOT, places[:1])[0] / KSI - found[0]) / loaded.load_scale
    assert -found[0] / rise == pytest.approx(-by_hand[0] / (2484 * per_kip_ft(composite, 0.0)), abs=0.03)


def test_precast_spans_that_are_made_continuous():
    result, feet = soffit.analyse(girder("fhwa-type6"), "section"), [11, 44, 55, 88, 110]
    assert along(result, "permanent_kNm", feet) == pytest.approx([1450, 3806, 3926, 2136, -720], rel=0.001)
    assert along(result, "live_max_kNm", feet) == pytest.approx([886, 2046, 2009, 824, 0], abs=1)
    assert along(result, "live_min_kNm", feet) == pytest.approx([-117, -467, -583, -933, -2099], abs=1)
    assert along(result, "hogging_capacity_kNm", [110]) == pytest.approx([5305], rel=0.01)
    assert along(result, "sagging_capacity_kNm", [55]) == pytest.approx([10_700], rel=0.03)
    assert (result.load_scale, result.position_m) == (pytest.approx(2.18, rel=0.01), pytest.approx(110 * 0.3048))


def test_in_the_fe_model_precast_spans_stand_alone_until_they_are_joined():
    """Continuous from the start, the soffit would have 1 MPa less compression at 44 ft, and 2 MPa less at 70 ft."""
    case = girder("fhwa-type6")
    mean, x, state = mean_girder(case), FOOT * np.array([[15.0, 44.0, 70.0, 95.0]]), under_permanent_load(case)
    section, first = mean.section_at(x).bare, mean.permanent(x, until=0)
    later = elastic.Transformed.of(section).stress(0.0, mean.permanent(x) - first)
    by_theory = (elastic.girder_stress(section.without_slab, 0.0, first) + later)[0]
    assert [stresses_at(state, at, [(0.0, 1)])[0] for at in x[0]] == pytest.approx(by_theory, abs=0.25)


def test_a_draped_tendon():
    case = girder("post-tensioned")
    section, fe = soffit.analyse(case, "section"), soffit.analyse(case)
    assert elastic.girder_stress(section_of(case), 0.0, 1250e6).item() == pytest.approx(-4.51, abs=0.05)
    assert stresses_at(under_permanent_load(case), 10e3, [(0.0, 1)])[0] == pytest.approx(-4.51, abs=0.12)
    moments = [1250 + 1000 * onsets(section)[name] for name in ("decompression", "cracking")]
    assert moments == pytest.approx([2028, 2582], rel=0.002)
    assert onsets(fe)["cracking"] == pytest.approx(1.332, abs=0.08) and fe.load_scale == pytest.approx(2.68, rel=0.08)
    corroded = girder("post-tensioned", {"strands.layers.0.loss": 0.4, "strands.layers.0.loss_between_m": [2, 4]})
    assert soffit.analyse(corroded, "section").load_scale == pytest.approx(2.04, rel=0.01)


def test_the_secondary_moment_of_a_draped_tendon_is_that_of_its_equivalent_load():
    """Two spans, each with a parabola that sags by f from the centroid: the middle support gets w L² / 8 = P f."""
    points = [{"position_m": x, "height_mm": y} for x, y in ((0, 500), (10, 200), (20, 500), (30, 200), (40, 500))]
    changes = {"girder.span_m": [20, 20], "strands.layers.0.profile": points, "concrete.unit_weight_kN_per_m3": 0}
    changes |= {"strands.decompression_stress_MPa": None, "strands.effective_stress_MPa": 1000}
    mean, x = mean_girder(girder("post-tensioned", changes)), np.array([[10e3, 20e3]])
    assert mean.permanent(x)[0] == pytest.approx([0.5 * 2850e3 * 300, 2850e3 * 300], rel=0.002)
    assert mean.permanent(x - 1, SHEAR)[0] == pytest.approx([2850e3 * 300 / 20e3] * 2, rel=0.002)
    in_fe = stresses_at(under_permanent_load(mean.case), 10e3, [(0.0, 1)])[0]
    assert in_fe == pytest.approx(-2.85 - 0.5 * 2850e3 * 300 / (1e9 / 6), abs=0.1)


def test_the_repair_has_the_index_of_a_hand_formula_and_design_sizes_it():
    def margin(fc, slab, weight, slab_weight, proof, prestress, overlay, scale, theta):
        """At the end of the damage, 54 ft. The laminate debonds at Said and Wu's strain."""
        debonding = 0.23 * (KSI * fc) ** 0.2 / (24_000 * KSI * 0.055 * INCH) ** 0.35
        strain = prestress / 28_500 + 0.96 * debonding
        stress = proof * (1 + 0.111 * (strain - proof / 28_500) / (0.035 - proof / 28_500))
        strands, laminate = 6.51 * stress, 1.76 * 24_000 * debonding
        arm = 0.5 * (strands + laminate) / (0.6 * slab * 96)  # the slab is still nearly elastic
        resistance = (strands * (78.53 - arm) + laminate * (82 - arm)) / 12
        line_load = weight * 923.53 / 144 + slab_weight * 768 / 144 + 0.1521 + 0.230 + overlay
        return theta * resistance - line_load * 54 * 66 / 2 - 3.924 * 40 - scale * 2471

    laws = {
        "fc": variable("lognormal", mean=9.5, cov=0.11),
        "slab": variable("lognormal", mean=4.8, cov=0.15),
        "weight": variable("normal", mean=0.155, cov=0.04),
        "slab_weight": variable("normal", mean=0.155, cov=0.08),
        "proof": variable("normal", mean=253, cov=0.025),
        "prestress": variable("normal", mean=165, cov=0.06),
        "overlay": variable("normal", mean=0.1868, cov=0.25),
        "scale": variable("gumbel", mean=1.2, cov=0.18),
        "theta": variable("lognormal", mean=1.0, cov=0.13),
    }
    case, by_hand = girder("wf74g-repair", {"analysis.modes": ["flexure"]}), form(Problem(laws, margin)).beta
    assert soffit.assess(case, "section").betas["flexure"] == pytest.approx(by_hand, abs=0.08)
    sized = soffit.design(case, "section")
    assert sized.status == "sized" and 3.5 <= sized.estimate.beta < 3.53 and sized.area_mm2 > 1.76 * INCH**2


@pytest.mark.parametrize(
    ("shape", "area", "centroid", "inertia"),
    [
        ("AASHTO-I", 276, 12.59, 22_750),
        ("AASHTO-II", 369, 15.83, 50_980),
        ("AASHTO-III", 560, 20.27, 125_390),
        ("AASHTO-IV", 789, 24.73, 260_730),
        ("AASHTO-V", 1013, 31.96, 521_180),
        ("AASHTO-VI", 1085, 36.38, 733_320),
        ("BT-54", 659, 27.63, 268_077),
        ("BT-63", 713, 32.12, 392_638),
        ("BT-72", 767, 36.60, 545_894),
    ],
)
def test_the_standard_shapes_have_the_properties_of_the_pci_manual(shape, area, centroid, inertia):
    case = girder("fhwa-type6", {"girder.shape": shape, "bars": None, "girder.continuous_from": "girder"})
    bare = mean_girder(case).concrete.without_slab
    found = bare.area.item() / INCH**2, bare.centroid.item() / INCH, bare.inertia.item() / INCH**4
    assert found == pytest.approx((area, centroid, inertia), rel=0.0011)


def test_aashtos_shares_from_the_deck_are_those_of_pgsuper():
    deck = {"method": "aashto", "carriageway_ft": [-2, 42], "girders_ft": [0, 8, 16, 24, 32, 40], "girder": 2}
    live = mean_girder(girder("wf74g", {"live_load.girder_share": None, "live_load.deck": deck})).live
    assert (live.moment_share.item(), live.shear_share.item()) == pytest.approx((0.680, 0.814), rel=0.015)

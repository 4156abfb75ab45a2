"""Smeared cracks: their laws by hand, and the members that fail by them."""

import math
from pathlib import Path

import numpy as np
import pytest

import soffit
from soffit.cases.fe.runs import IN_SHEAR, trial
from soffit.cases.girder.girder import NO_UNCERTAINTY
from soffit.cases.laboratory.rows import Row
from soffit.cases.laboratory.shear_specimens import specimen
from soffit.fem.concrete import Concrete
from soffit.fem.mesh import grid
from soffit.fem.model import Model
from soffit.fem.structure import Structure

# EN 1992-1-1's tensile strength and modulus, and Model Code 1990's fracture energy.
C48 = Concrete(48.0, 0.3 * 40.0 ** (2 / 3), 35_200.0, 0.03 * 4.8**0.7)
BEAM = {"bw_mm": 300, "d_mm": 300, "h_mm": 340, "shear_span_mm": 1050, "fc_MPa": 36, "As_mm2": 1350, "V_test_kN": 1}


def stresses(size, strains):
    """Of one square element that is taken through these strains (xx, yy, xy)."""
    mesh = grid(np.array([0.0, size]), np.array([0.0, size]), 1.0)
    fixed = np.zeros(mesh.nodes.shape, dtype=bool)
    structure, found = Structure(Model(mesh, C48, fixed, 0.0 * mesh.nodes, 100.0, smears_cracks=True)), []
    for ex, ey, gxy in strains:
        structure.x[structure.numbering.nodes] = mesh.nodes @ [[ex, gxy / 2], [gxy / 2, ey]]
        structure.forces(structure.x)
        structure.commit()
        found.append(structure.quads.stresses[0, 0].copy())
    return np.array(found)


def job(**changes):
    case = soffit.load_case(specimen(Row(1, BEAM | changes, {}), is_wrapped=False).case)
    return trial(case, NO_UNCERTAINTY, IN_SHEAR).jobs[0]


@pytest.mark.parametrize("size", [20.0, 200.0])
def test_a_slanted_crack_spends_its_energy_whatever_the_size_of_the_element(size):
    strains = np.geomspace(1e-6, 1.2 / size, 300)
    pull = stresses(size, np.outer(strains, [0.75, 0.25, math.sqrt(0.75)]))[:, :2].sum(axis=1)  # at 30 degrees
    assert pull.max() == pytest.approx(0.33 * math.sqrt(48), rel=0.02)
    assert size * (0.5 * (pull[1:] + pull[:-1]) @ np.diff(strains)) == pytest.approx(2.5 * 0.1465, rel=0.02)


def test_a_crack_unloads_to_the_origin_and_bears_once_shut():
    opened, half, shut = stresses(100.0, [(1e-3, 0, 0), (5e-4, 0, 0), (-1e-4, 0, 0)])[:, 0]
    assert (half, shut) == pytest.approx((opened / 2, -3.52))


@pytest.mark.parametrize(("across", "strength"), [(0.0, 41.04), (0.01, 16.42)])
def test_cracks_weaken_a_strut(across, strength):
    # 48 (30 / 48)^⅓ = 41.04 MPa, over 0.8 + 170 × 0.01.
    assert stresses(100.0, [(across, 0, 0), (across, -4e-3, 0)])[1, 1] == pytest.approx(-strength, rel=1e-3)


def test_beams_without_stirrups_fail_in_shear_and_large_ones_sooner():
    small, large = (
        job(**{key: scale * BEAM[key] for key in ("d_mm", "h_mm", "shear_span_mm", "As_mm2")}).outcome()
        for scale in (1, 4)
    )
    # The critical shear crack theory (Muttoni and Fernández Ruiz, 2008) gives 112 and 282 kN.
    assert (small.failure_mode, large.failure_mode) == ("shear", "shear")
    assert (small.load_scale, large.load_scale) == pytest.approx((112, 282), rel=0.2)


def test_a_deep_beam_is_a_tied_arch_that_its_web_bars_help():
    deep = {"shear_span_mm": 340, "As_mm2": 1000, "fy_MPa": 500, "load_plate_mm": 120, "support_plate_mm": 80}
    plain, with_bars = (job(**deep, rho_h_percent=ratio).outcome().load_scale for ratio in (0.0, 0.5))
    # The tie's 500 kN on a lever of 277 mm, over the 310 mm from the bearing to the middle of half the plate.
    assert plain == pytest.approx(447, rel=0.12)
    # If all 450 mm² of them yielded, on half the tie's lever, they would add 22 %.
    assert 1.05 < with_bars / plain < 1.22


def test_stirrups_keep_their_gaps():
    model = job(rho_w_percent=0.2, s_mm=250).model
    stirrups = model.stirrups
    x = np.unique(model.mesh.nodes[stirrups.nodes[stirrups.area > 0.0, 0], 0])
    assert np.diff(x) == pytest.approx(250, abs=45) and set(stirrups.area.round(6)) == {0.0, 150.0}


def test_a_short_laminate_comes_off_with_the_cover_and_a_shorter_one_sooner():
    def analysed(distance):
        plate = {"laminate.area_mm2": 480, "laminate.width_mm": 200, "laminate.end_distance_mm": distance}
        plate["analysis.modes"] = ["flexure", "plate_end"]
        return soffit.analyse(soffit.load_case(Path(__file__).parents[2] / "benchmarks" / "beam.toml", plate))

    whole, short, shorter = map(analysed, (20, 150, 300))
    assert whole.load_scale == whole.load_scales["flexure"] < 0.8 * whole.load_scales["plate_end"]
    assert short.failure_mode == shorter.failure_mode == "end_debonding"
    assert shorter.load_scale < 0.85 * short.load_scale < 0.85 * whole.load_scale
    # A cover that cannot split leaves only the bond to fail.
    assert shorter.load_scale == shorter.load_scales["plate_end"] < shorter.load_scales["flexure"]
    assert [any("tears the cover" in note for note in each.warnings) for each in (whole, shorter)] == [False, True]

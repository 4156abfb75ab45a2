"""Smeared cracks: their laws by hand, and the members that fail by them."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import soffit
from soffit.cases.fe.runs import IN_SHEAR, trial
from soffit.cases.girder.girder import NO_UNCERTAINTY
from soffit.cases.laboratory.rows import Row
from soffit.cases.laboratory.shear_specimens import specimen
from soffit.fem.averaging import averaging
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


def energy_spent(count, radius, is_lone):
    """For a unit of its section, by a square of 400 mm that is stretched evenly, or in its middle column alone."""
    lines = np.linspace(0.0, 400.0, count + 1)
    mesh = grid(lines, lines, 1.0)
    fixed = np.zeros(mesh.nodes.shape, dtype=bool)
    model = Model(mesh, C48, fixed, 0.0 * mesh.nodes, 100.0, smears_cracks=True, smearing_radius=radius)
    structure, middle = Structure(model), np.linalg.norm(mesh.centres - 201.0, axis=1).argmin()
    shape = mesh.nodes[:, 0] > 201.0 if is_lone else mesh.nodes[:, 0] / 400.0
    openings, pulls = np.geomspace(1e-5, 6.0, 150), []
    for opening in openings:
        structure.x[structure.numbering.nodes[:, 0]] = opening * shape
        structure.forces(structure.x)
        structure.commit()
        pulls.append(structure.quads.stresses[middle, 0, 0])
    peak = np.argmax(pulls)
    parted = peak + np.argmin(pulls[peak:]) + 1  # beyond that, only the spring that holds a loose piece pulls
    return np.trapezoid(pulls[:parted], openings[:parted])


@pytest.mark.parametrize("count", [16, 32])
def test_the_energy_of_cracking_does_not_depend_on_the_mesh(count):
    # Cracked all over, it has one crack in each band of 5π/16 times the radius.
    assert energy_spent(count, 100.0, is_lone=True) == pytest.approx(2.5 * 0.1465, rel=0.04)
    assert energy_spent(count, 100.0, is_lone=False) == pytest.approx(400 / 98.17 * 2.5 * 0.1465, rel=0.04)


def test_a_square_element_bends_as_beam_theory_says():
    mesh = grid(np.array([-50.0, 50.0]), np.array([-50.0, 50.0]), 1.0)
    fixed, curvature = np.zeros(mesh.nodes.shape, dtype=bool), 1e-7
    structure = Structure(Model(mesh, C48, fixed, 0.0 * mesh.nodes, 100.0, smears_cracks=True))
    structure.x[structure.numbering.nodes[:, 0]] = curvature * mesh.nodes.prod(axis=1)
    assert structure.x @ structure.forces(structure.x) == pytest.approx(35_200 * 100**3 / 12 * curvature**2 * 100)


@given(st.integers(0, 10_000), st.floats(0.01, 3.0))
def test_a_mean_keeps_a_constant_and_ignores_what_lies_beyond_its_radius(seed, radius):
    rng = np.random.default_rng(seed)
    points, sizes = rng.uniform(size=(30, 2)), rng.uniform(0.1, 1.0, 30)
    weights = averaging(points, sizes, radius).toarray()
    assert weights.sum(axis=1) == pytest.approx(1.0) and (weights >= 0.0).all()
    assert ((weights > 0.0) == (np.linalg.norm(points[:, None] - points, axis=2) < radius)).all()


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
    assert small.load_scale == pytest.approx(112, rel=0.2)
    # The large one is deeper than any test, and a fifth below that theory (see docs/validation.md). No effect of
    # size can be stronger than that of linear fracture mechanics, by which the load goes with the root of the depth.
    assert math.sqrt(4) * small.load_scale < large.load_scale < 282


def test_a_deep_beam_is_a_tied_arch_that_its_web_bars_help():
    deep = {"shear_span_mm": 340, "As_mm2": 1000, "fy_MPa": 500, "load_plate_mm": 120, "support_plate_mm": 80}
    plain, with_bars = (job(**deep, rho_h_percent=ratio).outcome().load_scale for ratio in (0.0, 0.5))
    # The tie's 500 kN on a lever of 277 mm, over the 310 mm from the bearing to the middle of half the plate.
    assert plain == pytest.approx(447, rel=0.12)
    # If all 450 mm² of them yielded, on half the tie's lever, they would add 22 %.
    assert 1.05 < with_bars / plain < 1.22


def test_a_web_holds_until_a_stirrup_yields():
    # Stirrups of the same stiffness: those of 2,000 MPa are still elastic when the web has opened by its limit.
    mild, hard = (job(rho_w_percent=0.1, s_mm=100, fyw_MPa=strength).solved() for strength in (400, 2000))
    assert mild.failure_mode == "shear" and mild.peak.stirrups_yield
    assert hard.peak.load_scale > 1.15 * mild.peak.load_scale


def test_stirrups_keep_their_gaps():
    model = job(rho_w_percent=0.2, s_mm=250).model
    stirrups = model.stirrups
    x = np.unique(model.mesh.nodes[stirrups.nodes[stirrups.area > 0.0, 0], 0])
    assert np.diff(x) == pytest.approx(250, abs=45) and set(stirrups.area.round(6)) == {0.0, 150.0}

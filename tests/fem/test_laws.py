import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soffit.fem.bond import bond_stress, crack_reduction, laminate_bond
from soffit.fem.concrete import (
    Concrete,
    bulk_law,
    compression_constants,
    crack_shear,
    crack_shear_law,
    crack_traction,
    crushing_return,
    softening_curve,
)
from soffit.fem.steel import bilinear


@pytest.mark.parametrize(("mean", "peak", "crushing"), [(28, 2.0, 3.5), (48, 2.3, 3.5), (68, 2.6, 3.0), (98, 2.8, 2.8)])
def test_compression_strains_match_table_3_1_of_eurocode_2(mean, peak, crushing):
    found = compression_constants(float(mean), 22_000 * (mean / 10) ** 0.3)
    assert (1e3 * found[0], 1e3 * found[1]) == pytest.approx((peak, crushing), abs=0.05)


@given(st.floats(1.0, 7.0), st.floats(0.03, 0.3), st.floats(4.0, 40.0))
def test_softening_encloses_the_fracture_energy(strength, energy, aggregate):
    curve = softening_curve(strength, energy, aggregate)
    openings = np.concatenate([[0.0], np.geomspace(1e-7, 1.1 * curve[3], 2000)])
    area = np.trapezoid([crack_traction(w, 0.0, curve)[0] for w in openings], openings)
    assert area == pytest.approx(energy, rel=2e-3)


def test_a_crack_unloads_along_its_secant_and_bears_when_closed():
    curve = softening_curve(3.0, 0.1)
    reached = crack_traction(0.02, 0.0, curve)[0]
    assert crack_traction(0.005, 0.02, curve)[0] == pytest.approx(reached / 4)
    assert crack_traction(-0.001, 5.0, curve)[0] < -30.0


def test_shear_transfer_falls_as_a_crack_opens():
    curve = softening_curve(3.0, 0.1)
    stresses = [crack_shear(0.3, *crack_shear_law(width, 35.0, 16.0, curve))[0] for width in (0.05, 0.2, 0.5, 2.0)]
    assert stresses[0] > stresses[1] > stresses[2] > stresses[3] == 0.0


@pytest.mark.parametrize(("ratio", "printed"), [(0.25, (5.196, 0.06755, 0.7354)), (1.0, (3.354, 0.04360, 0.7354))])
def test_laminate_bond_has_the_constants_of_lu_et_al(ratio, printed):
    law = laminate_bond(3.0, ratio)
    assert (law.strength, law.peak_slip, law.decay) == pytest.approx(printed, rel=2e-4)


@given(st.floats(1.0, 10.0), st.floats(0.1, 1.0))
def test_laminate_bond_encloses_its_fracture_energy_even_in_strong_concrete(tensile, ratio):
    law, slips = tuple(laminate_bond(tensile, ratio)), np.linspace(0.0, 6.0, 12_000)
    area = np.trapezoid([bond_stress(s, 0.0, law)[0] for s in slips], slips)
    assert area == pytest.approx(0.308 * (2.25 - ratio) / (1.25 + ratio) * tensile**0.5, rel=0.01)


def test_steel_hardens_and_unloads_elastically():
    stress = bilinear(0.0125, 0.0, 2e5, 500.0, 2000.0)[0]
    assert stress == pytest.approx(520.0)
    assert bilinear(0.0115, 0.0125 - stress / 2e5, 2e5, 500.0, 2000.0) == pytest.approx((320.0, 2e5))


@pytest.mark.parametrize("strain", [(-1.2e-3, 1e-4, 4e-4), (1e-4, -9e-4, -1e-3), (-1.3e-3, -8e-4, 2e-4)])
def test_the_tangent_of_compressed_concrete_is_the_slope_of_its_stress(strain):
    law = bulk_law(Concrete(35.0, 3.0, 32e3, 0.08))
    elastic = 32e3 / 0.96 * np.array([[1, 0.2, 0], [0.2, 1, 0], [0, 0, 0.4]])
    stress, t = crushing_return(*(elastic @ strain), law)
    slopes = [np.subtract(crushing_return(*(elastic @ (strain + 1e-8 * e)), law)[0], stress) / 1e-8 for e in np.eye(3)]
    tangent = [[t[0], t[3], t[4]], [t[3], t[1], t[5]], [t[4], t[5], t[2]]]
    assert np.array(slopes) == pytest.approx(np.array(tangent), abs=0.01 * 32e3)


@given(st.floats(5, 300), st.floats(6, 40), st.floats(0, 1))
def test_a_crack_takes_two_diameters_of_bond_from_a_bar_on_any_mesh(length, diameter, offset):
    left = np.array([crack_reduction(abs(x), length, diameter) for x in (np.arange(-30, 30) + offset) * length])
    assert (left > 0).all() and (left <= 1 + 1e-12).all()
    assert length * (1 - left).sum() == pytest.approx(2 * diameter)  # two triangles, each 2 φ long

"""When a bar breaks must not depend on the length of its trusses."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soffit.fem import readings
from soffit.fem.bond import PERFECT_BOND
from soffit.fem.model import Line
from soffit.fem.steel import Uniaxial


def bar(trusses, diameter):
    points = np.column_stack([np.linspace(0.0, 1000.0, trusses + 1), np.zeros(trusses + 1)])
    return Line(points, 314.0, 63.0, Uniaxial(200e3, 500.0, 0.0, 0.05), PERFECT_BOND, ribbed_diameter=diameter)


@given(st.integers(13, 400), st.floats(0.2, 0.8))
def test_a_stretch_of_4_mm_breaks_a_20_mm_bar_whichever_truss_it_gathers_in(trusses, place):
    strains = np.zeros(trusses)
    strains[int(place * trusses)] = 4.0 / (1000.0 / trusses)  # 5 % of 80 mm
    assert readings._rupture(bar(trusses, 20.0), strains / 0.05) == pytest.approx(1.0)


@given(st.integers(1, 400))
def test_an_even_strain_is_read_as_it_is(trusses):
    assert readings._rupture(bar(trusses, 20.0), np.full(trusses, 0.7)) == pytest.approx(0.7)


def test_a_strand_or_a_laminate_breaks_at_its_worst_point():
    assert readings._rupture(bar(100, 0.0), np.eye(100)[40]) == 1.0

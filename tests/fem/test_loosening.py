"""How far a laminate has come loose, against stretches laid out by hand."""

import math

import numpy as np
import pytest

from soffit.fem.bond import laminate_bond
from soffit.fem.loosening import loosening
from soffit.fem.model import Line
from soffit.fem.steel import Uniaxial

LAW = laminate_bond(3.0, 0.5)
# 1.2 mm thick, with a point every 10 mm over one metre.
LAMINATE = Line(np.linspace([0.0, 0.0], [1000.0, 0.0], 101), 120.0, 100.0, Uniaxial(165e3), LAW, is_laminate=True)
LENGTHS = np.r_[5.0, np.full(99, 10.0), 5.0]
JOINT_STRAIN = math.sqrt(2.0 * LAW.fracture_energy / (165e3 * 1.2))  # at which a long joint fails


def loosened(*stretches, strains=0.0):
    slips = np.zeros(101)
    for first, last in stretches:
        slips[first : last + 1] = 5.0
    return loosening(LAMINATE, strains + np.zeros(100), slips, LENGTHS)


def test_the_longest_stretch_counts_and_not_their_sum():
    found = loosened((3, 9), (20, 39), (80, 95))
    assert (found.length, *found.gaps) == pytest.approx((200.0, 195.0, 605.0))
    assert loosened().length == 0.0 and loosened().gaps == (math.inf, math.inf)


def test_an_end_is_used_by_the_force_within_a_bond_length_of_where_it_still_holds():
    """The bond length is about 130 mm."""
    strains = np.where(np.arange(100) == 30, JOINT_STRAIN, 0.25 * JOINT_STRAIN)
    assert loosened(strains=strains).uses == pytest.approx((0.25, 0.25))
    assert loosened((0, 24), strains=strains).uses == pytest.approx((1.0, 0.25))
    assert loosened((76, 100), strains=strains[::-1]).uses == pytest.approx((0.25, 1.0))
    assert loosened((0, 100), strains=strains).uses == (0.0, 0.0)

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soffit.fem import matrix


def assembled(count, reach, seed, diagonal=1.0):
    """Springs between unknowns at most `reach` apart, with unknown 2 held."""
    rng = np.random.default_rng(seed)
    first = rng.integers(0, count - 1, 3 * count)
    pairs = np.column_stack([first, np.minimum(first + rng.integers(1, reach + 1, len(first)), count - 1)])
    layout = matrix.Layout([pairs, np.arange(count)[:, None]], count, np.array([2]))
    values, dense = layout.empty(), diagonal * np.eye(count)
    values[layout.places[1][:, 0, 0]] += diagonal
    for pair, places, k in zip(pairs, layout.places[0], rng.uniform(0.1, 1e3, len(pairs)), strict=True):
        dense[np.ix_(pair, pair)] += k * np.array([[1, -1], [-1, 1]])
        np.add.at(values, places[[0, 1, 1], [0, 1, 0]], [k, k, -k])
    dense[2], dense[:, 2], dense[2, 2] = 0.0, 0.0, 1.0
    return layout, values, dense


@given(st.integers(4, 90), st.integers(1, 60), st.integers(0, 100), st.booleans())
def test_the_band_and_the_sparse_factor_solve_as_a_dense_matrix_does(count, reach, seed, is_band):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(matrix, "WIDEST_BAND", 1000 * is_band)
        layout, values, dense = assembled(count, reach, seed)
    forces = np.random.default_rng(seed).normal(size=count)
    assert layout.is_band == is_band
    solve = layout.factorise(values)
    found = solve(forces)  # in single precision, so that one correction is due
    assert found + solve(forces - dense @ found) == pytest.approx(np.linalg.solve(dense, forces), abs=1e-9)


def test_an_indefinite_band_is_refused():
    layout, values, _ = assembled(20, 3, 0, diagonal=-500.0)
    with pytest.raises(np.linalg.LinAlgError):
        layout.factorise(values)


def test_a_processor_with_narrow_registers_finds_the_same_solution():
    code = (
        "import numpy, test_matrix; layout, values, _ = test_matrix.assembled(70, 30, 0);"
        "print(*layout.factorise(values)(numpy.ones(70)))"
    )
    environment = os.environ | {"NUMBA_ENABLE_AVX": "0"}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parent, env=environment)
    expected = np.linalg.solve(assembled(70, 30, 0)[2], np.ones(70))
    assert list(map(float, printed.split())) == pytest.approx(expected, rel=1e-4)

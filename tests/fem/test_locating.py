"""Finding the element that holds a point, against the columns and rows of a grid."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soffit.fem.mesh import Mesh, MeshError, grid

SIZES = st.lists(st.sampled_from([2.0, 25.0, 400.0]), min_size=1, max_size=6)


@given(SIZES, SIZES, st.floats(-np.pi, np.pi))
def test_a_point_is_found_in_a_graded_mesh_however_that_is_turned(lengths, heights, angle):
    xs, ys = np.cumsum([0.0, *lengths]), np.cumsum([0.0, *heights])
    turn, level = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]), grid(xs, ys, 1.0)
    mesh = Mesh(level.nodes @ turn, level.quads, level.thickness)
    points = np.random.default_rng(0).uniform(0.0, [xs[-1], ys[-1]], (30, 2))
    hosts, shapes = mesh.locate(points @ turn)
    columns, rows = np.searchsorted(xs, points[:, 0]) - 1, np.searchsorted(ys, points[:, 1]) - 1
    assert (hosts == columns * len(heights) + rows).all()
    assert np.einsum("pn,pnx->px", shapes, level.corners[hosts]) == pytest.approx(points, abs=1e-6)


def test_a_shared_corner_goes_to_the_lowest_number_and_only_a_rounded_point_may_lie_outside():
    mesh = grid(np.array([0.0, 100.0, 200.0]), np.array([0.0, 100.0, 200.0]), 1.0)
    assert mesh.locate(np.array([[100.0, 100.0], [201.0, 50.0], [-1.0, 150.0]]))[0].tolist() == [0, 2, 1]
    with pytest.raises(MeshError, match=r"\[203, 50\] lies outside"):
        mesh.locate(np.array([[50.0, 50.0], [203.0, 50.0]]))

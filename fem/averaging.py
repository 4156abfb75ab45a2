"""Means over a physical length, for measures that would else depend on the size of the elements."""

import math

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from .arrays import Floats

# A crack that opens by w strains the points on it by w / (this × the radius) on average: the integral of the weight
# over its disc, π / 3, divided by that along a diameter, 16 / 15.
BAND_PER_RADIUS = 5.0 * math.pi / 16.0


def averaging(points: Floats, sizes: Floats, radius: float) -> sparse.csr_array:
    """The matrix that takes values at `points` (count, axes) to their means round each point.

    A point counts by its size, a length or an area, times (1 − r² / radius²)² (Bažant and Ožbolt, 1990).
    """
    tree = KDTree(points)
    pairs = tree.sparse_distance_matrix(tree, radius, output_type="ndarray")
    weights = (1.0 - (pairs["v"] / radius) ** 2) ** 2 * sizes[pairs["j"]]
    totals = np.bincount(pairs["i"], weights)
    return sparse.csr_array((weights / totals[pairs["i"]], (pairs["i"], pairs["j"])), (len(points),) * 2)

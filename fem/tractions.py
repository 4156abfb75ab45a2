"""The forces across crack segments, integrated at two Gauss points along each segment.

`jumps` is (segments, 3).
"""

import numpy as np

from .arrays import Flags, Floats, Ints
from .compiled import compiled
from .concrete import crack_shear, crack_shear_law, crack_traction

# Columns of `laws`. ARM is a Gauss point's opening for a unit rotation jump. The largest openings
# so far and the shear law are those of the last accepted step.
# The concrete's compressive strength, aggregate size and softening curve come last.
AREA, ARM, WIDEST_FIRST, WIDEST_SECOND, COHESION, INTERLOCK, PLAY, SHEAR_LIMIT, STRENGTH, AGGREGATE, CURVE = range(11)

# The least slope in the matrix, as a share of the strength over the opening at which none is left. A free crack must
# not make the matrix singular. A node that cracks have cut loose needs more, or each iteration would fling it far away.
_LEAST_SLOPE, _BESIDE_A_LOOSE_NODE = 1e-5, 0.1

_Triple = tuple[float, float, float]


@compiled
def _curve(laws: Floats, s: int) -> tuple[float, ...]:
    return laws[s, CURVE], laws[s, CURVE + 1], laws[s, CURVE + 2], laws[s, CURVE + 3]


@compiled
def _respond(w: _Triple, laws: Floats, s: int) -> tuple[_Triple, _Triple]:
    """Forces on the three jumps; slopes of the two points' normal forces and of the shear force."""
    area, arm, curve = laws[s, AREA], laws[s, ARM], _curve(laws, s)
    first, first_slope = crack_traction(w[0] - arm * w[2], laws[s, WIDEST_FIRST], curve)
    second, second_slope = crack_traction(w[0] + arm * w[2], laws[s, WIDEST_SECOND], curve)
    shear, shear_slope = crack_shear(w[1], laws[s, COHESION], laws[s, INTERLOCK], laws[s, PLAY], laws[s, SHEAR_LIMIT])
    half = 0.5 * area
    return (
        (half * (first + second), area * shear, half * arm * (second - first)),
        (half * first_slope, half * second_slope, area * shear_slope),
    )


@compiled
def _matrix(slopes: _Triple, laws: Floats, s: int, least: float) -> tuple[float, float, float, float]:
    """Entries 00, 11, 22 and 02 of the stiffness, with no slope below `least`."""
    arm, first, second = laws[s, ARM], max(slopes[0], least), max(slopes[1], least)
    return (
        first + second,
        max(slopes[2], least),
        arm * arm * (first + second) + (arm == 0.0),
        arm * (second - first),
    )


@compiled
def add_forces(jumps: Floats, laws: Floats, forces: Floats) -> None:
    for s in range(len(jumps)):
        force, _ = _respond((jumps[s, 0], jumps[s, 1], jumps[s, 2]), laws, s)
        for k in range(3):
            forces[s, k] += force[k]


@compiled
def stiffness(jumps: Floats, laws: Floats, elements: Ints, quads: Ints, is_loose: Flags) -> Floats:
    matrices = np.zeros((len(jumps), 3, 3))
    for s in range(len(jumps)):
        _, slopes = _respond((jumps[s, 0], jumps[s, 1], jumps[s, 2]), laws, s)
        share = _LEAST_SLOPE
        for node in quads[elements[s]]:
            if is_loose[node]:
                share = _BESIDE_A_LOOSE_NODE
        least = share * laws[s, AREA] * laws[s, CURVE] / laws[s, CURVE + 3]
        matrices[s, 0, 0], matrices[s, 1, 1], matrices[s, 2, 2], off = _matrix(slopes, laws, s, least)
        matrices[s, 0, 2], matrices[s, 2, 0] = off, off
    return matrices


@compiled
def relax(jumps: Floats, laws: Floats, unbalanced: Floats, around: Floats) -> None:
    """Moves the jumps until the tractions and the stiffness `around` (segments, 3, 3) have taken up `unbalanced`.

    Newton's method with a line search, one segment at a time. This keeps the sharp corners of
    the law, contact above all, out of the global iteration.
    """
    for s in range(len(jumps)):
        w = (jumps[s, 0], jumps[s, 1], jumps[s, 2])
        r = (unbalanced[s, 0], unbalanced[s, 1], unbalanced[s, 2])
        a00, a11, a22 = around[s, 0, 0], around[s, 1, 1], around[s, 2, 2]
        a01, a02, a12 = around[s, 0, 1], around[s, 0, 2], around[s, 1, 2]
        force, slopes = _respond(w, laws, s)
        tolerance = 1e-6 * laws[s, AREA] * laws[s, CURVE]
        for _ in range(30):
            if abs(r[0]) + abs(r[1]) + abs(r[2]) <= tolerance:
                break
            t00, t11, t22, t02 = _matrix(slopes, laws, s, -np.inf)
            d, definite = solve_symmetric(a00 + t00, a11 + t11, a22 + t22, a01, a02 + t02, a12, r)
            if not definite:
                t00, t11, t22, t02 = _matrix(slopes, laws, s, tolerance)
                d, _ = solve_symmetric(a00 + t00, a11 + t11, a22 + t22, a01, a02 + t02, a12, r)
            pushed = (
                a00 * d[0] + a01 * d[1] + a02 * d[2],
                a01 * d[0] + a11 * d[1] + a12 * d[2],
                a02 * d[0] + a12 * d[1] + a22 * d[2],
            )
            descent = d[0] * r[0] + d[1] * r[1] + d[2] * r[2]
            low, high, t = 0.0, 1.0, 1.0
            moved, new, left = w, force, r
            for _ in range(25):
                moved = (w[0] + t * d[0], w[1] + t * d[1], w[2] + t * d[2])
                new, slopes = _respond(moved, laws, s)
                left = (
                    r[0] - t * pushed[0] - new[0] + force[0],
                    r[1] - t * pushed[1] - new[1] + force[1],
                    r[2] - t * pushed[2] - new[2] + force[2],
                )
                rest = d[0] * left[0] + d[1] * left[1] + d[2] * left[2]
                if rest < -0.5 * descent:
                    high = t
                elif rest > 0.5 * descent and t < 1.0:
                    low = t
                else:
                    break
                t = 0.5 * (low + high)
            w, force, r = moved, new, left
        jumps[s, 0], jumps[s, 1], jumps[s, 2] = w


@compiled
def solve_symmetric(
    a00: float, a11: float, a22: float, a01: float, a02: float, a12: float, b: _Triple
) -> tuple[_Triple, bool]:
    """Solves a symmetric 3 × 3 system, and tells whether it is positive definite."""
    l1, l2 = a01 / a00, a02 / a00
    p1, q = a11 - l1 * a01, a12 - l1 * a02
    p2 = a22 - l2 * a02 - q * q / p1
    y1 = b[1] - l1 * b[0]
    x2 = (b[2] - l2 * b[0] - q / p1 * y1) / p2
    x1 = (y1 - q * x2) / p1
    return (b[0] / a00 - l1 * x1 - l2 * x2, x1, x2), a00 > 0.0 and p1 > 0.0 and p2 > 0.0


@compiled
def commit(jumps: Floats, laws: Floats) -> None:
    for s in range(len(jumps)):
        turn = laws[s, ARM] * jumps[s, 2]
        laws[s, WIDEST_FIRST] = max(laws[s, WIDEST_FIRST], jumps[s, 0] - turn)
        laws[s, WIDEST_SECOND] = max(laws[s, WIDEST_SECOND], jumps[s, 0] + turn)
        for k, constant in enumerate(
            crack_shear_law(jumps[s, 0], laws[s, STRENGTH], laws[s, AGGREGATE], _curve(laws, s))
        ):
            laws[s, COHESION + k] = constant

"""Where the concrete is stressed enough to crack, and in which direction. `stresses` is (elements, points, 3)."""

import math

import numpy as np

from .arrays import Flags, Floats, Ints
from .compiled import compiled


@compiled
def _principal(sx: float, sy: float, txy: float) -> float:
    return 0.5 * (sx + sy) + math.sqrt(0.25 * (sx - sy) ** 2 + txy * txy)


@compiled
def _at_edge(stresses: Floats, element: int, edge: int) -> tuple[float, float, float]:
    first, second = stresses[element, edge], stresses[element, (edge + 1) % 4]
    return 0.5 * (first[0] + second[0]), 0.5 * (first[1] + second[1]), 0.5 * (first[2] + second[2])


@compiled
def start_ratios(stresses: Floats, strengths: Floats, free_edges: Ints, in_bending_from: Floats) -> Floats:
    """Stress over strength for a new crack: at each free edge, then inside each element.

    Where an element's strength has reached its `in_bending_from`, only the tension along x counts.
    """
    ratios = np.empty(len(strengths))
    for k in range(len(free_edges)):
        sx, sy, txy = _at_edge(stresses, free_edges[k, 0], free_edges[k, 1])
        ratios[k] = _principal(sx, sy, txy) / strengths[k]
    for e in range(len(stresses)):
        sx, sy, txy = 0.0, 0.0, 0.0
        for g in range(4):
            sx, sy, txy = sx + stresses[e, g, 0], sy + stresses[e, g, 1], txy + stresses[e, g, 2]
        strength = strengths[len(free_edges) + e]
        tension = sx if strength >= in_bending_from[e] else _principal(sx, sy, txy)
        ratios[len(free_edges) + e] = 0.25 * tension / strength
    return ratios


@compiled
def tip_ratios(stresses: Floats, strengths: Floats, tips: Ints) -> Floats:
    """The largest tension just ahead of each tip (element, edge), over the strength."""
    ratios = np.empty(len(tips))
    for k in range(len(tips)):
        sx, sy, txy = _at_edge(stresses, tips[k, 0], tips[k, 1])
        ratios[k] = _principal(sx, sy, txy) / strengths[tips[k, 0]]
    return ratios


@compiled
def stress_across(stresses: Floats, element: int, edge: int, heading: float) -> float:
    sx, sy, txy = _at_edge(stresses, element, edge)
    dx, dy = math.cos(heading), math.sin(heading)
    return sx * dy * dy + sy * dx * dx - 2.0 * txy * dx * dy


@compiled
def crack_angle(stresses: Floats, volumes: Floats, points: Floats, near: Ints, at: Floats, radius: float) -> float:
    """Normal to the principal direction of the tension averaged round a point, over the elements `near` it."""
    along, skew = 0.0, 0.0
    for e in near:
        for g in range(4):
            sx, sy, txy = stresses[e, g, 0], stresses[e, g, 1], stresses[e, g, 2]
            tension = _principal(sx, sy, txy)
            distance = ((points[e, g, 0] - at[0]) ** 2 + (points[e, g, 1] - at[1]) ** 2) / radius**2
            if tension > 0.0 and distance < 4.0:
                # Each point's direction counts by its tension, so that compression near by does not steer.
                weight = volumes[e, g] * math.exp(-distance) * tension / (tension - 0.5 * (sx + sy) + 1e-9)
                along, skew = along + weight * (sx - sy), skew + weight * 2.0 * txy
    return 0.5 * math.atan2(skew, along) + 0.5 * math.pi


@compiled
def _distance(x: float, y: float, start: Floats, end: Floats) -> float:
    x, y, dx, dy = x - start[0], y - start[1], end[0] - start[0], end[1] - start[1]
    share = min(max((x * dx + y * dy) / (dx * dx + dy * dy), 0.0), 1.0)
    return math.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2)


@compiled
def shield(
    element: int,
    start: Floats,
    end: Floats,
    spacing: float,
    near: Ints,
    centres: Floats,
    edge_numbers: Ints,
    mouths: Floats,
    open_mouths: Flags,
    strengths: Floats,
    shielded_strengths: Floats,
) -> None:
    """Forbids new cracks in an element that has just been cut, and at the free edges within `spacing` of the cut.
    Inside the other elements that near, they start only at the `shielded_strengths`.
    """
    strengths[len(mouths) + element] = np.inf
    for e in near:
        if _distance(centres[e, 0], centres[e, 1], start, end) < spacing:
            strengths[len(mouths) + e] = max(strengths[len(mouths) + e], shielded_strengths[e])
        for edge in edge_numbers[e]:
            if edge >= 0:
                for k in range(mouths.shape[1]):
                    if e == element or _distance(mouths[edge, k, 0], mouths[edge, k, 1], start, end) < spacing:
                        open_mouths[edge, k] = False
                if not open_mouths[edge].any():
                    strengths[edge] = np.inf

"""Where the concrete is stressed enough to crack, and in which direction. `stresses` is (elements, points, 3)."""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Floats, Ints
from .compiled import compiled, compiled_exactly

# Under the compression zone the tension round a tip can pull along the crack instead of across it. A real crack
# forks there, to both sides. One that cannot fork goes straight on, or the mesh would choose the side and the peak.
_FORKS_FROM = math.radians(60.0)  # between its heading and the one that the tension asks for


class Surroundings(NamedTuple):
    """What it takes to look round a crack. The first five are by element."""

    centres: Floats
    points: Floats  # Gauss points
    volumes: Floats  # of each point
    radii: Floats  # over which the tension is averaged
    reaches: Floats  # beyond which no other element matters to a crack in this one
    along: Ints  # the elements, sorted by x
    xs: Floats  # of their centres, in that order


@compiled
def _neighbours(around: Surroundings, element: int) -> Ints:
    centres, reach = around.centres, around.reaches[element]
    x, y = centres[element, 0], centres[element, 1]
    first, last = np.searchsorted(around.xs, x - reach), np.searchsorted(around.xs, x + reach)
    found, count = np.empty(last - first, np.int64), 0
    for other in around.along[first:last]:
        if (centres[other, 0] - x) ** 2 + (centres[other, 1] - y) ** 2 <= reach**2:
            found[count], count = other, count + 1
    return found[:count]


@compiled_exactly
def between_lines(angle: float) -> float:
    """The angle between two lines, from −π/2 to π/2."""
    return (angle + 0.5 * math.pi) % math.pi - 0.5 * math.pi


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


@compiled_exactly
def at_tips(
    stresses: Floats, strengths: Floats, around: Surroundings, kinks: Floats, ahead: Ints, tips: Floats
) -> tuple[Floats, Floats]:
    """For each tip (x, y, heading) with this (element, edge) `ahead`: the heading in which it would grow, and the
    tension across that over the strength. A crack turns by no more than the element's entry in `kinks`.
    """
    headings, ratios = tips[:, 2].copy(), np.zeros(len(tips))
    for k in range(len(tips)):
        element, edge = ahead[k, 0], ahead[k, 1]
        if _principal(*_at_edge(stresses, element, edge)) < strengths[element]:
            continue
        turn = between_lines(crack_angle(stresses, around, element, tips[k, :2]) - headings[k])
        if abs(turn) < _FORKS_FROM:
            headings[k] += min(max(turn, -kinks[element]), kinks[element])
        ratios[k] = _stress_across(stresses, element, edge, headings[k]) / strengths[element]
    return headings, ratios


@compiled
def _stress_across(stresses: Floats, element: int, edge: int, heading: float) -> float:
    sx, sy, txy = _at_edge(stresses, element, edge)
    dx, dy = math.cos(heading), math.sin(heading)
    return sx * dy * dy + sy * dx * dx - 2.0 * txy * dx * dy


@compiled
def crack_angle(stresses: Floats, around: Surroundings, element: int, at: Floats) -> float:
    """Normal to the principal direction of the tension averaged round a point of an element."""
    along, skew, points, volumes, radius = 0.0, 0.0, around.points, around.volumes, around.radii[element]
    for e in _neighbours(around, element):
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
    around: Surroundings,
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
    for e in _neighbours(around, element):
        if _distance(around.centres[e, 0], around.centres[e, 1], start, end) < spacing:
            strengths[len(mouths) + e] = max(strengths[len(mouths) + e], shielded_strengths[e])
        for edge in edge_numbers[e]:
            if edge >= 0:
                for k in range(mouths.shape[1]):
                    if e == element or _distance(mouths[edge, k, 0], mouths[edge, k, 1], start, end) < spacing:
                        open_mouths[edge, k] = False
                if not open_mouths[edge].any():
                    strengths[edge] = np.inf

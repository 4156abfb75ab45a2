"""Arithmetic on long vectors, for compiled code and with no array between."""

from .arrays import Floats, Singles
from .compiled import compiled, compiled_sum


@compiled_sum
def dot(first: Floats | Singles, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@compiled
def add(total: Floats, factor: float, vector: Floats | Singles) -> None:
    """In place, to as many entries as the vector has."""
    for i in range(len(vector)):
        total[i] += factor * vector[i]

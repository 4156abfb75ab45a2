"""Places at which cracks must start, and nowhere else near by."""

from dataclasses import dataclass

import numpy as np

from .arrays import Flags, Floats

_CLEAR_OF_NODES = 0.1  # share of an edge


@dataclass(frozen=True, eq=False)
class CrackSites:
    """Along a length of a level face, and within `reach` of it, a crack starts only at `x` on that face."""

    x: Floats
    face: float  # its height
    length: tuple[float, float]
    reach: float

    def governs(self, points: Floats) -> Flags:
        x, y = points.T
        return np.asarray((x > self.length[0]) & (x < self.length[1]) & (np.abs(y - self.face) < self.reach))

    def mouths(self, first: Floats, second: Floats) -> dict[int, Floats]:
        """For those of the free edges between these points that hold a site: the point on it."""
        edges = np.flatnonzero(np.abs(first[:, 1] - self.face) + np.abs(second[:, 1] - self.face) < 1e-6)
        shares = (self.x - first[edges, :1]) / (second - first)[edges, :1]
        holders, sites = np.nonzero((shares >= 0.0) & (shares < 1.0))
        edges, shares = edges[holders], shares[holders, sites, None].clip(_CLEAR_OF_NODES, 1.0 - _CLEAR_OF_NODES)
        return dict(zip(edges.tolist(), first[edges] + shares * (second - first)[edges], strict=True))

"""Where a girder's cracks are made to start: under a laminate that can slip, and at a local loss of steel. In mm."""

from collections.abc import Iterator

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.girder.loads import Placement
from soffit.fem.arrays import Floats
from soffit.fem.sites import CrackSites

from .girder_lines import damaged_length
from .meshing import Debonding, Meshing, Stretch

_REACH = 0.25  # of the depth, from the face: no other crack starts there


def crack_sites(girder: Girder, live: Placement, xs: Floats, sizes: Meshing) -> tuple[CrackSites, ...]:
    found = list(_under_laminates(girder, xs, sizes))
    for sites in _at_losses(girder, live, sizes):
        others = np.concatenate([[np.inf], *(each.x for each in found if each.face == sites.face)])
        if np.abs(others - sites.x).min() > 0.125 * girder.concrete.depth.item():
            found.append(sites)
    return tuple(found)


def _under_laminates(girder: Girder, xs: Floats, sizes: Meshing) -> Iterator[CrackSites]:
    depth = girder.concrete.depth.item()
    for zone in sizes.zones:
        for strip in (each for each in girder.strips if each.sign == zone.sign and each.table.bond == "slip"):
            for length in zip(strip.starts[0].tolist(), strip.ends[0].tolist(), strict=True):
                face = 0.0 if zone.sign > 0 else depth
                yield CrackSites(_at_even_gaps(sizes, zone, xs, length), face, length, _REACH * depth)


def _at_even_gaps(sizes: Meshing, zone: Debonding, xs: Floats, length: Stretch) -> Floats:
    """From the crest. Left to start where they like, cracks would fall differently in each run and on each mesh, and
    the laminate would come off at whichever gap was widest. In remote parts they leave every second element whole.
    """
    middles, widths, sites = 0.5 * (xs[1:] + xs[:-1]), np.diff(xs), list[float]()
    gaps = np.maximum(sizes.gap, 2.0 * widths * sizes.has_fewer_cracks(middles))
    for direction in (1.0, -1.0):
        x = zone.crest
        while xs[0] < x < xs[-1]:
            column = int(np.searchsorted(xs, x)) - 1
            sites.append(float(middles[column]) if widths[column] < 1.05 * sizes.fine <= 0.55 * sizes.gap else x)
            x = sites[-1] + direction * gaps[column]
    found = np.unique(sites)
    return found[(found > length[0]) & (found < length[1])]


def _at_losses(girder: Girder, live: Placement, sizes: Meshing) -> Iterator[CrackSites]:
    """One where the loss is bent most. Cracks keep apart, and might otherwise pass on either side of it."""
    depth = girder.concrete.depth.item()
    for layer in (each for each in girder.layers if each.damage.extent.size):
        first, last = damaged_length(girder, layer.damage.extent[0]).clip(*girder.statics.ends[0])
        clear = min(0.25 * depth, 0.5 * (last - first))  # a crack leans, and must still cross the loss
        x = np.linspace(first + clear, last - clear, 21)[None]
        moments = (girder.permanent(x) + live.moments(girder.statics, x))[0]
        at = int(np.abs(moments).argmax())
        site, around = x[0, at], (x[0, at] - sizes.crack_spacing, x[0, at] + sizes.crack_spacing)
        yield CrackSites(np.array([site]), 0.0 if moments[at] > 0.0 else depth, around, _REACH * depth)

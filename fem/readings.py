"""What is measured at each point of the load path, and the fields kept for pictures."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints
from .bond import CONE_LENGTH
from .compiled import compiled_exactly
from .loosening import loosening
from .model import Line, Model
from .stepping import State

# The mean strain across the depth at which a web's cracks no longer interlock. Calibrated on shear tests.
WEB_STRAIN = 0.002
BAR_GAUGE = 2.0 * CONE_LENGTH  # diameters: the length that loses bond round a crack
SPLIT = 0.2  # mm across a cover: about the knee of a smeared crack, which then holds 15 % of its strength


@dataclass(frozen=True)
class Reading:
    """Ratios reach 1 when the thing happens."""

    load_scale: float
    displacement: float
    cracking: float  # as the step found it, before any new crack
    yielding: float
    crushing: float
    rupture: tuple[float, ...]  # by line
    laminate_strain: float  # the largest
    added_strains: tuple[float, ...]  # by laminate: the largest beyond its prestrain
    debonded_length: float  # the longest unbroken stretch, mm
    # At each free end of a laminate: the force near it over what a bonded joint can carry; and whether the laminate's
    # longest debonded stretch reaches it.
    end_use: tuple[float, ...]
    loose_ends: tuple[bool, ...]
    stirrups_yield: bool
    sliding: float  # the largest along any crack, mm
    probes: tuple[float, ...]
    web_opening: float
    cover_opening: float
    crushed: bool  # whether any concrete with smeared cracks is past its peak in compression


@dataclass(frozen=True, eq=False)
class Fields:
    displacements: Floats  # (nodes, 2)
    stresses: Floats  # (elements, 3): xx, yy and xy
    crack_ends: Floats  # (segments, 2, 2)
    crack_widths: Floats
    crack_numbers: Ints
    line_strains: tuple[Floats, ...]  # by line, between its points
    line_slips: tuple[Floats, ...]  # by line, at its points


def read(state: State) -> Reading:
    """Call straight after the step: the strains are in buffers that the next step overwrites."""
    structure = state.structure
    model, trusses, bonds = structure.model, structure.trusses, structure.interfaces
    strains, displacements = np.where(trusses.volumes > 0.0, trusses.strains, 0.0), structure.displacements
    yielding = strains * trusses.laws[:, 0] / trusses.laws[:, 1]
    in_line = trusses.group < len(model.lines)
    breaking = strains / trusses.laws[:, 3]

    # The gauges on concrete that was cast later count from then.
    moved = displacements
    if structure.at_casting is not None:
        moved = displacements - structure.at_casting * model.unborn_nodes[:, None]
    shortening = -_stretch(model.mesh.nodes, moved, model.gauges)

    debonded_length, laminate_strain, added, end_use, loose_ends = 0.0, 0.0, [], [], []
    for index, line in enumerate(model.lines):
        if not line.is_laminate:
            continue
        own, pulls = bonds.of_line[index], strains[trusses.of_line[index]]
        loose = loosening(line, pulls, bonds.largest[own], bonds.lengths[own])
        laminate_strain, debonded_length = max(laminate_strain, float(pulls.max())), max(debonded_length, loose.length)
        added.append(float((pulls - line.prestrain).max()))
        for end, gap, use in zip((own.start, own.stop - 1), loose.gaps, loose.uses, strict=True):
            if not bonds.anchor_areas[end]:
                end_use.append(use)
                loose_ends.append(gap < model.crack_spacing)
    return Reading(
        state.load_scale,
        state.displacement,
        state.start_ratio,
        float(yielding[in_line].max(initial=0.0)),
        float((shortening / model.crushing_strains).max(initial=0.0)),
        tuple(_rupture(line, breaking[own]) for line, own in zip(model.lines, trusses.of_line, strict=False)),
        laminate_strain,
        tuple(added),
        debonded_length,
        tuple(end_use),
        tuple(loose_ends),
        bool((yielding[~in_line] > 1.0).any()),
        float(np.abs(structure.jumps[:, 1]).max(initial=0.0)),
        tuple(float((weights * displacements).sum()) for weights in model.probes),
        _web_opening(model, displacements, yielding[~in_line]),
        float(_parting(displacements, model.cover_gauges).max(initial=0.0)) / SPLIT,
        structure.quads.smeared.has_crushed,
    )


def _rupture(line: Line, shares: Floats) -> float:
    """The largest share of the ultimate strain. A ribbed bar's is the mean over a gauge, as in a tensile test.

    Steel that hardly hardens gathers its plastic strain in one truss, whose length would else decide when it breaks.
    """
    if not line.ribbed_diameter:
        return float(shares.max())
    along, gauge = line.along, BAR_GAUGE * line.ribbed_diameter
    summed = np.concatenate([[0.0], (shares * (along[1:] - along[:-1])).cumsum()])
    starts = np.concatenate([along, along - gauge])  # the mean is largest where the gauge starts or ends at a point
    return float((np.interp(starts + gauge, along, summed) - np.interp(starts, along, summed)).max()) / gauge


def _web_opening(model: Model, displacements: Floats, stirrups_yielding: Floats) -> float:
    """The web's largest opening, as a mean along the length that a diagonal crack spans, over that at which it fails.

    A web with stirrups also holds until one of them yields.
    """
    if not len(model.web_gauges):
        return 0.0
    nodes, openings = model.mesh.nodes, model.along_the_web @ _parting(displacements, model.web_gauges)
    share = float(openings.max() / (WEB_STRAIN * np.ptp(nodes[:, 1])))
    if (steel := model.stirrups) is None:
        return share
    is_stirrup = (_parting(nodes, steel.nodes) > 0.0) & (steel.area > 0.0)  # and not a horizontal bar
    return min(share, float(stirrups_yielding[is_stirrup].max())) if is_stirrup.any() else share


def _parting(displacements: Floats, pairs: Ints) -> Floats:
    """How far the upper node of each pair has risen above the lower."""
    return np.asarray(displacements[pairs[:, 1], 1] - displacements[pairs[:, 0], 1])


@compiled_exactly
def _stretch(nodes: Floats, moved: Floats, pairs: Ints) -> Floats:
    """The mean strain between each pair of nodes."""
    strains = np.empty(len(pairs))
    for k, (first, second) in enumerate(pairs):
        dx, dy = nodes[second, 0] - nodes[first, 0], nodes[second, 1] - nodes[first, 1]
        du, dv = moved[second, 0] - moved[first, 0], moved[second, 1] - moved[first, 1]
        strains[k] = (dx * du + dy * dv) / (dx * dx + dy * dy)
    return strains


def fields(state: State) -> Fields:
    structure = state.structure
    structure.forces(structure.x)
    segments, trusses, bonds = structure.segments, structure.trusses, structure.interfaces
    lines = range(len(structure.model.lines))
    return Fields(
        structure.displacements,
        structure.quads.stresses.mean(axis=1),
        segments.ends[: segments.count].copy(),
        structure.jumps[:, 0].copy(),
        segments.crack[: segments.count].copy(),
        tuple(trusses.strains[trusses.of_line[index]].copy() for index in lines),
        tuple((bonds.slips - bonds.bond_origins)[bonds.of_line[index]] for index in lines),
    )

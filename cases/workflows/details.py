"""Warns of details that count for less than they seem to, or that may not be what was meant."""

from collections.abc import Iterator

import numpy as np

from soffit.cases.girder.girder import mean_girder
from soffit.cases.inputs import geometry
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.tables import mean_of
from soffit.section import development
from soffit.section.shear.web import crossing_share


def detail_warnings(case: Case) -> Iterator[str]:
    yield from _web(case)
    yield from _cut_steel(case)
    ageing = case.ageing
    if ageing and mean_of(ageing.corrosion_current_uA_per_cm2) and not (ageing.year or ageing.until_year):
        yield "The corrosion current has had no time to act: give ageing.year or ageing.until_year."


def _web(case: Case) -> Iterator[str]:
    girder = mean_girder(case)
    cut = girder.section_at(girder.stations)
    if case.stirrups is not None:
        spacing, shares = np.broadcast_arrays(
            cut.stirrups.spacing, crossing_share(cut.bare.facing(girder.signs[0]), cut.stirrups.spacing)
        )
        if shares.min() < 0.98:
            widest = spacing.flat[shares.argmin()]
            yield f"Stirrups {widest:.0f} mm apart count less, or not at all: a crack can pass between them."
    if (wrap := cut.wrap) is None:
        return
    if np.min(wrap.share) < 0.98:
        yield f"Wrap strips {wrap.spacing:.0f} mm apart count less, or not at all: a crack can pass between them."
    if wrap.scheme != "sides" and geometry.face_width(case, "soffit") > 1.5 * cut.bare.web_width.max():
        yield (
            "The wrap turns an inside corner above the bottom flange, where it pulls off unless it is anchored. "
            "It is taken to be: no test behind its formula has such a corner."
        )


def _cut_steel(case: Case) -> Iterator[str]:
    """Steel that is cut draws in, but a plain loss acts only where it is given."""
    for layer in mean_girder(case).layers:
        own, extent = layer.detailing, layer.damage.extent
        if not (extent.size and own.table.corrosion is None and layer.damage.loss.any()):
            continue
        if own.is_strand and np.ptp(extent) < 2.0 * (length := development.transfer_length(layer.diameter).item()):
            yield (
                f"The strands that {own.key} has lost count in full on each side of the loss. A cut strand needs "
                f"{length / 1e3:.2g} m to take up its prestress again: add that to each end of loss_between_m."
            )
        elif not own.is_strand and layer.damage.loss.max() > 0.5 and np.ptp(extent) < 80.0 * layer.diameter.item():
            yield (
                f"The section model counts the bars of {own.key} in full on each side of their loss. A cut bar needs "
                "its anchorage length, about 40 diameters, to work again: add that to each end of loss_between_m."
            )

"""Warns of details that count for less than they seem to, or that may not be what was meant."""

from collections.abc import Iterator

import numpy as np

from soffit.cases.girder.damage import Damage
from soffit.cases.girder.girder import mean_girder
from soffit.cases.inputs import geometry
from soffit.cases.inputs.quantities import random_quantities
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.tables import mean_of
from soffit.section import development
from soffit.section.shear.web import crossing_share

_MUCH_LOST = 1.0 / 3.0  # of a layer's force


def detail_warnings(case: Case) -> Iterator[str]:
    yield from _web(case)
    yield from _cut_steel(case)
    yield from _repairs(case)
    ageing = case.ageing
    if ageing and mean_of(ageing.corrosion_current_uA_per_cm2) and not (ageing.year or ageing.until_year):
        yield "The corrosion current has had no time to act: give ageing.year or ageing.until_year."


def _repairs(case: Case) -> Iterator[str]:
    can_slip = any(table.bond == "slip" for table in case.laminates.values())
    if can_slip and any(_local_force_lost(layer.damage) > _MUCH_LOST for layer in mean_girder(case).layers):
        yield (
            "Where much of the steel is lost over a short length, one wide crack can peel a laminate off at half "
            "the strain that the formulas allow. Only the FE model sees that."
        )
    if ends := [key for key in random_quantities(case) if "laminate" in key and ".between_m" in key]:
        yield (
            f"The capacity can jump as {' or '.join(ends)} passes a loss of steel or a wall. FORM cannot see a "
            "jump, and sampling may miss it: also assess the girder with that end fixed at its worst."
        )


def _local_force_lost(damage: Damage) -> float:
    """As a share, at the deepest pit."""
    if not damage.extent.size:
        return 0.0
    area, strength = damage.shares_left(damage.extent.mean(axis=1, keepdims=True))
    return float(1.0 - (area * strength).item())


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

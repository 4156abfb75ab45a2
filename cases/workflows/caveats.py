"""What a result rests on: the warnings and assumptions that follow from the case itself."""

from collections.abc import Iterator

import numpy as np

from soffit.cases.fe.meshing import meshing
from soffit.cases.girder.cross_section import concrete_properties
from soffit.cases.girder.damage import corroding
from soffit.cases.girder.girder import Girder, mean_girder
from soffit.cases.girder.reinforcement import detailing, stirrup_diameter
from soffit.cases.girder.shares import girder_shares, lane_shares
from soffit.cases.girder.strengthening import stacks
from soffit.cases.inputs.load_schema import BY_AXLES
from soffit.cases.inputs.quantities import converted_loads
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.sources import material_sources
from soffit.cases.inputs.uncertainties import resistance_uncertainties
from soffit.cases.modes import catalogue
from soffit.cases.modes.flexure import FLEXURE, share_of_yield_at_bonding
from soffit.cases.modes.load_positions import LoadPositions, at_cracked_ends
from soffit.cases.modes.plate_end import PLATE_END
from soffit.cases.modes.resistance import Failure
from soffit.section.debonding import DEBONDING_MODELS

from . import tested_ranges
from .details import detail_warnings
from .piers import pier_warnings


def warnings(case: Case, uses_fe: bool) -> list[str]:
    found = [*case._notes, *dict.fromkeys(_laminate_warnings(case)), *load_warnings(case), *detail_warnings(case)]
    found += [*yields_before_bonding(mean_girder(case), "At mean values"), *pier_warnings(case, uses_fe)]
    if skipped := [mode.name.replace("_", " ") for mode in catalogue.left_out(case)]:
        found.append(f"Not checked, as analysis.modes asks: {', '.join(skipped)}.")
    if uses_fe:
        found.append(
            "The FE model is validated on reinforced laboratory beams only: on no prestressed, continuous or "
            "full-sized girder."
        )
        sizes = meshing(case)
        depth = mean_girder(case).concrete.depth.item()
        if sizes.length > min(1.2 * sizes.crack_spacing, depth / 5.0) or sizes.refinement < 1.0:
            found.append(f"A {sizes.length:.0f} mm mesh is coarse for this girder: repeat with half the size.")
    elif stops_short(case):
        found.append(
            "A laminate ends in concrete that cracks. The formula for the cover knows only the shear there, and can "
            "overrate it several times: use the FE model, or lengthen or anchor the laminate."
        )
    return found


def yields_before_bonding(girder: Girder, where: str) -> list[str]:
    if not girder.strips or share_of_yield_at_bonding(girder, under_laminates=True) < 1.0:
        return []
    return [
        f"{where} the permanent load yields the steel before the laminate is bonded. No test covers that, and the "
        "result is not that of the time before bonding: assess the bare girder too, and unload it before the repair."
    ]


def stops_short(case: Case) -> bool:
    """Whether a free end that is checked lies in concrete that cracks before the girder fails in flexure."""
    if PLATE_END not in catalogue.checked(case):
        return False
    girder = mean_girder(case)
    return bool(at_cracked_ends(girder, FLEXURE.resistance(girder, None)).positions)


def load_warnings(case: Case) -> Iterator[str]:
    load = case.live_load
    if load.model.startswith("RSA"):
        yield "The RSA loads are unconfirmed: they have not been checked against the code's text."
    if load.model in BY_AXLES and load.deck is not None and (outside := girder_shares(case).outside):
        yield f"AASHTO's girder shares are used beyond their range: {'; '.join(outside)}."
    if load.model == "HL-93" and not (load.deck or load.girder_share or load.lane_shares):
        yield "The girder carries one whole lane: give live_load.girder_share or a deck."


def _laminate_warnings(case: Case) -> Iterator[str]:
    for table in case.laminates.values():
        if table.bond == "full":
            yield (
                "Full bond is an assumption: the laminate cannot debond here, though real ones usually do "
                'before they rupture. Compare with laminate.bond = "slip".'
            )
            continue
        formula = DEBONDING_MODELS[table.debonding_model]
        if formula.level != "mean":
            yield f"{table.debonding_model} is a {formula.level} formula, not a mean one: it hides a margin of safety."
        if not formula.is_confirmed:
            yield f"The constants of {table.debonding_model} are unconfirmed."
        if table.anchored or table.anchors_m:
            yield "The laminate's anchors are taken never to fail: check their strength separately."


def plate_end_warning(figure: str) -> str:
    return (
        f"The cover could separate at the laminate's ends first, with {figure}. "
        'Anchor the ends, or add "plate_end" to analysis.modes to let that govern.'
    )


def cut_down(carried: float, positions: LoadPositions) -> str:
    place = f"{round(positions.limit_at) / 1e3:.4g} m"
    why = {
        "untried": f"it was not loaded for {place}, where the section model",
        "statics": f"at {place} the statics of the cracked girder",
        "brittle": f"at {place} its steel is too brittle to redistribute so much: a limit after EN 1992-1-1, 5.5,",
    }[positions.reason]
    return f"The FE model carries a load scale of {carried:.4g}, but {why} allows only {positions.limit:.4g}."


def cover_splits(failure: Failure) -> str:
    return (
        f"With smeared cracks, the FE model tears the cover off at the laminate's end at {failure.x / 1e3:.4g} m. The "
        f"girder carries a load scale of {failure.load_scale:.3g}, before that or bare. Tests scatter widely about "
        "that. Lengthen or anchor the laminate."
    )


def web_gave_way(failure: Failure) -> str:
    return (
        f"The FE run for flexure ended as a crack slid through the web, at a load scale of {failure.load_scale:.3g}. "
        "That counts for shear if the formula gives more. Flexure is then that or the section model's, if larger."
    )


def tie_governs(failure: Failure) -> str:
    return (
        f"The check of anchorage governs: the tension chord at {failure.x / 1e3:.4g} m is too weak for the moment "
        f"that inclined cracks bring there. It is named {failure.name.replace('_', ' ')}, as that section fails in "
        "bending."
    )


def fails_unloaded(failure: Failure) -> str:
    cures = {
        "anchorage": " Check girder.overhang_m, girder.bearing_length_mm and where the steel ends.",
        "uplift": " If the bearings hold it down, set girder.held_down.",
    }
    where = f"by {failure.name.replace('_', ' ')} at {round(failure.x) / 1e3 + 0.0:.4g} m"
    return f"It can carry no live load: it fails {where}.{cures.get(failure.name, '')}"


def disagreement(ratio: float) -> list[str]:
    """From FE over section resistance."""
    if 0.85 <= ratio <= 1.1:
        return []
    side, doubted = ("above", "it") if ratio > 1.0 else ("below", "the section model")
    return [
        f"The FE resistance is {abs(ratio - 1.0):.0%} {side} the section's: find out why before relying on {doubted}."
    ]


def about_the_girder(case: Case) -> Iterator[str]:
    """How the case was understood, whatever the model."""
    yield from _stages(case)
    yield from _steel(case)
    yield from _traffic(case)
    girder = mean_girder(case)
    if any(len(group) > 1 for group in stacks(girder.strips, girder.concrete)):
        yield "Laminates that do not fit side by side are stacked, and debond as one."
    elif len({strip.sign for strip in girder.strips}) < len(girder.strips):
        yield "Laminates on one face lie side by side, as there is room for them all. None is stacked on another."
    if case.wrap is not None:
        yield "The wrap covers the whole length, and counts in shear alone. One that is open ends under the flange."


def _stages(case: Case) -> Iterator[str]:
    if case.slab is not None:
        yield (
            "The girder alone carries its prestress, itself and the wet slab, unpropped. The slab acts over its whole "
            "width; its joint with the girder is taken never to slip, and is not checked."
        )
    if case.laminates:
        later = any(load.stage == "strengthened" for load in case.permanent_loads)
        yield f"The laminate is bonded under all permanent loads{' but those of the strengthened stage' * later}."
    if not mean_girder(case).statics.is_continuous:
        return
    if case.girder.continuous_from == "composite":
        yield (
            "Each span stands alone under its prestress and the loads of the girder stage. Creep and shrinkage move "
            "no moment to the joints, and a joint may open in sagging. Only the steel in the slab crosses it."
        )
    else:
        yield "Prestress and all loads act on the continuous girder, with their secondary moments."
    yield "The section model's moments are those of an elastic girder of constant stiffness."


def _steel(case: Case) -> Iterator[str]:
    layers = detailing(case)
    if any(not own.is_strand and any(own.is_held) for own in layers) and case.bars is not None and case.bars.anchored:
        yield "Bars that reach an end of the girder are hooked there (bars.anchored)."
    if stopped := [own.key for own in layers if not all(own.reaches) and not own.is_post_tensioned]:
        yield f"These stop short, and develop their force by bond from their ends: {', '.join(stopped)}."
    if any(own.is_post_tensioned for own in layers):
        yield (
            "Tendons are grouted, have the same stress all along, and are held by anchorages that are not checked. "
            "Their ducts do not narrow the web."
        )
    if plain := [own.key for own in layers if own.table.loss != 0.0 and own.table.corrosion is None]:
        yield (
            f"The loss of {', '.join(plain)} removes area alone, as of cut steel, and only where it is given. "
            'If it is rust, set corrosion = "uniform" or "pitting", which also takes strength and ductility.'
        )
    if pitted := [own.key for own in layers if own.table.corrosion == "pitting"]:
        yield f"The loss of {', '.join(pitted)} is a mean. The section has what its deepest pit leaves, which is less."
    if any(own.table.corrosion for own in layers):
        yield "Corroded steel has also lost strength and ductility."
    if case.ageing is not None:
        yield f"The girder is as in year {case.ageing.year:g}. A laminate loses strength with age, but no bond."
    if case.ageing is not None and (steel := corroding(case)):
        if "stirrups" in steel:
            steel[-1] = f"the stirrups, of {stirrup_diameter(mean_girder(case).value).item():.3g} mm"
        yield f"Corrosion goes on ({case.ageing.corrosion}) all along {', '.join(steel)}. It spares their bond."


def _traffic(case: Case) -> Iterator[str]:
    load = case.live_load
    if load.deck is not None and load.model in BY_AXLES:
        found = girder_shares(case)
        yield (
            f"By the {load.deck.method} method the girder takes {found.moment:.3f} lanes in moment and "
            f"{found.shear:.3f} in shear, with multiple presence."
            + " The worst span's shares serve all."
            * mean_girder(case).statics.is_continuous
        )
    elif load.model in BY_AXLES and load.girder_share is None and any(load.lane_shares):
        yield "The girder's share of the vehicle is the sum of its lane shares, as if one stood in every lane."
    elif load.deck is not None and (shares := lane_shares(case)):
        vehicles, widths = (
            ", ".join(f"{n:g}" for n in np.round(e[0], 3)) for e in (shares.vehicles[:, :-1], shares.widths)
        )
        yield (
            f"By the {load.deck.method} rule the girder takes {vehicles} of each lane's vehicle, and the "
            f"uniform load on {widths} m of the lanes and the remaining area. Footways carry no load."
        )


def assumptions(case: Case, uses_fe: bool) -> list[str]:
    found, tables = [case.note] if case.note else [], case.laminates.values()
    for name, table in (("concrete", case.concrete), ("slab", case.slab)):
        if table is None:
            continue
        _, tensile, modulus, energy, _ = (each.item() for each in concrete_properties(mean_girder(case).value, name))
        derived = (
            (table.tensile_strength_MPa, f"tensile strength {tensile:.2f} MPa"),
            (table.modulus_MPa, f"modulus {modulus:.0f} MPa"),
            (table.fracture_energy_N_per_mm, f"fracture energy {energy:.3f} N/mm"),
        )
        if missing := [text for given, text in derived if given is None]:
            found.append(f"Derived from the {name}'s strength: {', '.join(missing)}.")
    found += [*material_sources(case).values(), *about_the_girder(case)]
    if formulas := sorted({table.debonding_model for table in tables if table.bond == "slip"}):
        found.append(f"The section model limits the laminate's strain by {' and '.join(formulas)}.")
    if any(table.anchors_m for table in tables):
        found.append("Only the FE model counts the anchors along the span.")
    by_formula = [mode for mode in catalogue.checked(case)[1:] if mode.name not in case._by_fe]
    if rules := [f"{mode.name.replace('_', ' ')} ({mode.rule(case)})" for mode in by_formula]:
        found.append(f"Checked by formulas with mean strengths, not by FE: {'; '.join(rules)}.")
    if uses_fe:
        sizes = meshing(case)
        found.append(
            f"FE mesh of {sizes.length:.0f} by {sizes.height:.0f} mm before grading; "
            f"cracks start at least {sizes.crack_spacing:.0f} mm apart. Its stirrups stay elastic."
        )
        if mean_girder(case).statics.is_continuous:
            found.append(
                "The FE model's moments redistribute. So shear and anchorage must hold for the elastic moments, and "
                "for those after plastic hinges have turned. The formula for a laminate's ends takes the elastic ones. "
                "Flexure is tried under one passage of the load: repeated ones could turn the hinges further."
            )
        if "shear" in case._by_fe:
            found.append(
                "The FE runs for shear have smeared cracks, stirrups that yield, elastic bars and no laminate. They "
                "keep the default mesh, with which that model was calibrated."
            )
        if "plate_end" in case._by_fe:
            found.append(
                "The FE runs for the laminate's ends have smeared cracks, elastic steel and the default mesh. The "
                "tests behind their uncertainty do not say where the laminates ended: 50 mm from a support is assumed."
            )
        if any(table.bond == "slip" for table in tables):
            found.append(
                f"Under a laminate, cracks start every {sizes.gap:.0f} mm on average, and where it can debond the "
                f"elements are {sizes.fine:.0f} mm long."
            )
    return found


def _years(count: float | None) -> str:
    return f"{count:g} year{'s' * (count != 1)}"


def reliability_assumptions(case: Case, refined: bool) -> Iterator[str]:
    load, target = case.live_load.reference_period_years, case.target.reference_period_years
    if converted := converted_loads(case):
        yield f"{', '.join(converted)}: converted from {load:g} to {_years(target)}, as independent maxima."
    elif load and not target:
        yield f"The target is taken to be for the live load's period, {_years(load)}."
    elif target and not load:
        yield f"The live load is taken to be the largest in the target's period, {_years(target)}."
    yield from tested_ranges.sources(case, refined).values()


def reliability_warnings(case: Case, refined: bool = False) -> list[str]:
    place, found = case.model_uncertainty.resistance_applies_to, []
    groups = {
        group: pair for group, pair in resistance_uncertainties(case, refined).items() if group in case.analysis.modes
    }
    if fixed := dict.fromkeys(key for key, quantity in groups.values() if isinstance(quantity, float)):
        found.append(f"{' and '.join(fixed)} is not random, so the index leaves out the model's own error.")
    elif place != "capacity":
        part = "laminate's part of the moment" if place == "laminate" else "live-load margin"
        found.append(
            f'The resistance uncertainty multiplies only the {part}. The default, "capacity", '
            "is what tests measure, and gives a lower index."
        )
    elif sum(key == "model_uncertainty.resistance" for key, _ in groups.values()) > 1:
        found.append(
            "One model uncertainty serves several modes, though tests scatter more in shear and at a laminate's ends "
            'than in flexure. Compare with model_uncertainty.resistance = "validated".'
        )
    if case.periods != 1.0 and not converted_loads(case):
        found.append("Nothing in the weight of the live load is random, so its reference period changes nothing.")
    return [*found, *tested_ranges.beyond_the_tests(case, refined)]

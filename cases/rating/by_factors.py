"""AASHTO's load and resistance factor rating of a girder, at the strength limit state."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from soffit.cases.design import guideline_checks
from soffit.cases.design.guideline_stations import Checker, characteristic
from soffit.cases.inputs.quantities import random_quantities
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.tables import mean_of
from soffit.cases.modes.resistance import UNBOUNDED
from soffit.cases.modes.uplift import UPLIFT
from soffit.cases.workflows import caveats, stations
from soffit.cases.workflows.details import detail_warnings
from soffit.cases.workflows.results import CheckLine
from soffit.cases.workflows.tested_kinds import has_history
from soffit.fem.arrays import Floats
from soffit.section.guidelines import aci, lrfr

from . import equation
from .equation import Terms
from .loaded import SCALE
from .results import Rating, StationRating

_LAMINATE_CLAUSES = ("bare member", "steel stress in service", "sustained stress", "end anchorage", "end peeling")


def nominal_values(case: Case) -> dict[str, float]:
    """ACI's characteristic values; but a concrete strength that is a plain number is f'c, and a vehicle is nominal."""
    values = characteristic(case, aci)
    for name, table in (("concrete", case.concrete), ("slab", case.slab)):
        if table is not None and isinstance(table.strength_MPa, float):
            values[f"{name}.strength_MPa"] = table.strength_MPa
            if table.modulus_MPa is None:
                values[f"{name}.modulus_MPa"] = float(aci.modulus(np.array(table.strength_MPa)))
    if case.live_load.model == "vehicle" and SCALE in values:
        values[SCALE] = 1.0
    return values


def rate(case: Case) -> Rating:
    values = nominal_values(case)
    checker = Checker(case, aci, values)
    x, girder = checker.places(), checker.girder
    bending = {sign: equation.in_flexure(checker, x, sign) for sign in (1, -1)}
    webs = [equation.Shear(checker, x, direction) for direction in (1, -1)]
    shearing = [each.terms() for each in webs]
    rated = {"flexure": [bending[sign] for sign in girder.signs]}
    if "shear" in case.analysis.modes:
        rated["shear"] = shearing
    equations = tuple(equation.governing(each) for each in rated.values())
    least = min(equations, key=lambda each: each.rating_factor)

    numbers = stations.listed(girder)
    shear_capacity = np.where(
        shearing[0].factors <= shearing[1].factors, shearing[0].resistance, shearing[1].resistance
    )
    columns = x, bending[1].resistance.clip(0.0), bending[-1].resistance.clip(0.0), shear_capacity
    result = Rating(
        name=case.name,
        model="section",
        converged=True,
        method="lrfr",
        rating_factor=least.rating_factor,
        mode=least.mode,
        position_m=least.position_m,
        ratings={each.mode: _bounded(each.rating_factor) for each in equations},
        operating_factor=least.rating_factor * lrfr.INVENTORY / lrfr.OPERATING,
        consistent_shear_factor=_bounded(min(each.consistent_factor() for each in webs)) if "shear" in rated else None,
        equations=equations,
        stations=stations.with_capacities(girder, *(each[:, numbers] for each in columns)),
        station_ratings=_along(x, rated),
        checks=_laminate_checks(case, values, least.rating_factor),
        assumptions=tuple(_assumptions(case, values)),
    )
    result = _as_a_legal_load(case, values, result) if case.live_load.model == "vehicle" else result
    return replace(result, warnings=tuple(_warnings(checker, result)))


def _bounded(factor: float) -> float | None:
    return max(factor, 0.0) if factor < 1e-3 * UNBOUNDED else None


def _along(x: Floats, rated: dict[str, list[Terms]]) -> tuple[StationRating, ...]:
    least = {mode: np.min([each.factors[0] for each in terms], axis=0).tolist() for mode, terms in rated.items()}
    return tuple(
        StationRating(
            round(float(x[0, at]) / 1e3, 6) + 0.0,
            _bounded(least["flexure"][at]),
            _bounded(least["shear"][at]) if "shear" in least else None,
        )
        for at in np.argsort(x[0], kind="stable")
    )


def _as_a_legal_load(case: Case, values: dict[str, float], result: Rating) -> Rating:
    """Only a legal load is posted: a permit's is not."""
    given = case.rating.live_load_factor
    on_live = given or lrfr.legal_load_factor(case.rating.trucks_per_day)
    factor = (result.rating_factor or 0.0) * lrfr.INVENTORY / on_live
    weight = values.get(SCALE, mean_of(case.live_load.scale)) * sum(mean_of(a.force_kN) for a in case.live_load.axles)
    posted = None if given else weight * lrfr.posting_share(factor)
    return replace(result, legal_factor=factor, legal_load_factor=on_live, posting_load_kN=posted)


def _laminate_checks(case: Case, values: dict[str, float], factor: float) -> tuple[CheckLine, ...]:
    """ACI's rules besides strength, with its own load factors, under the rated load."""
    if not case.laminates:
        return ()
    under_rated_load = values | {SCALE: factor * values.get(SCALE, mean_of(case.live_load.scale))}
    lines = guideline_checks.worst_lines(Checker(case, aci, under_rated_load))
    return tuple(line for line in lines if line.clause in _LAMINATE_CLAUSES)


def _warnings(checker: Checker, result: Rating) -> Iterator[str]:
    case, factor = checker.case, result.rating_factor or 0.0
    for each in result.equations:
        if each.rating_factor == 0.0:
            place = f"{each.position_m:.{6 if case.units == 'US' else 4}g}"
            yield f"In {each.mode} the factored permanent loads alone exceed the capacity, at {place} m."
    if (consistent := result.consistent_shear_factor) is not None and consistent < 0.99 * factor:
        yield (
            f"Vn falls as the load rises. Taken under the rated load itself, it gives {consistent:.2f} in shear: "
            "use that if the girder is to carry such a load."
        )
    if failed := [f"{line.clause} ({line.utilisation:.2f} used)" for line in result.checks if not line.passed]:
        yield f"Under the rated load the laminate fails these rules of {aci.NAME}: {', '.join(failed)}."
    if UPLIFT.applies(case) and (lifting := equation.uplift_factor(checker)) < factor:
        yield f"A bearing lifts off first, at a factor of {lifting:.2f}. If it is held down, set girder.held_down."
    if "anchorage" in case.analysis.modes:
        yield from guideline_checks.tie_warnings(case)
    if "shear" not in case.analysis.modes:
        yield "Shear is not rated, as analysis.modes asks."
    if case.strands is not None:
        yield "This is the strength limit state. The inventory rating for concrete tension (Service III) may be lower."
    if has_history(case):
        yield "Loads that were carried count in the index, but not in the rating equation."
    if (usual := mean_of(case.live_load.scale)) > 1.01 * checker.scale.item() and not case.live_load.statistics:
        yield (
            f"The factors act on the nominal live load, though the case's has a mean of {usual:.3g} times that. "
            "If that is its real weight, and no bias of the traffic, give live_load.scale as a plain number."
        )
    if case.live_load.model not in ("HL-93", "vehicle"):
        yield f"AASHTO's load factors are calibrated for HL-93, and this live load is {case.live_load.model}."
    yield from (*case._notes, *caveats.load_warnings(case), *detail_warnings(case))


def _assumptions(case: Case, values: dict[str, float]) -> Iterator[str]:
    yield from [case.note][: bool(case.note)]
    yield f"Nominal strengths: {guideline_checks.strengths_in_words(case, values)}. Others are taken as written."
    if random_quantities(case):
        yield (
            "In the rating equation a grade takes its specified strength, unless it was measured. Another random "
            "strength takes its 5 % fractile, and a laminate's its mean less three deviations. Other random "
            "quantities take their means. Model uncertainties are left out, and a random scale of the live load is 1."
        )
    if (scale := values.get(SCALE, mean_of(case.live_load.scale))) != 1.0:
        yield f"LL is {scale:.4g} times the nominal live load, by live_load.scale."
    yield f"The condition is {case.rating.condition}. The system factor acts in flexure alone."
    if "shear" in case.analysis.modes:
        yield "Vn is by AASHTO's general procedure, under the envelopes of the factored inventory loads."
    if case.laminates or case.wrap is not None:
        yield (
            f"Carbon fibre follows {aci.NAME} for {case.guideline.exposure} exposure: its strain limits and ψf, with "
            "AASHTO's φ. It can debond whatever its `bond`, and any anchors are not checked."
        )
    yield from caveats.about_the_girder(case)
    yield "Not rated: the service and fatigue limit states, the tie force, minimum reinforcement and the slab's joint."
    yield "AASHTO's own text was not at hand: its factors are from secondary sources, and φ is unconfirmed."

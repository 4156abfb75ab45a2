"""The least laminate that reaches the target index, as an area and as strips; or what stands in its way."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from soffit.cases.girder.girder import mean_girder
from soffit.cases.inputs.reading import changed
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.tables import mean_of
from soffit.cases.modes import catalogue
from soffit.cases.running.work import Work
from soffit.cases.workflows.assessment import assess, assess_with, require_randomness
from soffit.cases.workflows.feasibility import carries_itself
from soffit.cases.workflows.history import History, history_of
from soffit.cases.workflows.lifetime import in_worst_year
from soffit.cases.workflows.results import Assessment, Cure, Design, Layout
from soffit.reliability.sizing import NoIndex

from . import layouts
from .aiming import Aimed, least_area, obstacle
from .areas import NO_AREA, Margins, area_grid, for_any_area, least_of, sizing_on, with_area
from .factors import gamma_f
from .fe_sizing import FeSizing
from .wrap_sizing import THICKNESS, thicker_wrap

_CLEAR_OF_SUPPORT = 50.0  # mm, for a laminate that is as long as it can be


def design(case: Case, model: str, work: Work, in_full: bool = True) -> Design:
    """`in_full` adds a layout of strips, or else looks for cures."""
    require_randomness(case)
    if case.laminate is not None or case.wrap is None:
        area_grid(case)
    aged = in_worst_year(case)
    history = history_of(aged, work)  # of the girder as the case has it, whatever is then added
    try:
        work.progress("Sizing on the section model", 0, 1)
        if thickness := thicker_wrap(aged, work.seed, history):
            aged = changed(aged, {THICKNESS: thickness})
        if aged.laminate is None:
            result = _concluded(aged, assess(aged, model, work, history=history), 0.0)
        else:
            result = _sized(aged, model, work, history, in_full)
    except NoIndex as error:
        message, target = f"While sizing, {error}.", case.target.beta
        result, thickness = (
            Design(name=case.name, model=model, converged=False, message=message, seed=work.seed, target_beta=target),
            None,
        )
    if thickness and result.converged:
        result = replace(
            result, wrap_thickness_mm=thickness, status=result.status and result.status.replace("not_needed", "sized")
        )
    if result.status == "not_possible" and in_full and aged.laminate is not None:
        result = _with_cures(aged, result, work)
    return replace(result, inputs=case.as_written())


def _helped_margins(case: Case, refined: bool = False) -> list[Margins]:
    """Of the modes that a laminate helps, flexure first."""
    modes = [mode for mode in catalogue.checked(with_area(case, 1.0)) if mode.laminate_helps]
    return [for_any_area(case, mode, refined).margin for mode in modes]


def _helped_beta(assessed: Assessment) -> float:
    return min(assessed._given[name] for name in ("flexure", "tie") if name in assessed._given)


def _sized(case: Case, model: str, work: Work, history: History, with_layout: bool) -> Design:
    margin = least_of(_helped_margins(case))
    sizing, bare = sizing_on(case, margin, work.seed), None

    def by_section(area: float, with_prior: bool = False) -> Assessment:
        return assess_with(with_area(case, area), None, work.seed, history=history, with_prior=with_prior)

    try:
        bare_beta = sizing.index(NO_AREA).beta
    except NoIndex:  # it cannot fail, or cannot stand: an assessment tells which
        bare = by_section(0.0, True)
        if not bare.meets_target:
            return _concluded(case, bare, 0.0)
        bare_beta = np.inf
    if history.loadings and bare_beta < case.target.beta:
        if not (given := by_section(0.0)).converged:
            return _concluded(case, given, 0.0)
        bare_beta = max(_helped_beta(given), given.judged_beta or 0.0)
    if bare_beta >= case.target.beta - 0.005:
        bare = assess(with_area(case, 0.0), model, work, history=history)
        if not bare.converged or bare.meets_target or (obstacle(bare) and _helped_beta(bare) >= case.target.beta):
            return _concluded(case, bare, 0.0)
    aimed = least_area(sizing, area_grid(case), by_section, bool(history.loadings))
    if model == "hybrid" and aimed.assessed.converged:
        return _refined(case, work, history, aimed, bare, with_layout)
    result = _concluded(
        case, by_section(aimed.area, True) if aimed.assessed.updates and with_layout else aimed.assessed, aimed.area
    )
    if result.status != "sized" or not with_layout:
        return result
    chosen = layouts.Search(case, margin, work.seed, aimed.area).next(aimed.aim)
    return _with_layout(result, chosen[0] if chosen else None)


def _refined(
    case: Case, work: Work, history: History, rough: Aimed, bare: Assessment | None, with_layout: bool
) -> Design:
    loop = FeSizing(case, work, history, rough, bare, _helped_margins(case, refined=True)[1:])
    aimed = loop.aimed()
    if bare is None and aimed.assessed.converged and aimed.area < 1.001 * area_grid(case)[0]:
        bare = loop.bare = assess(with_area(case, 0.0), "hybrid", work, history=history)
        if not bare.converged or bare.meets_target:
            return loop.counted(_concluded(case, bare, 0.0))
    result = _concluded(case, aimed.assessed, aimed.area)
    if result.status == "sized" and with_layout:
        result = _with_layout(result, loop.confirmed_layout(aimed))
    if result.layout and result.plate_end_fe_ratio:
        result = result.warned("The FE runs of the laminate's ends are for its area, not these strips: assess those.")
    return loop.counted(result)


def _concluded(case: Case, assessed: Assessment, area: float) -> Design:
    result = Design(**vars(assessed))
    if not result.converged:
        return result
    if result.meets_target and not area:
        return replace(result, status="not_needed", area_mm2=0.0, gamma_f_reason="there is no laminate")
    if result.meets_target:
        return replace(result, status="sized", area_mm2=area, **gamma_f(case, result, refined=result.model == "hybrid"))
    reason = _reason(case, assessed, area)
    return replace(result, status="not_possible", reason=reason, best_area_mm2=area, gamma_f_reason="no area will do")


def _reason(case: Case, assessed: Assessment, area: float) -> str:
    weakest = min(assessed._given, key=lambda name: assessed._given[name] + 1e-3 * (name != "flexure"))
    flexure_misses = assessed._given.get("flexure", np.inf) < assessed.target_beta - 0.005
    blocked = obstacle(assessed)
    name = weakest if blocked is None or (blocked == "plate_end" and flexure_misses) else blocked
    index = assessed._modes[name]
    how = f"{(index.failure_mode or '').replace('_', ' ')} at {index.position_m:.4g} m"
    if name == "shear":
        cure = "add a [wrap], which design then sizes" if case.wrap is None else "no thickness of this wrap will do"
        return f"It fails by {how}, which a laminate on the tension face does not help: {cure}."
    if name == "plate_end":
        area_matters = "whatever its area" if assessed.plate_end_fe_ratio is None else "and more area does not help"
        return f"The cover separates at the laminate's ends, {area_matters}."
    if name == "uplift" or case.laminate is None or not area:
        return f"It fails by {how}, which {'a wrap' if case.laminate is None else 'a laminate'} does not help."
    if area > 0.98 * area_grid(case)[-1]:
        return f"Even the thickest laminate that [design] allows fails by {how}."
    return f"It fails by {how}, and more laminate does not raise the index enough."


def _remedies(case: Case) -> Iterator[tuple[str, dict[str, Any]]]:
    table, girder = case.laminate, mean_girder(with_area(case, 1.0))
    assert table is not None
    anchors = {"laminate.anchored": True} if table.has_free_ends else {}
    longer: dict[str, Any] = {}
    if table.face == "top" and table.between_m is not None:
        (first, last), ends = map(mean_of, table.between_m), girder.statics.ends[0] / 1e3
        stretch = np.clip([first - 0.5 * (last - first), last + 0.5 * (last - first)], min(first, ends[0]), ends[1])
        longer = {"laminate.between_m": stretch.round(3).tolist()}
    elif table.between_m is not None or mean_of(table.end_distance_mm) > 2.0 * _CLEAR_OF_SUPPORT:
        clear = _CLEAR_OF_SUPPORT + 0.5 * mean_of(case.girder.bearing_length_mm)
        longer = {"laminate.between_m": None, "laminate.end_distance_mm": clear}
    yield from [("anchor its ends", anchors)] * bool(anchors)
    yield from [("make it longer", longer)] * bool(longer)
    yield from [("make it longer and anchor its ends", longer | anchors)] * bool(longer and anchors)


def _with_cures(case: Case, result: Design, work: Work) -> Design:
    """Each is tried on the section model. Both together are offered only if neither does alone."""
    cures: list[Cure] = []
    for name, changes in () if obstacle(result) in ("shear", "uplift") else _remedies(case):
        if not (" and " in name and cures) and carries_itself(cured := changed(case, changes)):
            work.progress(f"Trying a cure: {name}", 0, 1)
            found = design(cured, "section", Work(work.runner, work.seed), in_full=False)
            if found.status == "sized" and found.area_mm2:
                cures.append(Cure(name=name, changes=changes, area_mm2=found.area_mm2))
    advice = "; or ".join(f"{cure.name}, with about {np.ceil(cure.area_mm2):.0f} mm²" for cure in cures)
    return replace(
        result, cures=tuple(cures), reason=f"{result.reason} The cure: {advice}." if cures else result.reason
    )


def _with_layout(result: Design, layout: Layout | None) -> Design:
    warning = "No layout of the strips in [design] was found to reach the target: offer other sizes or more layers."
    return replace(result, layout=layout) if layout else result.warned(warning)

"""Sizes the laminate by a guideline, and finds the reliability that this design really has."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from soffit.cases.inputs.schema import Case
from soffit.cases.running.work import Work
from soffit.cases.workflows.assessment import assess, require_randomness
from soffit.cases.workflows.lifetime import in_worst_year
from soffit.cases.workflows.results import CheckLine, Design
from soffit.fem.arrays import Floats
from soffit.reliability.sizing import first_crossing

from . import layouts
from .areas import area_grid, with_area
from .guideline_checks import UNVERIFIED, assumptions, check_lines

_BEYOND_HELP = ("bare member", "shear", "uplift")  # no area of laminate changes these


def _slack(lines: Iterable[CheckLine], only: str = "") -> float:
    counted = (line for line in lines if (line.clause == only if only else line.clause not in _BEYOND_HELP))
    return 1.0 - max(line.utilisation for line in counted)


def design_by_guideline(case: Case, guideline: str, model: str, work: Work) -> Design:
    require_randomness(case)
    given, case = case, in_worst_year(case)
    work.progress("Sizing by the guideline", 0, 1)
    lines_at = cache(lambda area: check_lines(with_area(case, area), guideline, with_workings=False))
    grid = np.append(0.0, area_grid(case))

    def slack(areas: Floats, only: str = "") -> Floats:
        found = np.full(len(areas), -np.inf)
        for index, area in enumerate(areas.tolist()):
            found[index] = _slack(lines_at(area), only)
            if found[index] >= 0.0:
                break
        return found

    area = first_crossing(slack, grid)
    if area is None:  # show what stands in the way of the area that flexure needs
        area = first_crossing(partial(slack, only="flexure"), grid) or float(grid[slack(grid, "flexure").argmax()])
    lines = check_lines(with_area(case, area), guideline)
    assessed = assess(with_area(case, area), model, work)
    result = replace(
        Design(**vars(assessed)),
        inputs=given.as_written(),
        guideline=guideline,
        checks=lines,
        gamma_f_reason="the guideline's own factors were used",
        assumptions=tuple(
            dict.fromkeys(
                (
                    *assessed.assumptions,
                    *(f"For the guideline: {n}" for n in assumptions(case, guideline) if n != case.note),
                )
            )
        ),
    ).warned(UNVERIFIED)
    if failed := [line.clause for line in lines if not line.passed]:
        reason = f"It fails in: {', '.join(failed)}."
        if any(clause.startswith("end") for clause in failed):
            reason += " Anchor the laminate's ends (laminate.anchored)."
        return replace(result, status="not_possible", best_area_mm2=area, reason=reason)
    if not area:
        return replace(result, status="not_needed", area_mm2=0.0)
    result = replace(result, status="sized", area_mm2=area)
    for layout in [each for each in layouts.candidates(case) if each.area_mm2 >= area][:200]:
        if _slack(check_lines(layouts.built(case, layout), guideline, with_workings=False)) >= 0.0:
            return replace(result, layout=layout)
    return result.warned("No layout of the strips in [design] passes: offer other sizes.")

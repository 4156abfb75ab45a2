"""The workings of each failure mode at its governing station, and the tie force along the girder."""

import re
from dataclasses import dataclass

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.inputs.quantities import Values
from soffit.cases.inputs.uncertainties import resistance_uncertainties
from soffit.cases.modes import catalogue
from soffit.cases.modes.limit_state import TIED, LimitState
from soffit.cases.modes.mode import Mode
from soffit.cases.modes.plate_end import of_the_ends
from soffit.cases.modes.resistance import Check, Failure, Scales, nominal
from soffit.cases.modes.tie import TIE
from soffit.fem.arrays import Floats
from soffit.section.sheet import Sheet, Step

_BY_SHEAR = ("shear", "plate_end", "")  # the uncertainties of the checks that compare forces, not moments


@dataclass(frozen=True)
class Workings:
    mode: Mode
    failure: Failure
    steps: tuple[Step, ...]
    remark: str = ""


def at_mean_values(girder: Girder, uses_fe: bool = False) -> list[Workings]:
    """Of each mode that the live load can fail, with no model uncertainty."""
    found = []
    for mode in catalogue.checked(girder.case):
        resistance, remark = LimitState(girder.case, mode, uses_fe).resistance(girder, nominal), ""
        if mode.name == "plate_end":  # its other ways repeat flexure
            carried, resistance = float(resistance.load_scale()[0]), of_the_ends(girder)
            if carried > 1.001 * resistance.load_scale()[0]:
                remark = f"The girder outlives that without the laminate, up to a load scale of {carried:.4g}."
        if weakest := resistance.weakest():
            check, station, _ = weakest
            sheet = _opened(check, station)
            sheet("s = (R - EG) / EQ", nominal(check), "", "Load scale: the multiple of the live load that it carries")
            found.append(Workings(mode, resistance.failure(), _closed(sheet, check, station, nominal), remark))
    return found


def at_design_point(state: LimitState, values: Values, fe_ratio: float | None = None) -> Workings | None:
    """By the section model, times any ratio that the FE model gives it. There the girder just carries its load."""
    girder, place = state.realised(values), state.case.model_uncertainty.resistance_applies_to
    scales = state.scales(girder, fe_ratio or 1.0)
    resistance = state.resistance(girder, scales)
    if not (weakest := resistance.weakest(scales, TIED)):
        return None
    (check, station, carried), keys = weakest, resistance_uncertainties(state.case, state.refined)
    impact = "without impact, which Q holds, but with" if state.case.live_load.statistics else "with impact and"
    sheet, formula = _opened(check, station, impact), "(θR * R - EG) / EQ"
    fe_ratio = fe_ratio if check.uncertainty == state.mode.group else None
    if fe_ratio is not None:
        sheet("ρFE", fe_ratio, "", "FE over section resistance", "the surrogate fitted to the FE runs")
    factor = girder.value(keys[check.uncertainty][0]) if check.uncertainty else 1.0
    sheet("θR", factor, "", "Model uncertainty of the resistance")
    if place == "live_load_margin":
        formula = "θR * (R - EG) / EQ"
    elif place == "laminate" and check.laminate_part is not None:
        sheet("Rf", check.laminate_part, "kNm", "The laminates' part of the resistance")
        formula = "((R + (θR - 1) * Rf) - EG) / EQ"
    if fe_ratio is not None:
        formula = re.sub(r"\(R \+|\bR\b", r"ρFE * \g<0>", formula, count=1)
    sheet(f"s = {formula}", scales(check), "", "Load scale: the multiple of the live load that it carries")
    load_factor = sheet("θE", girder.value("model_uncertainty.load"), "", "Model uncertainty of the loads; EG has it")
    acting = sheet("Q", girder.value("live_load.scale"), "", "Multiple of the live load that acts")
    margin = Sheet()
    margin("g = s / θE - Q", carried / load_factor - acting, "", "Safety margin, which is zero at the design point")
    return Workings(state.mode, resistance.failure(scales, TIED), _closed(sheet, check, station, scales, margin))


def _opened(check: Check, station: int, impact: str = "with impact and") -> Sheet:
    """With R, EG and EQ. The last line that a check writes is its resistance."""
    sheet, unit = Sheet(), "kN" if check.uncertainty in _BY_SHEAR else "kNm"
    check.explain(sheet)
    written = [step.symbol for step in sheet.steps_at((1, len(check.numbers)), (0, station))]
    if written:
        sheet(f"R = {written[-1]}", check.resistance, unit, "Resistance")
    else:
        sheet("R", check.resistance, unit, "Resistance: nothing holds the bearing down")
    if check.residual is not None:
        for number, moment in enumerate(check.residual.over_piers.T, 1):
            meaning = f"Over inner support {number}: the moment once plastic hinges have turned, less the elastic one"
            sheet(f"ΔM{number}", moment[:, None], "kNm", meaning)
        sheet(
            "ΔM", check.residual.effect(check.x), "kNm", "The same here, by interpolation. EG includes it and its shear"
        )
    if "EG" not in written:
        sheet("EG", check.permanent, unit, "Effect of the permanent loads, and of prestress on a continuous girder")
        sheet("EQ", check.live, unit, f"Effect of the nominal live load, {impact} the girder's share")
    return sheet


def _closed(sheet: Sheet, check: Check, station: int, scales: Scales, last: Sheet | None = None) -> tuple[Step, ...]:
    if check.bound is not None:
        bound, raised = check.bound, Sheet()
        raised(
            "Mlim", bound.resistance, "kNm", "Bending resistance here, raised where it is ample for the largest moment"
        )
        raised("CG", bound.permanent, "kNm", "Permanent part of the largest moment of this span or support")
        raised("CQ", bound.live, "kNm", "Its nominal live part")
        meaning = "Load scale, raised: no tie carries more than that largest moment puts in it, so flexure fails first"
        equation = "s = (Mlim - CG) / CQ" if scales is nominal else "s"
        raised(equation, scales(bound), "", meaning, "EN 1992-1-1, 6.2.3(7)")
        sheet.take(raised, scales(bound) > scales(check))
    sheet.take(last or Sheet())
    return sheet.steps_at((1, len(check.numbers)), (0, station))


def tie_forces(girder: Girder) -> dict[int, tuple[Floats, Floats, Floats]]:
    """For each face: its stations, the force under the nominal loads, and the strength; in mm and N.

    The struts lie as they do when that station fails.
    """
    way, found = TIE.resistance(girder, None).strongest_way(), {}
    for sign in girder.signs:
        checks = [check for check in way if check.sign == sign]
        assert checks[0].lever_arm is not None
        force = np.max([check.permanent + np.maximum(check.live, 0.0) for check in checks], axis=0).clip(0.0)
        x, *forces = np.broadcast_arrays(checks[0].x, force, checks[0].resistance)
        found[sign] = x[0], (forces[0] / checks[0].lever_arm)[0], (forces[1] / checks[0].lever_arm)[0]
    return found

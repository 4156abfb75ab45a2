"""Why a girder is not of the kind on which the FE model was tested in shear, or at a laminate's ends: if it is not."""

from soffit.cases.girder.girder import mean_girder
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.uncertainties import stored
from soffit.section.shear.web import crossing_share

from .tested_ranges import measures


def has_history(case: Case) -> bool:
    return any(each.kind != "measurements" for each in case.evidence)


def _unlike_any_test(case: Case, name: str) -> dict[str, bool]:
    """The tests are of simple reinforced spans. Without stirrups, the FE model is no better than the formulas."""
    uncertainty = case.model_uncertainty
    is_by_hand = getattr(uncertainty, name) is not None or uncertainty.resistance != "validated"
    return {
        "it has no stirrups": case.stirrups is None,
        "it is prestressed": case.strands is not None,
        "it is composite": case.slab is not None,
        "it has a wrap": case.wrap is not None,
        "it is not a simple span": mean_girder(case).statics.hogs,
        "it has carried known loads": has_history(case),
        f"its uncertainty in that mode is given by hand, and model_uncertainty.{name}_fe is not": (
            is_by_hand and getattr(uncertainty, f"{name}_fe") is None
        ),
    }


def unlike_the_webs(case: Case) -> str:
    girder, tested = mean_girder(case), stored()["shear_fe"].ranges["stirrups_MPa"]
    cut = girder.section_at(girder.stations)
    reasons = {
        "a crack can pass between its stirrups": crossing_share(cut.bare, cut.stirrups.spacing).min() < 0.98,
        "it has more stirrups than any test": measures(case).get("stirrups_MPa", tested)[1] > tested[1],
    }
    return _first(_unlike_any_test(case, "shear") | reasons)


def unlike_the_ends(case: Case) -> str:
    reasons = {
        "it has several laminates": len(case.laminates) > 1,
        "its laminate is not on the soffit": any(table.face != "soffit" for table in case.laminates.values()),
        "its laminate is prestressed": any(table.prestress_MPa for table in case.laminates.values()),
    }
    return _first(_unlike_any_test(case, "plate_end") | reasons)


def _first(reasons: dict[str, bool]) -> str:
    return next((reason for reason, holds in reasons.items() if holds), "")

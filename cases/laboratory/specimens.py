"""A table of tests on strengthened beams, and the case that each row describes."""

from typing import Any

from soffit.cases.inputs.errors import CaseError

from .cells import folded
from .rows import Kind, Row, Specimen, described, steel_of

NEEDED = (
    *("b_mm", "h_mm", "d_mm", "span_mm", "shear_span_mm", "fc_MPa", "As_mm2", "fy_MPa"),
    *("tf_mm", "bf_mm", "Ef_GPa", "ffu_MPa", "M_test_kNm"),
)
OPTIONAL = (
    *("Es_GPa", "As_top_mm2", "d_top_mm", "flange_width_mm", "flange_thickness_mm", "plate_end_to_support_mm"),
    *("Af_mm2", "M_aci_kNm"),
)
TEXTS = ("id", "series", "loading", "anchored", "failure_mode", "flags")
_MODES = {"ic": "debonding", "fr": "laminate_rupture", "cc": "crushing", "pe": "end_debonding"}
_ANSWERS = dict.fromkeys(("y", "yes", "true", "1"), True) | dict.fromkeys(("n", "no", "false", "0"), False)
STRENGTHENED = Kind(
    "moment",
    (
        "Steel hardens by 15 % up to a strain of 0.1, and the top steel is of the same grade as the bottom steel.",
        "A layer has 2.5 bars of at most 25 mm. They are hooked at their ends, 100 mm beyond the supports.",
        "Stirrups are 0.5 % and stay elastic: shear is not checked.",
        "There is no self-weight and no load at bonding.",
        "Tensile strength, modulus, fracture energy and bond follow from the concrete's strength, as in any case file.",
    ),
)


def specimen(row: Row) -> Specimen:
    given, mode = row.numbers, folded(row.texts.get("failure_mode", ""))
    found = described(STRENGTHENED, row, NEEDED, _case)
    return found.observed(given.get("M_test_kNm"), _MODES.get(mode, mode) or None, given.get("M_aci_kNm"))


def _case(row: Row) -> dict[str, Any]:
    given, texts, assumed = row.numbers, row.texts, row.assumed
    depth, web, flange = given["h_mm"], given["b_mm"], given.get("flange_thickness_mm", 0.0)
    section = [{"width_mm": web, "depth_mm": depth - flange}]
    if flange:
        section.insert(0, {"width_mm": given.get("flange_width_mm") or web, "depth_mm": flange})
    if given["bf_mm"] > web:
        assumed.append("A laminate wider than the soffit keeps its area, on the soffit's width")
    if texts.get("anchored"):
        if (anchored := _ANSWERS.get(folded(texts["anchored"]))) is None:
            raise CaseError(f"anchored must be Y or N, not {texts['anchored']!r}")
        assumed += ["An anchored laminate is held at its two ends only"] * anchored
    else:
        anchored = False
        assumed.append("The laminate has no anchors")
    span, positions = _loading(given["span_mm"], given["shear_span_mm"], folded(texts.get("loading", "")), assumed)
    return {
        "girder": {"span_m": span / 1e3, "section": section},
        "concrete": {"strength_MPa": given["fc_MPa"], "unit_weight_kN_per_m3": 0},
        "bars": steel_of(row, depth, given["As_mm2"], given["fy_MPa"]),
        "stirrups": {"area_mm2": 0.5 * web, "spacing_mm": 100, "yield_strength_MPa": 500},
        "laminate": {
            "area_mm2": given.get("Af_mm2") or given["tf_mm"] * given["bf_mm"],
            "width_mm": min(given["bf_mm"], web),
            "modulus_MPa": 1e3 * given["Ef_GPa"],
            "strength_MPa": given["ffu_MPa"],
            "end_distance_mm": row.value("plate_end_to_support_mm", 50.0, "The laminate ends 50 mm from each support"),
            "anchored": anchored,
        },
        "live_load": {"model": "points", "points": [{"position_m": x / 1e3, "force_kN": 1} for x in positions]},
        # Whether the cover comes off depends on where the laminate ends.
        "analysis": {"modes": ["flexure", *["plate_end"] * bool(given.get("plate_end_to_support_mm"))]},
    }


def _loading(span: float, shear_span: float, loading: str, assumed: list[str]) -> tuple[float, list[float]]:
    """The simple span, and the positions of its equal loads."""
    if loading == "cantilever":
        assumed.append("A cantilever is half of a simple beam with a central load")
        return 2.0 * shear_span, [shear_span]
    points = loading.removesuffix("point").strip("_")
    if loading and not (points.isdecimal() and 3 <= int(points) <= 50):
        raise CaseError(f"loading must be cantilever, or like 4-point, not {loading!r}")
    if loading and (count := int(points) - 2) > 2:
        assumed.append("More than two loads stand evenly in each half, centred on the shear span")
        half, middle = count // 2, min(shear_span, 0.45 * span)
        gap = 2.0 * min(middle, 0.5 * span - middle) / half
        left = [middle + gap * (index - 0.5 * (half - 1)) for index in range(half)]
        return span, [*left, *[0.5 * span] * (count % 2), *(span - x for x in left)]
    if points == "3" and shear_span < span:
        return span, [shear_span]
    if shear_span > 0.505 * span:
        assumed.append("A shear span of more than half the span means a central load")
    return span, [0.5 * span] if shear_span > 0.495 * span else [shear_span, span - shear_span]

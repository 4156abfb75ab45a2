"""The case that a row of a table of corroded beams in bending describes."""

from typing import Any

from soffit.cases.inputs.errors import CaseError

from .rows import Kind, Row, Specimen, corroded, described, steel_of

NEEDED = ("b_mm", "h_mm", "d_mm", "shear_span_mm", "fc_MPa", "As_mm2", "fy_uncorroded_MPa", "M_test_kNm")
LOSS = "mass_loss_percent"  # its column is needed too, but 0 is a control beam
OPTIONAL = ("length_mm", "Es_GPa", "As_top_mm2", "d_top_mm")
TEXTS = ("id", "series", "test_type", "flags")
CORRODED = Kind(
    "moment",
    (
        "The loss of mass is even corrosion of the tension steel along its whole length. The top steel is sound.",
        "Sound steel hardens by 15 % up to a strain of 0.1, and the top steel is of the bottom steel's grade.",
        "A layer has 2.5 ribbed bars of at most 25 mm, hooked 100 mm beyond the supports, whatever the table says of "
        "their surface and their ends. Corrosion does not weaken their bond.",
        "Stirrups are 0.5 % and stay elastic: shear is not checked.",
        "There is no self-weight, and no load while the bars corrode. The concrete's strength is that of cylinders.",
        "Tensile strength, modulus, fracture energy and bond follow from the concrete's strength, as in any case file.",
    ),
)


def specimen(row: Row) -> Specimen:
    return described(CORRODED, row, NEEDED, _case).observed(row.numbers.get("M_test_kNm"))


def _case(row: Row) -> dict[str, Any]:
    given = row.numbers
    web, depth, shear_span = given["b_mm"], given["h_mm"], given["shear_span_mm"]
    bars = steel_of(row, depth, given["As_mm2"], given["fy_uncorroded_MPa"])
    if LOSS not in given:
        raise CaseError(f"{LOSS} must be given: 0 for a control")
    bars["layers"][0] |= corroded(given[LOSS])
    span, positions = given.get("length_mm", 0.0) - 200.0, [shear_span]
    if "TPB" in row.texts.get("test_type", "").upper() or span < 2.02 * shear_span:
        row.assumed.append("One load stands in the middle of twice the shear span")
        span = 2.0 * shear_span
    else:
        row.assumed.append("Two loads stand on a span that is 200 mm less than the length")
        positions.append(span - shear_span)
    return {
        "girder": {"span_m": span / 1e3, "section": [{"width_mm": web, "depth_mm": depth}]},
        "concrete": {"strength_MPa": given["fc_MPa"], "unit_weight_kN_per_m3": 0},
        "bars": bars,
        "stirrups": {"area_mm2": 0.5 * web, "spacing_mm": 100, "yield_strength_MPa": 500},
        "live_load": {"model": "points", "points": [{"position_m": x / 1e3, "force_kN": 1} for x in positions]},
        "analysis": {"modes": ["flexure"]},
    }

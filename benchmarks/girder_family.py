"""Full-size girders on which the FE model's convergence and speed are measured."""

from pathlib import Path
from typing import Any

import soffit
from soffit.cases.inputs.schema import Case

TESTS = Path(__file__).parents[1] / "tests"
RELEASED, GIRDERS = TESTS / "released" / "0.1.0" / "girder.toml", TESTS / "girders"
_SLIP = {"laminate.bond": "slip"}
THREE_SPANS = {"girder.span_m": [12, 12, 12], "bars.layers.2.area_mm2": 4000}
FAMILY: dict[str, tuple[Path | str, dict[str, Any]]] = {
    "T-girder": (RELEASED, {}),
    "T-girder, 240 mm²": (RELEASED, {"laminate.area_mm2": 240, "laminate.width_mm": 200}),
    "T-girder, 9 m, 960 mm²": (RELEASED, {"girder.span_m": 9, "laminate.area_mm2": 960}),
    "T-girder, local corrosion": (RELEASED, {"bars.layers.0.loss.mean": 0.4, "bars.layers.0.loss_between_m": [3.5, 5]}),
    "T-girder, three spans": (RELEASED, THREE_SPANS),
    "B13": ("B13", _SLIP | {"laminate.anchored": False}),
    "B13-2D3, anchored": ("B13-2D3", _SLIP | {"laminate.anchored": True}),
    "B19-2D2": ("B19-2D2", _SLIP | {"laminate.anchored": False}),
    "girder": ("girder", {}),
    "composite": ("composite", {}),
    "WF74G": (GIRDERS / "wf74g.toml", {}),
    "WF74G, repaired": (GIRDERS / "wf74g-repair.toml", {}),
    "FHWA Type VI": (GIRDERS / "fhwa-type6.toml", {}),
    "DCE-EN17": (GIRDERS / "post-tensioned.toml", {}),
    "DCE-EN17, damaged": (
        GIRDERS / "post-tensioned.toml",
        {"strands.layers.0.loss": 0.4, "strands.layers.0.loss_between_m": [2, 4]},
    ),
}


def member(name: str, changes: dict[str, Any] | None = None) -> Case:
    source, own = FAMILY[name]
    return soffit.load_case(source, own | {"analysis.modes": ["flexure"]} | (changes or {}))

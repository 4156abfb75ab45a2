"""The FE model on six tests with measured curves: notched beams, an L-shaped panel and two reinforced beams.

FOLDER holds the measured curves as `curve_*.csv`; they are not distributed here, and docs/validation.md names
their sources. Materials are as those sources give them, or else the defaults: nothing is fitted.
The aggregate sizes are unconfirmed.

python benchmarks/fracture_tests.py FOLDER PICTURE
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import soffit
from soffit.cases.fe.runs import IN_SHEAR, trial
from soffit.cases.girder.girder import NO_UNCERTAINTY
from soffit.drawings import draw_cracks

Description = dict[str, Any]


def notched(length: float, span: float, depth: float, thickness: float, concrete: Description) -> Description:
    """Notched to half its depth; the notch's width is not given, and is taken as a fortieth of the depth."""
    middle, half, end = length / 2, depth / 80, (length - span) / 2
    notch = [(middle - half, 0), (middle - half, depth / 2), (middle + half, depth / 2), (middle + half, 0)]
    return {
        "geometry": {
            "thickness_mm": thickness,
            "outline_mm": [(0, 0), *notch, (length, 0), (length, depth), (0, depth)],
        },
        "concrete": concrete | {"unit_weight_kN_per_m3": 0},
        "supports": [{"at_mm": (end, 0), "holds": "xy"}, {"at_mm": (length - end, 0), "holds": "y"}],
        "loads": [{"along_mm": [(middle - half, depth), (middle + half, depth)], "force_kN": (0, -1)}],
        "gauges": [{"name": "opening", "at_mm": (middle + 10, 0), "from_mm": (middle - 10, 0), "direction": "x"}],
        "mesh": {"size_mm": depth / 40, "structured": True},
    }


def concrete(
    strength: float, tensile: float, aggregate: float, energy: float | None = None, modulus: float | None = None
) -> Description:
    keys = ("strength_MPa", "tensile_strength_MPa", "aggregate_size_mm", "fracture_energy_N_per_mm", "modulus_MPa")
    return dict(zip(keys, (strength, tensile, aggregate, energy, modulus), strict=True))


def panel(structured: bool) -> Description:
    return {
        "geometry": {
            "thickness_mm": 100,
            "outline_mm": [(0, 0), (250, 0), (250, 250), (500, 250), (500, 500), (0, 500)],
        },
        "concrete": concrete(31, 2.65, 8, 0.089, 25_850) | {"unit_weight_kN_per_m3": 0},
        "supports": [{"along_mm": [(0, 0), (250, 0)], "holds": "xy"}],
        "loads": [{"at_mm": (480, 250), "force_kN": (0, 1)}],
        "mesh": {"size_mm": 8, "structured": structured},
    }


def beam(size: tuple[float, ...], strength: float, steel: Description, loads: dict[float, float]) -> Description:
    width, depth, length, span = size
    return {
        "girder": {
            "span_m": span / 1e3,
            "overhang_m": (length - span) / 2e3,
            "section": [{"width_mm": width, "depth_mm": depth}],
        },
        "concrete": {"strength_MPa": strength, "unit_weight_kN_per_m3": 0},
        "bars": steel,
        "live_load": {
            "model": "points",
            "points": [{"position_m": s * span / 1e3, "force_kN": f} for s, f in loads.items()],
        },
    }


JANNEY = {"yield_strength_MPa": 333, "ultimate_ratio": 1, "ultimate_strain": 0.1}
JANNEY_LAYERS = [{"area_mm2": 600, "height_mm": 94, "diameter_mm": 16}]
OA1_LAYERS = [
    {"area_mm2": 1400, "height_mm": 64, "diameter_mm": 30},
    {"area_mm2": 1000, "height_mm": 128, "diameter_mm": 25},
]
# The curve's file, and the descriptions to compare with it. Malvar and Warren give no fracture energy.
TESTS = {
    "Grégoire, notched (kN)": (
        "gregoire_half_notched_d50",
        {"FE": notched(175, 125, 50, 50, concrete(42, 3.9, 10, 0.1432, 37e3))},
    ),
    "Malvar and Warren 1 (kN)": ("malvar_warren_series1", {"FE": notched(838, 788, 102, 102, concrete(29, 3.1, 9.5))}),
    "Malvar and Warren 2 (kN)": (
        "malvar_warren_series2",
        {"FE": notched(838, 788, 102, 102, concrete(58.9, 4.2, 9.5))},
    ),
    "Winkler, L-panel (kN)": ("winkler_l_panel", {"FE, structured": panel(True), "FE, unstructured": panel(False)}),
    "Janney, flexure (kNm)": (  # forces for 1 kNm
        "janney_rc_beam",
        {
            "FE": beam(
                (152.4, 304.8, 3048, 2743.2), 36.2, JANNEY | {"layers": JANNEY_LAYERS}, {1 / 3: 1.0936, 2 / 3: 1.0936}
            )
        },
    ),
    "Vecchio and Shim OA1 (kN)": (
        "vecchio_shim_oa1",
        {"FE": beam((305, 552, 4100, 3660), 22.6, {"yield_strength_MPa": 440, "layers": OA1_LAYERS}, {0.5: 1.0})},
    ),
}


def main(folder: Path, picture: Path) -> None:
    figure = Figure(figsize=(11, 9), layout="constrained")
    grid = figure.subplots(3, 3).ravel()
    patterns = iter(grid[6:])
    for axes, (title, (file, descriptions)) in zip(grid, TESTS.items(), strict=False):
        table = np.genfromtxt(folder / f"curve_{file}.csv", delimiter=",", names=True)
        along, *loads = table.dtype.names or ()
        measured = np.column_stack([table[name] * (1e-3 if name.endswith("_N") else 1.0) for name in loads])
        axes.plot(table[along], measured, color="0.55", label=["test", *[None] * (len(loads) - 1)][: len(loads)])
        for label, description in descriptions.items():
            result = soffit.analyse(soffit.load_case(description), keep_steps=True)
            curve = result.curve
            axes.plot(
                curve["opening" if "cmod" in along.lower() else "deflection_mm"], curve["load_scale"], label=label
            )
            print(
                f"{title}, {label}: {max(curve['load_scale']):.4g} against {np.nanmax(measured, axis=0).round(3)}; ",
                end="",
            )
            print(
                f"reported {result.load_scale} by {result.failure_mode}, {result.load_scales}{result.message}",
                flush=True,
            )
            if "panel" in title or "OA1" in title:
                pattern = next(patterns)
                draw_cracks(pattern, result, -1)
                pattern.set_title(f"{title.partition(' (')[0]}: {label}", fontsize=10)
        if "OA1" in title:
            path = trial(soffit.load_case(descriptions["FE"]), NO_UNCERTAINTY, IN_SHEAR).jobs[0].solved().path
            deflections, scales = np.array([(each.displacement, each.load_scale) for each in path]).T
            axes.plot(deflections - deflections[0], scales, label="FE, smeared")
            print(f"{title}, smeared: {scales.max():.4g}")
        axes.set(title=title, xlabel=along.replace("_", ", "), xlim=(0, 1.3 * table[along].max()), ylim=(0, None))
        axes.legend(frameon=False)
    figure.savefig(picture, dpi=80)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))

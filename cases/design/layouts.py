"""Layouts of bought strips that fit the face, tried from the least area up."""

from dataclasses import replace
from itertools import product

import numpy as np

from soffit.cases.inputs.geometry import face_width
from soffit.cases.inputs.quantities import Values, random_space
from soffit.cases.inputs.reading import changed
from soffit.cases.inputs.schema import Case
from soffit.cases.workflows.results import Layout
from soffit.fem.arrays import Floats
from soffit.reliability.design_points import DesignPoints
from soffit.reliability.sizing import Sizing

from .areas import AREA, WIDTH, Margins

_MOST_STRIPS = 100


def candidates(case: Case) -> list[Layout]:
    """By area; then in the fewest layers and strips."""
    stock, face = case.design, face_width(case, case.laminate.face if case.laminate else "soffit")
    room = face - 2.0 * stock.edge_distance_mm + stock.gap_mm
    sizes = product(set(stock.strip_widths_mm), set(stock.strip_thicknesses_mm), range(1, stock.max_layers + 1))
    found = [
        Layout(
            strips=count,
            strip_width_mm=width,
            strip_thickness_mm=thickness,
            layers=layers,
            area_mm2=round(count * width * thickness * layers, 6),
        )
        for width, thickness, layers in sizes
        for count in range(1, min(int(room / (width + stock.gap_mm) + 1e-9), _MOST_STRIPS) + 1)
    ]
    return sorted(found, key=lambda each: (each.area_mm2, each.layers, each.strips, each.strip_thickness_mm))


def built(case: Case, layout: Layout) -> Case:
    return changed(case, {AREA: layout.area_mm2, WIDTH: layout.strips * layout.strip_width_mm})


class Search:
    """Among those of at least the area that the design asks for."""

    def __init__(self, case: Case, margin: Margins, seed: int, area: float, refined: bool = False) -> None:
        self.layouts, self.tried = [layout for layout in candidates(case) if layout.area_mm2 >= area], 0
        areas = np.array([layout.area_mm2 for layout in self.layouts])
        widths = np.array([layout.strips * layout.strip_width_mm for layout in self.layouts])

        def limit_state(values: Values, numbers: Floats) -> Floats:
            which = numbers.astype(int)
            return margin({**values, AREA: areas[which], WIDTH: widths[which]})

        self.sizing = Sizing(random_space(case, refined), limit_state, case.target.beta, seed)

    def next(self, target: float) -> tuple[Layout, DesignPoints] | None:
        self.sizing.target = target
        chosen = self.sizing.first(np.arange(self.tried, len(self.layouts), dtype=float))
        if chosen is None:
            return None
        self.tried = int(chosen[0]) + 1
        return replace(self.layouts[int(chosen[0])], beta=chosen[1].beta), chosen[1]

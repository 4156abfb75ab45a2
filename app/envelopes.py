"""Load effects along a girder, against its capacities."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import TYPE_CHECKING, Any

import numpy as np

from soffit.cases.design.guideline_stations import Checker
from soffit.cases.girder.girder import Girder
from soffit.cases.workflows.results import Station
from soffit.cases.workflows.workings import tie_forces

from .plots import canvas, legend
from .units import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LOADED = {"color": "tab:red", "alpha": 0.25, "linewidth": 0}


def nominal(stations: Sequence[Station], girder: Girder, units: Units) -> "Figure":
    figure, (moments, shears, ties) = canvas(5.8, 3, sharex=True)
    columns = np.array([astuple(station) for station in stations]).T
    x = units.value(columns[0], "m")
    for axes, unit, name, (permanent, most, least, *capacities) in (
        (moments, "kNm", "Moment", units.value(columns[1:6], "kNm")),
        (shears, "kN", "Shear", units.value(columns[6:], "kN")),
    ):
        # From the permanent line, or a load that stands still would leave a band of no width.
        low, high = permanent + np.minimum(least, 0.0), permanent + np.maximum(most, 0.0)
        axes.fill_between(x, low, high, label="with the live load", **_LOADED)
        axes.plot(x, permanent, color="0.2", linewidth=1, label="permanent")
        axes.plot(x, capacities[0], color="tab:blue", label="capacity")
        axes.plot(x, -capacities[-1], color="tab:blue")
        axes.set(ylabel=f"{name}, {units.name(unit)}")
    for sign, (at, force, strength) in tie_forces(girder).items():
        at = units.value(at / 1e3, "m")
        ties.fill_between(at, 0.0, sign * units.value(force / 1e3, "kN"), **_LOADED)
        ties.plot(at, sign * units.value(strength / 1e3, "kN"), color="tab:blue")
    ties.set(ylabel=f"Tie force, {units.name('kN')}" + "\n(top chord downwards)" * (-1 in girder.signs))
    return _finished(figure, units)


def factored(checker: Checker, units: Units) -> "Figure":
    """A guideline's flexure for each face, and its shear in the direction that it uses most."""
    figure, (moments, shears) = canvas(4.2, 2, sharex=True)
    found: dict[str, list[Any]] = {"flexure": [], "shear": []}
    for clause, x in checker.clauses():
        found.get(clause.name, []).append(np.vstack(np.broadcast_arrays(x, clause.demand, clause.capacity)) / 1e3)
    for index, (sign, (x, demand, capacity)) in enumerate(zip(checker.girder.signs, found["flexure"], strict=True)):
        x, demand, capacity = (
            units.value(x, "m"),
            *(sign * units.value(e.clip(0.0) / 1e3, "kNm") for e in (demand, capacity)),
        )
        moments.fill_between(x, 0.0, demand, label=None if index else "factored", **_LOADED)
        moments.plot(x, capacity, color="tab:blue", label=None if index else "design resistance")
    both = np.hstack(found["shear"])
    both = both[:, np.lexsort((-both[1] / both[2].clip(1e-9), both[0]))]
    x, demand, capacity = both[:, np.unique(both[0], return_index=True)[1]]
    shears.fill_between(units.value(x, "m"), 0.0, units.value(demand, "kN"), **_LOADED)
    shears.plot(units.value(x, "m"), units.value(capacity, "kN"), color="tab:blue")
    moments.set(ylabel=f"Moment, {units.name('kNm')}")
    shears.set(ylabel=f"Shear, either way, {units.name('kN')}")
    return _finished(figure, units)


def _finished(figure: "Figure", units: Units) -> "Figure":
    for axes in figure.axes:
        axes.axhline(0.0, color="0.6", linewidth=0.5)
    figure.axes[-1].set(xlabel=f"{units.name('m')} from the first support")
    legend(figure.axes[0], loc="lower center", bbox_to_anchor=(0.5, 1.0), ncols=3)
    return figure

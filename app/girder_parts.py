"""The parts that the pages of a girder share: its drawings, envelopes, workings and stations."""

from collections.abc import Sequence
from dataclasses import astuple, fields
from functools import partial

import numpy as np

from soffit.cases.girder.actions import STAGES, Weight
from soffit.cases.girder.girder import Girder, mean_girder
from soffit.cases.inputs.schema import Case
from soffit.cases.rating.results import StationRating
from soffit.cases.workflows import workings
from soffit.cases.workflows.results import Station
from soffit.cases.workflows.stations import without_repeats

from . import envelopes, girder_drawing, section_drawing
from .page import Cell, Part, Picture, Table
from .units import Units
from .workings_pages import mode_parts

_MOST_STATIONS_PRINTED = 70
STATIONS = "Stations"
MEAN_CAPACITIES = "mean capacities by the section model"


def drawings(case: Case, units: Units) -> Part:
    girder = mean_girder(case)
    side = (
        "Elevation, to scale, with the spacing of the stirrups. The nominal live load stands where it bends the girder "
        "most. Strands are blue, and a loss of steel is orange."
    )
    end = "Sections, to scale. Each layer of steel has the area that is left there, and its height above the soffit."
    pictures = [
        Picture("girder", side, partial(girder_drawing.elevation, girder, units)),
        Picture("sections", end, partial(section_drawing.sections, girder, units)),
    ]
    return Part("The girder as it was understood", [*pictures, _permanent_loads(girder, units)], False)


def _permanent_loads(girder: Girder, units: Units) -> Table:
    """At mean values, with their moments where the live load bends the girder most."""
    x, rows = np.array([[girder_drawing.crest(girder)]]), list[tuple[Cell, ...]]()
    for action in girder.actions:
        loads = (action.uniform.item(), action.forces.sum() / 1e3) if isinstance(action, Weight) else (None, None)
        rows.append((action.name, STAGES[action.stage], *loads, round(action.effect(x).item()) / 1e6))
    columns = (
        "Permanent load",
        "Stage",
        "Uniform, kN/m",
        "Points, kN",
        f"Moment at {units.measure(x.item() / 1e3, 'm')}, kNm",
    )
    return Table("permanent_loads", dict.fromkeys(columns, ""), rows)


def effects(case: Case, along: Sequence[Station], units: Units, capacities: str = MEAN_CAPACITIES) -> Part:
    caption = (
        f"Nominal load effects, against {capacities}. The tie force is at mean values, with the struts at failure."
    )
    draw = partial(envelopes.nominal, along, mean_girder(case), units)
    return Part("Envelopes", [Picture("envelopes", caption, draw)], False)


def mean_workings(case: Case, units: Units, model: str) -> list[Part]:
    found = workings.at_mean_values(mean_girder(case), uses_fe=model != "section")
    return mode_parts(found, "at mean values", "workings", units)


def station_part(along: Sequence[Station], capacities: str = MEAN_CAPACITIES, on_terminal: bool = False) -> Part:
    moments = ("Permanent", "Live max", "Live min", "Sagging capacity", "Hogging capacity")
    shears = ("Permanent", "Live max", "Live min", "Capacity")
    rows = list(map(astuple, along))
    in_bending = without_repeats(row[:6] for row in rows)
    in_shear = without_repeats((row[0], *row[6:]) for row in rows)
    blocks: list[Table | Picture | str] = [
        f"Along the girder, with {capacities}. Live effects are nominal, with impact and the girder's share.",
        "Moments:",
        Table("moments", {"At, m": ""} | {f"{name}, kNm": "" for name in moments}, in_bending),
        "Shear forces:",
        Table("shears", {"At, m": ""} | {f"{name}, kN": "" for name in shears}, in_shear),
    ]
    return Part(STATIONS, blocks, on_terminal and len(rows) <= _MOST_STATIONS_PRINTED)


def station_data(along: Sequence[Station | StationRating], name: str = "stations") -> list[Table]:
    """Under the keys of the result."""
    return [Table(name, {each.name: "" for each in fields(along[0])}, list(map(astuple, along)))] if along else []

"""The case file, format 1. Keys carry their units."""

import math
from datetime import date
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, PrivateAttr, StrictBool, Tag, model_validator

from .evidence_schema import Evidence
from .grades import TENSILE_FACTOR
from .kinds import Corrosion, Factor, Years
from .load_schema import DeadLoad, LiveLoad, PermanentLoad
from .member_schema import (
    Bars,
    ConcreteTable,
    GirderTable,
    LaminateTable,
    Layer,
    SlabTable,
    StirrupsTable,
    Strands,
    WrapTable,
)
from .rating_schema import RatingTable
from .tables import Distribution, Document, Number, Quantity, Table, mean_of, within
from .targets import TARGETS, TargetName, target_name
from .traffic_statistics import YEARS, hl93_scale

Group = Literal["flexure", "shear", "anchorage", "plate_end"]
_DEFAULT_INDEX, _DEFAULT_YEARS = 3.8, 50.0  # EN 1990, table B2: class RC2


class ModelUncertainty(Table):
    resistance: Annotated[
        Annotated[Factor, Tag("<factor>")] | Annotated[Literal["validated"], Tag("<name>")],
        Discriminator(lambda value: "<name>" if isinstance(value, str) else "<factor>"),
    ] = 1.0
    flexure: Factor | None = None
    flexure_fe: Factor | None = None
    shear: Factor | None = None
    shear_fe: Factor | None = None
    anchorage: Factor | None = None
    plate_end: Factor | None = None
    plate_end_fe: Factor | None = None
    wrap: Factor | None = None
    crack_spacing: Factor | None = None
    resistance_applies_to: Literal["capacity", "live_load_margin", "laminate"] = "capacity"
    load: Factor = 1.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.resistance == "validated" and self.resistance_applies_to != "capacity":
            raise ValueError('tests measure the whole resistance: with "validated", remove resistance_applies_to')
        return self


class Correlation(Table):
    between: tuple[str, str]
    coefficient: Annotated[Number, Field(gt=-1, lt=1)]


class AnalysisTable(Table):
    modes: tuple[Group, ...] = ("flexure", "shear", "anchorage", "plate_end")
    shear_model: Literal["mc2010", "en-1992", "aashto"] = "mc2010"
    surrogate: Literal["ratio", "polynomial"] = "ratio"
    method: Literal["importance_sampling", "monte_carlo", "subset_simulation", "sorm", "auto"] = "importance_sampling"
    cov: Annotated[Number, within(0.001, 1)] = 0.05
    max_calls: Annotated[int, within(100, 1e9)] = 300_000

    @model_validator(mode="after")
    def _check(self) -> Self:
        if "flexure" not in self.modes:
            raise ValueError('modes must include "flexure"')
        return self


class Target(Table):
    name: TargetName | None = None
    beta: Annotated[Number, within(0, 10)] = _DEFAULT_INDEX
    reference_period_years: Years | None = None
    judged_by: Literal["system", "form"] = "system"

    @classmethod
    def respelt(cls, data: dict[Any, Any]) -> dict[Any, Any]:
        """The default index belongs to its period: it brings that along, or is converted to the one given."""
        found = super().respelt(data)
        if name := target_name(found.get("name")):
            beta, years = TARGETS[name][:2]
            if (found.get("beta", beta), found.get("reference_period_years") or years) != (beta, years):
                raise ValueError(f"{name} is an index of {beta:g} in {years:g} years: give the name or the numbers")
            found |= {"name": name, "beta": beta, "reference_period_years": years}
        if "beta" not in found:
            years = found["reference_period_years"] = found.get("reference_period_years") or _DEFAULT_YEARS
            if isinstance(years, int | float) and 0.001 <= years <= 10_000 and years != _DEFAULT_YEARS:
                survival = years / _DEFAULT_YEARS * math.log(NormalDist().cdf(_DEFAULT_INDEX))
                found["beta"] = round(-NormalDist().inv_cdf(-math.expm1(survival)), 2)
        return found


class GuidelineTable(Table):
    exposure: Literal["interior", "exterior", "aggressive"] = "exterior"
    system: Literal["precured", "wet_layup"] = "precured"
    permanent_load_factor: Annotated[Number, within(0.5, 3)] | None = None
    live_load_factor: Annotated[Number, within(0.5, 3)] | None = None
    sustained_share: Annotated[Number, within(0, 1)] | None = None


class Ageing(Table):
    year: Annotated[Number, within(0, 500)] = 0.0
    until_year: Annotated[Number, within(0.1, 500)] | None = None
    corrosion_current_uA_per_cm2: Annotated[Quantity, within(0, 100)] = 0.0
    corrosion: Corrosion = "uniform"
    layers: tuple[str, ...] = ()
    stirrups: StrictBool = True
    laminate_strength_loss: Annotated[Quantity, within(0, 0.08)] = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.until_year is not None and self.until_year <= self.year:
            raise ValueError("until_year must be after year")
        return self


class DesignTable(Table):
    """The strips that can be bought."""

    strip_widths_mm: tuple[Annotated[Number, within(5, 5000)], ...] = Field(
        default=(50.0, 80.0, 100.0, 120.0, 150.0), min_length=1, max_length=20
    )
    strip_thicknesses_mm: tuple[Annotated[Number, within(0.05, 10)], ...] = Field(
        default=(1.2, 1.4), min_length=1, max_length=10
    )
    max_layers: int = Field(default=3, ge=1, le=10, strict=True)
    gap_mm: Annotated[Number, within(0, 1000)] = 5.0
    edge_distance_mm: Annotated[Number, within(0, 1000)] = 15.0


def _as_text(value: Any) -> Any:
    """A revision may be a number or a date."""
    return str(value) if isinstance(value, int | float | date) and not isinstance(value, bool) else value


_Caption = Annotated[str, BeforeValidator(_as_text), Field(max_length=500)]


class ReportTable(Table):
    """For the title block."""

    project: _Caption = ""
    structure: _Caption = ""
    prepared_by: _Caption = ""
    checked_by: _Caption = ""
    revision: _Caption = ""


class MeshTable(Table):
    size_mm: Annotated[Number, within(1, 2000)] | None = None
    refinement: Annotated[Number, within(0.1, 8)] = 1.0
    crack_spacing_mm: Annotated[Number, within(5, 2000)] | None = None


class SolverTable(Table):
    step_scale: Annotated[Number, within(0.05, 4)] = 1.0


class Case(Document):
    """A girder, its loads and how to assess it. Make one with `load_case`."""

    units: Literal["SI", "US"] = "SI"
    girder: GirderTable
    concrete: ConcreteTable
    slab: SlabTable | None = None
    bars: Bars | None = None
    strands: Strands | None = None
    stirrups: StirrupsTable | None = None
    laminate: LaminateTable | None = None
    other_laminates: tuple[LaminateTable, ...] = Field(default=(), max_length=4)
    dead_load: DeadLoad = DeadLoad()
    permanent_loads: tuple[PermanentLoad, ...] = Field(default=(), max_length=100)
    live_load: LiveLoad
    model_uncertainty: ModelUncertainty = ModelUncertainty()
    correlations: tuple[Correlation, ...] = ()
    evidence: tuple[Evidence, ...] = Field(default=(), max_length=50)
    analysis: AnalysisTable = AnalysisTable()
    target: Target = Target(reference_period_years=_DEFAULT_YEARS)
    wrap: WrapTable | None = None
    ageing: Ageing | None = None
    guideline: GuidelineTable = GuidelineTable()
    design: DesignTable = DesignTable()
    rating: RatingTable = RatingTable()
    mesh: MeshTable = MeshTable()
    solver: SolverTable = SolverTable()
    report: ReportTable | None = None
    _by_fe: frozenset[str] = PrivateAttr(frozenset())

    @model_validator(mode="after")
    def _fill_in(self) -> Self:
        """The defaults that depend on several tables. The case is frozen, but nothing has seen it yet."""
        if self.live_load.statistics is not None:
            years = self.target.reference_period_years or self.live_load.reference_period_years or YEARS[-1]
            law = {
                "scale": hl93_scale(self.spans_m, years, self.live_load.statistics_factor),
                "reference_period_years": years,
            }
            self.__dict__["live_load"] = self.live_load.model_copy(update=law)
        for name in ("concrete", "slab"):
            table, pulled = getattr(self, name), f"{name}.tensile_strength_mpa"
            is_derived = table is not None and table.tensile_strength_MPa is None and table.tensile_factor is None
            if is_derived and any((each.quantity or "").strip().lower() == pulled for each in self.evidence):
                factor = Distribution.model_validate(TENSILE_FACTOR)
                self.__dict__[name] = table.model_copy(update={"tensile_factor": factor})
        return self

    def as_written(self) -> dict[str, Any]:
        """A scale from statistics is left out, so that it follows a change of the span or the period."""
        found = super().as_written()
        if self.live_load.statistics is not None:
            del found["live_load"]["scale"]
        return found

    def with_fe_in(self, *modes: str) -> "Case":
        """The same, once FE runs refine these modes besides flexure, which then take their model uncertainties."""
        if frozenset(modes) == self._by_fe:
            return self
        other = self.model_copy()
        other._by_fe = frozenset(modes)
        return other

    @property
    def spans_m(self) -> list[float]:
        spans = self.girder.span_m
        return [mean_of(span) for span in (spans if isinstance(spans, tuple) else (spans,))]

    @property
    def layers(self) -> dict[str, Layer]:
        """Of bars and strands, by key."""
        tables = {name: getattr(self, name, None) for name in ("bars", "strands")}
        return {f"{n}.layers.{i}": layer for n, t in tables.items() for i, layer in enumerate(getattr(t, "layers", ()))}

    @property
    def periods(self) -> float:
        """The target's reference period over the live load's."""
        load, target = self.live_load.reference_period_years, self.target.reference_period_years
        return target / load if load and target else 1.0

    @property
    def laminates(self) -> dict[str, LaminateTable]:
        """Those that have any area, by key."""
        return {key: table for key, table in self.all_laminates.items() if table.area_mm2 != 0.0}

    @property
    def all_laminates(self) -> dict[str, LaminateTable]:
        """Those without area too, such as one that is still to be sized."""
        tables = {"laminate": self.laminate} | {f"other_laminates.{i}": t for i, t in enumerate(self.other_laminates)}
        return {key: table for key, table in tables.items() if table is not None}

"""What the workflows return. Attribute names are the keys of the JSON output."""

import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any, Self

from soffit.fem.compiled import SOLVER_VERSION
from soffit.fem.failure import Event
from soffit.fem.model import Model
from soffit.fem.readings import Fields, Reading
from soffit.reliability import Estimate
from soffit.reliability.verification import Verification
from soffit.section.sheet import Step

RESULT_FORMAT = 1


def as_json_holds(overrides: Mapping[str, Any]) -> Any:
    """For a result's `inputs`. A setting may be a date, or one of NumPy's numbers."""
    return json.loads(json.dumps(dict(overrides), default=lambda v: v.tolist() if hasattr(v, "tolist") else str(v)))


@cache
def _versions() -> dict[str, str]:
    found = {"solver": SOLVER_VERSION, "python": platform.python_version()}
    for name in ("soffit", "numpy", "scipy", "numba", "scikit-learn"):
        try:
            found[name] = version(name)
        except PackageNotFoundError:
            found[name] = "unknown"
    return found


def plain(value: Any) -> Any:
    """As JSON can hold it. Fields whose names start with an underscore stay within the program."""
    if is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in fields(value) if each.name[0] != "_"}
    if isinstance(value, dict):
        return {key: plain(entry) for key, entry in value.items()}
    return [plain(entry) for entry in value] if isinstance(value, list | tuple) else value


@dataclass(frozen=True, kw_only=True)
class Result:
    """Unless `converged`, the answers are None and `message` says why."""

    format: int = RESULT_FORMAT
    name: str
    model: str
    converged: bool
    message: str = ""
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    # What reproduces it.
    inputs: dict[str, Any] = field(default_factory=dict, repr=False)
    seed: int | None = None
    versions: dict[str, str] = field(default_factory=lambda: dict(_versions()), repr=False)

    def to_dict(self) -> dict[str, Any]:
        return dict(plain(self))

    def warned(self, *warnings: str) -> Self:
        return replace(self, warnings=tuple(dict.fromkeys((*warnings, *self.warnings))))

    def _repr_html_(self) -> str:
        """For notebooks. The page is made a layer above, so it is looked up only when it is asked for."""
        from importlib import import_module

        return str(import_module("soffit.report").notebook_html(self))


@dataclass(frozen=True, eq=False)
class FeDetail:
    model: Model
    path: tuple[Reading, ...]
    events: tuple[Event, ...]  # all that the FE model saw, even beyond a formula's failure load
    at_peak: Fields | None
    steps: tuple[Fields, ...]  # one for each reading, if they were kept


@dataclass(frozen=True)
class Station:
    """Sagging and capacities are positive. Live effects are nominal, with impact and the girder's share."""

    position_m: float
    permanent_kNm: float
    live_max_kNm: float
    live_min_kNm: float
    sagging_capacity_kNm: float
    hogging_capacity_kNm: float
    permanent_kN: float
    live_max_kN: float
    live_min_kN: float
    shear_capacity_kN: float  # at this station's own failure


@dataclass(frozen=True, kw_only=True)
class MeshSummary:
    """Of a general member, as it was solved."""

    elements: int
    nodes: int
    extent_mm: tuple[float, float]
    bars: int
    file_elements: dict[str, int]  # the plane elements of its mesh file, by kind
    groups: dict[str, dict[str, int]]  # the `nodes` and `elements` of each


@dataclass(frozen=True, kw_only=True)
class Analysis(Result):
    """The peak of the load path at mean values, with no model uncertainty."""

    load_scale: float | None = None
    moment_kNm: float | None = None
    failure_mode: str | None = None
    position_m: float | None = None  # where it fails; in the FE model, its widest crack
    laminate_strain: float | None = None
    events: tuple[Event, ...] = ()
    load_scales: dict[str, float] = field(default_factory=dict)  # for each of `analysis.modes`
    stations: tuple[Station, ...] = field(default=(), repr=False)
    # Of the FE model only.
    unknowns: int | None = None
    steps: int | None = None
    solve_seconds: float | None = None
    mesh_size_mm: float | None = None
    mesh: MeshSummary | None = None
    cracks: int | None = None
    curve: dict[str, list[float]] = field(default_factory=dict, repr=False)  # a list for each column
    _detail: FeDetail | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Index:
    """A FORM index with its design point, by dotted key."""

    beta: float | None = None
    pf: float | None = None
    failure_mode: str | None = None
    position_m: float | None = None
    design_point: dict[str, float] | None = None
    alpha: dict[str, float] | None = None


@dataclass(frozen=True, kw_only=True)
class FittedRun:
    """FE over section resistance: as a run found it, and as the surrogate gives it there."""

    ratio: float
    fitted: float
    failure_mode: str | None


@dataclass(frozen=True, kw_only=True)
class Age:
    """With the girder as it is in that year: over the target's reference period, and over the years until then."""

    year: float
    beta: float | None
    beta_until_then: float | None


@dataclass(frozen=True, kw_only=True)
class Update:
    """A quantity before and after its measurements. `plausibility` is the prior's chance of values as far from it."""

    count: int
    sample_mean: float
    prior_mean: float
    prior_std: float
    mean: float
    std: float
    plausibility: float


@dataclass(frozen=True, kw_only=True)
class WorthMeasuring:
    """Shares are of the variance at the design point, given any evidence."""

    quantity: str
    test: str
    share: float
    beta_if_known: float | None  # about, if it proved to be exactly at its median
    model_share: float  # of the model uncertainties, which only a proof load can narrow


@dataclass(frozen=True, kw_only=True)
class Assessment(Index, Result):
    """`beta` is the FORM index of the weakest mode, and `section` that of the section model alone."""

    target_beta: float
    judged_beta: float | None = None  # what the verdict goes by: `estimate.beta`, unless the target asks for FORM
    numerical_error: float | None = None  # one standard error of that
    meets_target: bool | None = None
    verdict: str | None = None  # meets, misses or too_close
    year: float | None = None  # in which an ageing girder is taken
    section: Index = Index()
    betas: dict[str, float | None] = field(default_factory=dict)  # for each of `analysis.modes`
    estimate: Estimate | None = None  # all modes together, by `analysis.method`, given any evidence
    prior: Estimate | None = None  # with evidence: the same without it
    updates: dict[str, Update] = field(default_factory=dict, repr=False)  # by the dotted key that was measured
    worth_measuring: WorthMeasuring | None = None
    sources: dict[str, str] = field(default_factory=dict, repr=False)  # of the defaults, by dotted key
    ageing: tuple[Age, ...] = ()
    year_below_target: float | None = None  # None if it stays above until `ageing.until_year`
    # Of the hybrid model only.
    beta_error: float | None = None
    mesh_error: float | None = None  # how far a finer mesh may change the weaker refined index
    fe_ratio: float | None = None  # FE over section resistance in flexure, at its design point
    shear_fe_ratio: float | None = None  # the same in shear, if FE runs refined that
    plate_end_fe_ratio: float | None = None  # and at the laminate's ends
    leave_one_out_error: float | None = None  # root mean square, relative to the resistance
    fit: tuple[FittedRun, ...] = field(default=(), repr=False)
    verification: Verification | None = None
    fe_runs: int = 0
    fe_runs_reused: int = 0
    fe_runs_failed: int = 0
    _modes: dict[str, Index] = field(default_factory=dict, repr=False, compare=False)  # of those that can fail
    # The index of each of them, given the loads that were carried.
    _given: dict[str, float] = field(default_factory=dict, repr=False, compare=False)
    _past_runs: dict[str, int] = field(default_factory=dict, repr=False, compare=False)  # of the girder as it was
    # The error of each refined mode's index, from the surrogate and the mesh.
    _fe_errors: dict[str, float] = field(default_factory=dict, repr=False, compare=False)

    @property
    def _fe_ratios(self) -> dict[str, float]:
        """By the name of each mode that FE runs refined."""
        ratios = {"flexure": self.fe_ratio, "shear": self.shear_fe_ratio, "plate_end": self.plate_end_fe_ratio}
        return {name: ratio for name, ratio in ratios.items() if ratio is not None}


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Strips side by side, in layers. `beta` is its own flexural index."""

    strips: int
    strip_width_mm: float
    strip_thickness_mm: float
    layers: int
    area_mm2: float
    beta: float | None = None


@dataclass(frozen=True, kw_only=True)
class CheckLine:
    """One clause of a guideline, at its worst station."""

    clause: str
    demand: float
    capacity: float
    unit: str
    utilisation: float
    passed: bool
    position_m: float
    source: str
    unverified: bool  # some constant in it is unconfirmed
    _confirmed_by: str = field(default="", repr=False, compare=False)  # if none is: what they were checked against
    _steps: tuple[Step, ...] = field(default=(), repr=False, compare=False)  # its workings


@dataclass(frozen=True, kw_only=True)
class Cure:
    """Changes to a case, by dotted key, with which the section model finds an area that reaches the target."""

    name: str
    changes: dict[str, Any]
    area_mm2: float


@dataclass(frozen=True, kw_only=True)
class Design(Assessment):
    """The assessment is of the girder with `area_mm2`; if no area will do, with `best_area_mm2`."""

    status: str | None = None
    reason: str = ""
    area_mm2: float | None = None
    best_area_mm2: float | None = None
    layout: Layout | None = None
    wrap_thickness_mm: float | None = None  # if the wrap had to be made thicker
    cures: tuple[Cure, ...] = ()  # if no area will do as the laminate is
    gamma_f: float | None = None
    gamma_f_material: float | None = None  # without the model uncertainty's part
    gamma_f_reason: str = ""
    # If it was sized by a guideline, and not for the target.
    guideline: str | None = None
    checks: tuple[CheckLine, ...] = ()

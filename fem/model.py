"""What the solver is given: concrete, reinforcement, supports and loads."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from .arrays import Flags, Floats, Ints
from .averaging import averaging
from .bond import BondLaw
from .concrete import Concrete, Elastic, compression_constants
from .mesh import Mesh
from .sites import CrackSites
from .steel import Uniaxial

# What is not yet cast has this share of its stiffness, and so follows the rest without loading it.
GHOST = 1e-4


@dataclass(frozen=True, eq=False)
class Line:
    """A layer of steel, or a laminate: trusses that slip along the concrete.

    A laminate is bonded after the permanent load, and its `prestrain` is then released. Anchors grip
    from the time of bonding too.
    """

    points: Floats  # (nodes, 2), in order
    area: Floats | float  # of each truss
    perimeter: float  # bonded width, mm
    material: Uniaxial
    bond: BondLaw
    is_laminate: bool = False
    prestrain: Floats | float = 0.0  # of each truss
    anchors: tuple[tuple[float, float], ...] = ()  # the stretches held, in mm along the line
    end_pull: float = 0.0  # live force along the line at its last point, N
    is_post_tensioned: bool = False  # its anchors then hold from the start
    ribbed_diameter: float = 0.0  # of bars that lose bond beside a crack

    @cached_property
    def along(self) -> Floats:
        """Each point's distance from the first."""
        return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1))])

    @cached_property
    def chords(self) -> Floats:
        """The direction of each truss."""
        return np.diff(self.points, axis=0) / np.diff(self.along)[:, None]

    @cached_property
    def tangents(self) -> Floats:
        """The direction at each point, midway between those of its trusses."""
        ends = np.vstack([self.chords[:1], self.chords, self.chords[-1:]])
        return (ends[1:] + ends[:-1]) / np.linalg.norm(ends[1:] + ends[:-1], axis=1, keepdims=True)

    @cached_property
    def kinks(self) -> Ints:
        """The points at which the line turns, and so bears on the concrete."""
        return 1 + np.flatnonzero(np.linalg.norm(np.diff(self.chords, axis=0), axis=1) > 1e-6)


@dataclass(frozen=True, eq=False)
class Stirrups:
    """Trusses tied to the concrete nodes."""

    nodes: Ints  # (trusses, 2)
    area: Floats
    material: Uniaxial


@dataclass(frozen=True, eq=False)
class FirstStage:
    """A member before all of it is there. It takes the prestress and this load, and is then completed."""

    load: Floats  # (nodes, 2), N
    fixed: Flags  # (nodes, 2): its supports, which may be fewer than the whole member's
    unborn: Flags  # the elements that are cast afterwards, free of stress, with the steel in them


@dataclass(frozen=True, eq=False)
class Model:
    mesh: Mesh
    concrete: Concrete  # of every element that is in no region
    fixed: Flags  # (nodes, 2)
    live_load: Floats  # (nodes, 2), N; scaled up to failure
    crack_spacing: float  # no crack starts nearer than this to another, mm
    permanent_load: Floats | None = None
    lines: tuple[Line, ...] = ()
    stirrups: Stirrups | None = None
    # Elements under bearings and anchors, which stay linear in compression and start no crack.
    confined: Flags | None = None
    # Pairs of nodes. The concrete crushes when one pair has shortened by the crushing strain.
    gauges: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))
    # Factor on each element's tensile strength when a crack starts there; below 1 for a flaw.
    flaws: Floats | float = 1.0
    regions: tuple[tuple[Ints, Concrete | Elastic], ...] = ()  # elements of other materials
    crack_sites: tuple[CrackSites, ...] = ()
    probes: tuple[Floats, ...] = ()  # weights (nodes, 2) on the displacements, read at each step
    first_stage: FirstStage | None = None
    later_load: Floats | None = None  # permanent, but put on after the laminates are bonded
    gauge_materials: Ints | int = 0  # the number in `materials` of the concrete that each gauge lies on
    # Whether the cracks are smeared over the bulk instead of embedded, so that a web or a cover can fail.
    smears_cracks: bool = False
    # Pairs of nodes, up the web. It fails in shear once they have parted by `readings.WEB_STRAIN` of the depth.
    web_gauges: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))
    # Pairs of nodes, up through the cover at a laminate's end. It has come off once one has parted by `readings.SPLIT`.
    cover_gauges: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))
    # Elements too lightly used to decide the peak. Their cracks are fewer, and are followed less closely.
    remote: Flags | None = None
    # Smeared cracks within this distance of each other count as one, mm. With 0, each element has its own.
    smearing_radius: float = 0.0
    # Elements of a grid in which slanting cracks crowd. One that is cut from side to side passes no shear however the
    # crack slants, so a column of them would slide. Here the struts keep every second one: a crack stops short of its
    # neighbour, and only bending starts a branch.
    crowded: Flags | None = None

    @property
    def materials(self) -> tuple[Concrete | Elastic, ...]:
        return (self.concrete, *(material for _, material in self.regions))

    @cached_property
    def material_numbers(self) -> Ints:
        numbers = np.zeros(len(self.mesh.quads), dtype=np.int64)
        for number, (elements, _) in enumerate(self.regions, 1):
            numbers[elements] = number
        return numbers

    @cached_property
    def crushing_strains(self) -> Floats:
        """Of the `gauges`."""
        limits = [
            compression_constants(m.strength, m.modulus)[1] if isinstance(m, Concrete) else np.inf
            for m in self.materials
        ]
        return np.asarray(np.array(limits)[self.gauge_materials])

    @cached_property
    def unborn(self) -> Flags:
        return np.zeros(len(self.mesh.quads), np.bool_) if self.first_stage is None else self.first_stage.unborn

    @cached_property
    def unborn_nodes(self) -> Flags:
        """Those that belong to no element of the first stage."""
        found = np.ones(len(self.mesh.nodes), dtype=np.bool_)
        found[self.mesh.quads[~self.unborn]] = False
        return found

    @cached_property
    def along_the_web(self) -> sparse.csr_array:
        """Averages the readings of the web's gauges, each over those within the member's depth of it."""
        columns = np.unique(self.mesh.nodes[:, 0])
        x = self.mesh.nodes[self.web_gauges[:, 0], 0]
        return averaging(x[:, None], np.interp(x, columns, np.gradient(columns)), np.ptp(self.mesh.nodes[:, 1]))

    @cached_property
    def is_remote(self) -> Flags:
        return np.zeros(len(self.mesh.quads), np.bool_) if self.remote is None else self.remote

    @cached_property
    def is_confined(self) -> Flags:
        return np.zeros(len(self.mesh.quads), np.bool_) if self.confined is None else self.confined

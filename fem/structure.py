"""A model in its present state: unknowns, history, internal forces and stiffness."""

import copy
from typing import NamedTuple

import numpy as np

from . import condensing, interfaces, quads, tractions, trusses
from .arrays import Flags, Floats, Ints
from .bond import yield_reduction
from .compiled import compiled
from .condensing import Factor, Linearisation
from .cracks import Cut, SegmentArrays, Segments, first_jump
from .interfaces import InterfaceArrays, Interfaces
from .matrix import Layout
from .model import Model
from .numbering import number_unknowns
from .quads import QuadArrays, Quads
from .trusses import TrussArrays, Trusses
from .unzipping import straight_laminates

_REMOTE_WEIGHT = 0.1


class Parts(NamedTuple):
    """A structure as compiled code sees it. It holds until a segment is added or the history changes."""

    quads: QuadArrays
    segments: SegmentArrays
    trusses: TrussArrays
    interfaces: InterfaceArrays
    straight_laminates: Ints
    fixed: Ints


@compiled
def internal_forces(parts: Parts, x: Floats) -> Floats:
    forces, count = np.zeros(len(x)), first_jump(parts.segments, x, 0)
    quads.add_forces(parts.quads, parts.segments, x, forces)
    tractions.add_forces(x[count:].reshape(-1, 3), parts.segments.laws, forces[count:].reshape(-1, 3))
    trusses.add_forces(parts.trusses, x, forces)
    interfaces.add_forces(parts.interfaces, parts.segments, x, forces)
    for unknown in parts.fixed:
        forces[unknown] = 0.0
    return forces


class Structure:
    """`x` holds the displacements, then three jumps for each crack segment.

    `forces` tries a state and leaves its stresses and tangents in buffers that copies share.
    History changes only in `commit`.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.numbering = numbering = number_unknowns(model)
        self.trusses = Trusses(model, numbering)
        self.interfaces = Interfaces(model, numbering)
        self._straight_laminates = straight_laminates(model, self.trusses, self.interfaces)
        self._hold(model.fixed if model.first_stage is None else model.first_stage.fixed)
        self.quads = Quads(model, numbering.links, self.layout.places[0])
        self.segments = Segments(model, self.quads.node_areas)
        self.x = np.zeros(numbering.count)
        self.weights = np.full(numbering.count, _REMOTE_WEIGHT)  # on the out-of-balance forces
        watched = numbering.links[~model.is_remote]
        self.weights[watched[watched >= 0]] = 1.0
        self.at_casting: Floats | None = None  # the displacements then; None until the member is complete
        self._assemble()

    def _hold(self, fixed: Flags) -> None:
        self.fixed = self.numbering.nodes[fixed]
        self.layout = Layout([self.numbering.links, self.trusses.dofs], self.numbering.count, self.fixed)

    def _assemble(self) -> None:
        self._elastic, self._values = self.layout.empty(), self.layout.empty()
        self.quads.add_elastic_stiffness(self._elastic)

    def cast(self) -> None:
        """Complete the member in the state last tried, and hold it there at all its supports. Copies share the
        elements, so there is no way back to an earlier state.
        """
        self.at_casting = self.displacements
        self.quads.cast(self.x)
        self.trusses.cast()
        self.interfaces.cast()
        self._hold(self.model.fixed)
        self.quads.places = self.layout.places[0]
        self._assemble()

    def copy(self) -> "Structure":
        other = copy.copy(self)
        other.x, other.segments, other.quads = self.x.copy(), self.segments.copy(), self.quads.copy()
        other.trusses, other.interfaces = self.trusses.copy(), self.interfaces.copy()
        return other

    @property
    def displacements(self) -> Floats:
        return self.x[self.numbering.nodes]

    @property
    def jumps(self) -> Floats:
        return self.x[self.numbering.count :].reshape(-1, 3)

    @property
    def parts(self) -> Parts:
        arrays = (self.quads.arrays, self.segments.arrays, self.trusses.arrays, self.interfaces.arrays)
        return Parts(*arrays, self._straight_laminates, self.fixed)

    def load_vector(self, nodal: Floats | None) -> Floats:
        vector = np.zeros(self.numbering.count)
        if nodal is not None:
            vector[self.numbering.nodes] = nodal
            vector[self.fixed] = 0.0
        return vector

    def add_segment(self, cut: Cut) -> None:
        """Call `add_jumps` after the last of a batch."""
        slot = self.segments.add(cut)
        self.interfaces.split(cut, self.segments.projections[slot])

    def add_jumps(self) -> None:
        """The unknowns of the new segments, which start closed."""
        self.x = np.append(self.x, np.zeros(self.numbering.count + 3 * self.segments.count - len(self.x)))

    def forces(self, x: Floats) -> Floats:
        return internal_forces(self.parts, x)

    def linearise(self, steel_may_unload: bool = False, is_cautious: bool = False) -> Linearisation:
        """The stiffness at the state last tried, without the crack tractions. It overwrites any earlier factor."""
        segments, links, layout = self.segments, self.numbering.links, self.layout
        values, surroundings = self._values, np.zeros((segments.count, 3, 3))
        values[:] = self._elastic
        coupling, elements = np.zeros((segments.count, links.shape[1], 3)), segments.elements[: segments.count]
        self.quads.add_stiffness(segments.slots, segments.projections, values, coupling, surroundings, is_cautious)
        self.trusses.add_stiffness(layout.places[1], values, steel_may_unload)
        self.interfaces.add_stiffness(segments.slots, layout.places[0], values, coupling, surroundings)
        return Linearisation(coupling, surroundings, links[elements])

    def factorise(self, linear: Linearisation) -> Factor:
        """Uses up the latest linearisation, and adds the crack tractions at `x`."""
        elements, across_cracks = self.segments.arrays.elements, self.segments.stiffness(self.jumps)
        return condensing.factorise(self.layout, self._values, linear, elements, across_cracks, self.fixed)

    def commit(self) -> None:
        """Make the state last tried, which must be `x`, the history of the next step."""
        self.segments.commit(self.jumps)
        self.quads.commit(self.x)
        self.trusses.commit()
        self.interfaces.commit()
        for index, line in enumerate(self.model.lines):
            if not line.is_laminate and self.trusses.volumes[self.trusses.of_line[index]].any():
                self._weaken_bond_where_yielded(index)

    def _weaken_bond_where_yielded(self, index: int) -> None:
        trusses, own = self.trusses.of_line[index], self.interfaces.of_line[index]
        plastic = np.abs(self.trusses.plastic[trusses])
        if plastic.max() > 1e-9:
            modulus, strength, hardening, ultimate_strain = self.trusses.laws[trusses].T
            plastic_range = ultimate_strain - strength / modulus
            left = yield_reduction(plastic / plastic_range, 1.0 + hardening * plastic_range / strength)
            left = np.concatenate([left[:1], left, left[-1:]])
            bonds = self.interfaces
            bonds.areas[own] = bonds.bonded_areas[own] * bonds.unbroken[own] * 0.5 * (left[1:] + left[:-1])

"""Truss elements: the axial action of bars, strands, laminates and stirrups."""

import copy
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Places
from .compiled import compiled, compiled_leaf
from .model import GHOST, Model
from .numbering import Numbering
from .steel import bilinear

_MAY_UNLOAD = 0.2  # of the modulus: the least slope in the matrix, where yielded steel may go either way


class TrussArrays(NamedTuple):
    """What compiled code needs to try a state of `Trusses`."""

    dofs: Places
    rates: Floats
    volumes: Floats
    laws: Floats
    initial: Floats
    plastic: Floats
    # Written for the state that is tried.
    strains: Floats
    stresses: Floats
    slopes: Floats


class Trusses:
    """All trusses of a model: those of each line in turn, then the stirrups."""

    def __init__(self, model: Model, numbering: Numbering) -> None:
        dofs, rates, volumes, materials, prestrains = [], [], [], [], []
        unborn, first_joint = [np.empty(0, dtype=np.bool_)], 0
        for line, own in zip(model.lines, numbering.lines, strict=True):
            lengths, count = np.diff(line.along), len(line.points)
            # A point's second unknown is across the line. Where that is straight, it has none and needs none.
            along, across = own[:count], own[:count].copy()
            across[line.kinks] = own[count:]
            axes = np.stack([line.tangents, line.tangents[:, ::-1] * [-1.0, 1.0]], axis=1)
            axes[along == across, 1] = 0.0
            dofs.append(np.column_stack([along[:-1], across[:-1], along[1:], across[1:]]))
            rates.append(np.einsum("tax,tx->ta", np.hstack([-axes[:-1], axes[1:]]), line.chords) / lengths[:, None])
            volumes.append(line.area * lengths)
            materials.append(line.material)
            prestrains.append(np.outer(line.prestrain + 0.0 * lengths, [not line.is_laminate, line.is_laminate]))
            in_unborn = model.unborn[numbering.hosts[first_joint : first_joint + count]] & (not line.is_laminate)
            unborn.append(in_unborn[1:] | in_unborn[:-1])
            first_joint += len(own)
        if model.stirrups is not None:
            chords = np.diff(model.mesh.nodes[model.stirrups.nodes], axis=1)[:, 0]
            lengths = np.linalg.norm(chords, axis=1)
            dofs.append(numbering.nodes[model.stirrups.nodes].reshape(-1, 4))
            rates.append(np.hstack([-chords, chords]) / lengths[:, None] ** 2)
            volumes.append(model.stirrups.area * lengths)
            materials.append(model.stirrups.material)
            prestrains.append(np.zeros((len(lengths), 2)))
            unborn.append(np.asarray(model.unborn_nodes[model.stirrups.nodes].any(axis=1)))
        sizes = np.array([len(group) for group in volumes], dtype=np.int64)
        self.group = np.repeat(np.arange(len(sizes)), sizes)  # the line's index; stirrups come last
        self.of_line = [slice(end - size, end) for size, end in zip(sizes, np.cumsum(sizes), strict=True)]
        all_dofs = np.concatenate([np.empty((0, 4), dtype=np.int64), *dofs]).astype(np.uint32)
        all_rates = np.concatenate([np.empty((0, 4)), *rates])  # strain for a unit of each unknown
        # Most trusses strain with only two of their four unknowns. Those come first.
        order = np.argsort(all_rates == 0.0, axis=1, kind="stable")
        self.dofs, self.rates = np.take_along_axis(all_dofs, order, 1), np.take_along_axis(all_rates, order, 1)
        self.volumes = np.concatenate([np.empty(0), *volumes])
        self.laws = np.empty((len(self.group), 4))  # the fields of `Uniaxial`
        for own_trusses, material in zip(self.of_line, materials, strict=True):
            for column, values in enumerate(vars(material).values()):
                self.laws[own_trusses, column] = values
        self._prestrains = np.concatenate([np.empty((0, 2)), *prestrains])
        self._unborn, self._at_birth = np.concatenate(unborn), np.zeros(len(self.group))
        self.volumes[self._unborn] *= GHOST
        self.initial, self.plastic, self.strains, self.stresses, self.slopes = np.zeros((5, len(self.group)))

    def prestress(self, steel_share: float, laminate_share: float) -> None:
        self.initial = self._prestrains @ [steel_share, laminate_share] - self._at_birth

    def cast(self) -> None:
        """The steel in the new concrete starts from no strain in the state last tried."""
        self._at_birth = self.strains * self._unborn
        self.plastic, self.volumes = self.plastic * ~self._unborn, self.volumes / np.where(self._unborn, GHOST, 1.0)

    def copy(self) -> "Trusses":
        other = copy.copy(self)
        other.plastic, other.volumes = self.plastic.copy(), self.volumes.copy()
        return other

    @property
    def arrays(self) -> TrussArrays:
        given = (self.dofs, self.rates, self.volumes, self.laws, self.initial, self.plastic)
        return TrussArrays(*given, self.strains, self.stresses, self.slopes)

    def add_stiffness(self, places: Places, values: Floats, may_unload: bool) -> None:
        slopes = np.maximum(self.slopes, _MAY_UNLOAD * self.laws[:, 0]) if may_unload else self.slopes
        _stiffness(places, self.rates, self.volumes * slopes, values)

    def commit(self) -> None:
        self.plastic = self.strains - self.stresses / self.laws[:, 0]


@compiled_leaf
def add_forces(trusses: TrussArrays, x: Floats, forces: Floats) -> None:
    dofs, rates, volumes, laws, initial, plastic, strains, stresses, slopes = trusses
    for t in range(len(dofs)):
        strain, has_four = initial[t], rates[t, 2] != 0.0
        for i in range(4):
            if i < 2 or has_four:
                strain += rates[t, i] * x[dofs[t, i]]
        stress, slope = bilinear(strain, plastic[t], laws[t, 0], laws[t, 1], laws[t, 2])
        strains[t], stresses[t], slopes[t] = strain, stress, max(slope, 1e-3 * laws[t, 0])
        force = volumes[t] * stress
        for i in range(4):
            if i < 2 or has_four:
                forces[dofs[t, i]] += force * rates[t, i]


@compiled
def _stiffness(places: Places, rates: Floats, stiffness: Floats, values: Floats) -> None:
    for t in range(len(places)):
        for i in range(4):
            if rates[t, i] != 0.0:
                for j in range(i + 1):
                    values[places[t, i, j]] += stiffness[t] * rates[t, i] * rates[t, j]

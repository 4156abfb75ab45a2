"""Compiles every kernel of the solver, or loads it from the cache, on a model too small to take time."""

import numpy as np

from .bond import bar_bond, laminate_bond
from .concrete import Concrete
from .mesh import grid
from .model import Line, Model
from .readings import read
from .steel import Uniaxial
from .stepping import Accuracy, live_step, permanent_step, unloaded
from .tracking import way_out


def warm_up() -> None:
    mesh = grid(np.linspace(0.0, 600.0, 7), np.linspace(0.0, 200.0, 3), 100.0)
    fixed, load = np.zeros(mesh.nodes.shape, dtype=np.bool_), np.zeros(mesh.nodes.shape)
    fixed[0], fixed[-3, 1], load[11, 1] = True, True, -1.0
    steel = Uniaxial(2e5, 500.0, 1e3, 0.05)
    _ = steel.ultimate_strength
    bar = Line(np.linspace([0.0, 30.0], [600.0, 30.0], 7), 100.0, 40.0, steel, bar_bond(30.0))
    laminate = Line(bar.points * [1.0, 0.0], 10.0, 50.0, steel, laminate_bond(3.0, 0.5), is_laminate=True)
    model = Model(mesh, Concrete(30.0, 3.0, 3e4, 0.08), fixed, load, 100.0, lines=(bar, laminate))
    state = live_step(permanent_step(unloaded(model), 1.0, Accuracy(10.0)), 0.2, Accuracy(10.0))
    state.structure.forces(state.structure.x)
    read(state)
    way_out(mesh.corners[0], mesh.centres[0], 0.0, -1)  # as for a crack that starts inside the web

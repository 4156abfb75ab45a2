"""One load step: equilibrium and crack growth in turn, until neither changes."""

from dataclasses import dataclass, replace

import numpy as np

from .arrays import Floats
from .equilibrium import Search
from .model import Model
from .structure import Structure
from .tracking import Tracker

_ROUGH = 10.0  # while cracks still grow, equilibrium this many tolerances out is near enough


@dataclass(frozen=True, eq=False)
class State:
    """A point of the load path, in equilibrium. Steps copy it, so it serves as a checkpoint."""

    structure: Structure
    tracker: Tracker
    permanent: Floats  # the loads put on so far
    live: Floats
    permanent_share: float = 0.0
    load_scale: float = 0.0
    displacement: float = 0.0  # mean displacement under the live load since it was applied, mm
    # Stress over strength where a crack could start, before any new one did; at least 1 once cracked.
    start_ratio: float = 0.0


@dataclass(frozen=True)
class Accuracy:
    force: float  # norm of the out-of-balance forces, N
    # By what share the stress may exceed the strength at the end of a step: ahead of a tip, and elsewhere.
    tip: float = 0.0
    start: float = 0.0
    is_cautious: bool = False  # the search is slower, but does not run away where cracks cross crushing concrete


class StepFailed(Exception):
    """No equilibrium was found."""


class LoadFell(Exception):
    """The load fell below the floor that the step was given."""


def unloaded(model: Model) -> State:
    structure = Structure(model)
    live = structure.load_vector(model.live_load)
    live[structure.numbering.nodes[model.fixed]] = 0.0
    for line, dofs in zip(model.lines, structure.numbering.lines, strict=True):
        live[dofs[len(line.points) - 1]] += line.end_pull
    return State(structure, Tracker(structure), np.zeros_like(live), live, 0.0 if model.first_stage is None else -1.0)


def _branch(state: State) -> State:
    return replace(state, structure=state.structure.copy(), tracker=state.tracker.copy())


def permanent_step(state: State, share: float, accuracy: Accuracy) -> State:
    """The share counts the stages. Up to 0, a first stage takes the prestress and its load, and is then completed.
    Up to 1 comes the permanent load, with the prestress if there was no first stage, and the laminates are then
    bonded. Up to 2 their prestress is released, and the later load comes.
    """
    state = _branch(state)
    structure, model = state.structure, state.structure.model
    first, whole, later = np.clip(share + np.array([1.0, 0.0, -1.0]), 0.0, 1.0).tolist()
    load = whole * structure.load_vector(model.permanent_load) + later * structure.load_vector(model.later_load)
    if model.first_stage is not None:
        load += first * structure.load_vector(model.first_stage.load)
    structure.trusses.prestress(whole if model.first_stage is None else first, later)
    state = _settle(replace(state, permanent=load, permanent_share=share), None, 0.0, accuracy)
    if share == 0.0 and model.first_stage is not None:
        structure.cast()
    elif share == 1.0:
        structure.interfaces.attach()
    return state


def live_step(state: State, advance: float, accuracy: Accuracy, floor: float = -np.inf) -> State:
    """Push the live load `advance` mm further, and solve for its scale."""
    work = advance * float(np.abs(state.live).sum())
    state = replace(_branch(state), displacement=state.displacement + advance)
    return _settle(state, state.live, work, accuracy, floor)


def without(state: State, line: int) -> State:
    """The same state, with a line that has broken or come off taken away."""
    state = _branch(state)
    trusses, interfaces = state.structure.trusses, state.structure.interfaces
    trusses.volumes[trusses.of_line[line]] = 0.0
    interfaces.areas[interfaces.of_line[line]] = interfaces.anchors[interfaces.of_line[line]] = 0.0
    return state


def _live_response(state: State) -> Floats:
    structure = state.structure
    structure.forces(structure.x)
    try:
        return structure.factorise(structure.linearise()).solve(state.live)
    except np.linalg.LinAlgError as error:
        raise StepFailed(str(error)) from error


def live_flexibility(state: State) -> float:
    """Displacement in mm for a unit of load scale, at the present stiffness."""
    return float(state.live @ _live_response(state) / np.abs(state.live).sum())


def elastic_limit(state: State) -> float:
    """The load scale at which an unloaded model would start to crack, or else to crush."""
    structure, response = state.structure, _live_response(state)
    small = 1e-9 / np.abs(response).max()
    structure.forces(small * response)
    crushing = np.abs(structure.quads.stresses).max() / structure.model.concrete.strength
    return float(small / max(state.tracker.due(structure).start_ratio, 0.2 * crushing))


def _settle(state: State, pattern: Floats | None, work: float, accuracy: Accuracy, floor: float = -np.inf) -> State:
    structure, tracker = state.structure, state.tracker
    load, start_ratio = state.permanent, 0.0
    try:
        while True:  # ends, since every pass cracks another element
            search, work = Search(structure, load, pattern, work, accuracy.is_cautious), 0.0
            for tolerance in (_ROUGH * accuracy.force, accuracy.force):
                balance = search.run(tolerance, floor)
                if balance.load_scale < floor:
                    raise LoadFell
                if not balance.converged:
                    raise StepFailed(f"forces of {balance.residual:.3g} N stay out of balance")
                due = tracker.due(structure)
                start_ratio = start_ratio or due.start_ratio
                if due.tip_excess > accuracy.tip or due.start_excess > accuracy.start:
                    break
            else:
                break
            tracker.grow(structure, due)
    except np.linalg.LinAlgError as error:
        raise StepFailed(str(error)) from error
    structure.commit()
    tracker.grow(structure, due)  # cracks that are only just due open in the next step
    return replace(state, load_scale=balance.load_scale, start_ratio=max(start_ratio, float(tracker.cracks > 0)))

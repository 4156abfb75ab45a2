"""What a girder carries at mean values, and how it fails."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from soffit.cases.fe.meshing import meshing
from soffit.cases.fe.runs import AT_CRACKED_ENDS, trial
from soffit.cases.girder.girder import NO_UNCERTAINTY, Girder, realise
from soffit.cases.inputs.quantities import Values, side_by_side
from soffit.cases.inputs.schema import Case
from soffit.cases.modes import catalogue, flexure
from soffit.cases.modes.limit_state import LimitState
from soffit.cases.modes.plate_end import PLATE_END
from soffit.cases.modes.resistance import IDLE, Failure, Resistance, nominal, room
from soffit.cases.running.progress import Progress, silent
from soffit.fem.failure import Event
from soffit.fem.jobs import Job
from soffit.fem.model import Model
from soffit.fem.readings import Fields, Reading, fields
from soffit.fem.solver import Solution
from soffit.fem.stepping import State
from soffit.fem.warm_up import warm_up
from soffit.section.flexure import yield_moment

from . import caveats
from .results import Analysis, FeDetail
from .stations import stations


def analyse(
    case: Case, model: str, progress: Progress = silent, keep_steps: bool = False, values: Values = NO_UNCERTAINTY
) -> Analysis:
    girder, uses_fe = realise(case, values), model == "fe"
    resistances = {
        mode: LimitState(case, mode, uses_fe).resistance(girder, nominal) for mode in catalogue.checked(case)
    }
    failures: dict[str, Failure] = {}
    for mode, resistance in resistances.items():
        found = resistance.failure()
        failures[mode.group] = min(failures.get(mode.group, found), found, key=lambda each: each.load_scale)
    result = Analysis(
        name=case.name,
        model=model,
        converged=True,
        warnings=tuple(caveats.warnings(case, uses_fe)),
        assumptions=tuple(caveats.assumptions(case, uses_fe)),
        inputs=case.as_written(),
        stations=stations(girder),
        events=() if uses_fe else _section_events(girder, resistances[flexure.FLEXURE]),
    )
    in_section = failures["flexure"]
    if uses_fe:
        result, by_fe = _refined(result, girder, in_section, progress, keep_steps)
        if by_fe is None:
            return result
        # A web that gives way says only that flexure would have carried more.
        if by_fe.name == "shear" and "shear" in failures:
            result = result.warned(caveats.web_gave_way(by_fe))
            failures["shear"] = min(failures["shear"], by_fe, key=lambda each: each.load_scale)
            by_fe = max(in_section, by_fe, key=lambda each: each.load_scale)
        failures["flexure"] = by_fe
        if "plate_end" in failures:
            result, splits = _with_the_cover(result, girder, by_fe.load_scale, progress)
            failures["plate_end"] = min([failures["plate_end"], *splits], key=lambda each: each.load_scale)
    group = min(failures, key=lambda name: failures[name].load_scale * (1.0 + 1e-9 * (name != "flexure")))
    return _concluded(result, girder, group, failures)


def _concluded(result: Analysis, girder: Girder, group: str, failures: dict[str, Failure]) -> Analysis:
    failure, scale = failures[group], max(failures[group].load_scale, 0.0)
    if group != "flexure":
        earlier = (event for event in result.events if event.load_scale < scale and event.name != failure.name)
        result = replace(result, events=(*earlier, Event(failure.name, scale)))
    if group == "anchorage" and failure.name not in ("anchorage", "uplift"):
        result = result.warned(caveats.tie_governs(failure))
    if failure.load_scale <= 1e-6:
        result = result.warned(caveats.fails_unloaded(failure))
    if PLATE_END in catalogue.left_out(girder.case):
        peeling = float(PLATE_END.resistance(girder, None).load_scale()[0])
        if peeling < 0.98 * scale:
            result = result.warned(caveats.plate_end_warning(f"a load scale of {peeling:.3g}"))
    return replace(
        result,
        load_scale=scale,
        failure_mode=failure.name,
        position_m=round(failure.x / 1e3, 6) + 0.0,
        # No strain belongs to a formula's failure load.
        laminate_strain=failure.laminate_strain if girder.strips and group == "flexure" else None,
        load_scales={name: max(each.load_scale, 0.0) for name, each in failures.items()},
        moment_kNm=largest_moment(girder, scale) / 1e6,
    )


def _refined(
    result: Analysis, girder: Girder, in_section: Failure, progress: Progress, keep_steps: bool
) -> tuple[Analysis, Failure | None]:
    """With the FE model's failure in flexure, if it found one."""
    if (own := trial(girder.case, girder.value.values)) is None:
        return replace(result, converged=False, message="These values describe no real girder."), None
    solved = solve_each(own.jobs, progress, keep_steps)
    bounds = own.positions.bounds([each.solution.added_strains for each in solved])
    weakest = int(np.argmin([min(each.peak_scale, bound[0]) for each, bound in zip(solved, bounds, strict=True)]))
    result = with_fe(replace(result, mesh_size_mm=meshing(girder.case).length), solved, weakest)
    if result.load_scale is None or result.failure_mode is None:
        return result, None
    x, positions = 1e3 * (result.position_m or 0.0), own.positions.held_to(bounds[weakest])
    found = Failure(result.load_scale, result.failure_mode, x, in_section.sign, result.laminate_strain or 0.0)
    if found.load_scale > positions.limit:
        result = result.warned(caveats.cut_down(found.load_scale, positions))
        found = replace(found, load_scale=positions.limit, x=positions.limit_at)
        if positions.reason == "statics":  # at a peak of first cracking the laminate is all but idle
            found = replace(found, laminate_strain=max(r.laminate_strain for r in solved[weakest].solution.path))
        *earlier, last = result.events
        events = (*(e for e in earlier if e.load_scale < found.load_scale), Event(last.name, found.load_scale))
        result = replace(result, events=events)
    return result.warned(*caveats.disagreement(own.resistance.factor_for(found.load_scale))), found


def _with_the_cover(
    result: Analysis, girder: Girder, in_flexure: float, progress: Progress
) -> tuple[Analysis, list[Failure]]:
    """Embedded cracks cannot run along the bars, so a laminate's end in cracked concrete is tried again with smeared
    ones, up to the load scale that the girder carries in flexure. Also returns the ends that come off before that.
    """
    if (own := trial(girder.case, girder.value.values, AT_CRACKED_ENDS)) is None:
        return result, []
    splits, bare = [], bare_load_scale(girder)
    for done, (position, job) in enumerate(zip(own.positions.positions, own.jobs, strict=True)):
        progress("Trying the cover at the laminate's ends", done, len(own.jobs))
        assert position.end is not None
        solution, (x, sign) = replace(job, enough_scale=in_flexure).solved(), position.end
        result = replace(result, solve_seconds=(result.solve_seconds or 0.0) + solution.seconds)
        if (carried := max(_cover_lost_at(solution), bare)) < in_flexure:
            splits.append(Failure(carried, "end_debonding", x, sign, 0.0))
            result = result.warned(caveats.cover_splits(splits[-1]))
        if solution.peak is None:
            result = result.warned(f"The FE run that tries the cover at {x / 1e3:.4g} m did not converge.")
    return result, splits


def bare_load_scale(girder: Girder) -> float:
    """In flexure by the section model, once every laminate has come off."""
    return float(flexure.FLEXURE.resistance(girder, None).bare.load_scale()[0])


def _cover_lost_at(solution: Solution) -> float:
    """The load scale, or infinity. A run that found no equilibrium counts as far as it got."""
    if solution.path and solution.failure_mode in ("end_debonding", None):
        return max(reading.load_scale for reading in solution.path)
    return np.inf


class Solved(NamedTuple):
    job: Job
    solution: Solution
    steps: list[Fields]  # if they are kept; also those of attempts that were given up

    @property
    def peak_scale(self) -> float:
        """One that did not converge is the weakest of all."""
        return self.solution.peak.load_scale if self.solution.peak else -np.inf


def solve_each(jobs: Sequence[Job], progress: Progress, keep_steps: bool) -> list[Solved]:
    warm_up()  # so that the solve's time leaves out compiling
    solved = []
    for job in jobs:
        steps: list[Fields] = []

        def on_step(state: State, reading: Reading, job: Job = job, steps: list[Fields] = steps) -> None:
            goal = job.expected_scale or 2.0 * max(reading.load_scale, 1e-9)
            progress("Loading the FE model", min(reading.load_scale, goal), goal)
            if keep_steps:
                steps.append(fields(state))

        solved.append(Solved(job, job.solved(on_step), steps))
    return solved


def with_fe(result: Analysis, solved: Sequence[Solved], governing: int = 0) -> Analysis:
    """Fills a result from one of these solves, with the time of them all."""
    job, solution, steps = solved[governing]
    path = solution.path
    result = replace(
        result,
        events=solution.events,
        unknowns=solution.unknowns,
        steps=len(path),
        solve_seconds=sum(each.solution.seconds for each in solved),
        failure_mode=solution.failure_mode,
        curve={"deflection_mm": [r.displacement for r in path], "load_scale": [r.load_scale for r in path]},
        _detail=FeDetail(job.model, path, solution.events, solution.at_peak, tuple(steps[len(steps) - len(path) :])),
    )
    if solution.peak is None or solution.at_peak is None:
        message = f"The FE model did not converge, even with finer steps: {solution.message}."
        return replace(result, converged=False, message=message, load_scale=None, laminate_strain=None)
    cracks, peak = len(np.unique(solution.at_peak.crack_numbers)), solution.peak
    widest = _widest_crack_m(job.model, solution.at_peak, solution.failure_mode)
    return replace(
        result, load_scale=peak.load_scale, laminate_strain=peak.laminate_strain, cracks=cracks, position_m=widest
    )


def _widest_crack_m(model: Model, at_peak: Fields, failure_mode: str | None) -> float | None:
    """In bending, only where it crosses reinforcement: a corner that carries nothing may gape wider than the hinge."""
    widths, middles = at_peak.crack_widths, at_peak.crack_ends.mean(axis=1)
    if not len(widths):
        return None
    if model.lines and failure_mode not in ("fracture", "shear"):
        reinforced = model.mesh.locate(np.vstack([line.points for line in model.lines]))[0]
        if (crosses := np.isin(model.mesh.locate(middles)[0], reinforced)).any():
            widths, middles = widths[crosses], middles[crosses]
    return float(middles[widths.argmax(), 0]) / 1e3


def largest_moment(girder: Girder, scale: float) -> float:
    """Of either sign, by elastic statics, in N mm."""
    x = side_by_side(girder.stations, girder.statics.bounds, girder.live.positions)
    permanent = girder.permanent(x)
    return max(float((sign * permanent + scale * girder.live.extreme(x, sign=sign)).max()) for sign in girder.signs)


def _section_events(girder: Girder, resistance: Resistance) -> tuple[Event, ...]:
    """The first failure, any that the girder outlives, and what comes before them anywhere along it."""
    events: list[Event] = []
    for failure in (Resistance((way,)).failure() for way in resistance.ways):
        if not events or failure.load_scale > events[-1].load_scale:
            events.append(Event(failure.name, failure.load_scale))
    peak, first = events[-1].load_scale, dict[str, float]()
    for name, scale in _onsets(girder):
        first[name] = min(first.get(name, scale), scale)
    events += [Event(name, max(scale, 0.0)) for name, scale in first.items() if scale < peak]
    return tuple(sorted(events, key=lambda event: event.load_scale))


def _onsets(girder: Girder) -> Iterator[tuple[str, float]]:
    for face in flexure.faces(girder, None):
        bonded = face.bonded(face.own(girder.strips))
        moments = {"cracking": face.moment_for_stress(face.section.face.tensile_strength, bonded)}
        moments["yield"] = yield_moment(face.section, *bonded)
        if girder.case.strands is not None and face.sign == girder.signs[0]:
            moments["decompression"] = face.moment_for_stress(0.0, bonded)
        for name, moment in moments.items():
            scales = np.where(face.live > IDLE, room(moment, face.permanent, face.live), np.inf)
            yield name, float(np.nan_to_num(scales, nan=np.inf).min())

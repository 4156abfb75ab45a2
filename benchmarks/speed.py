"""Soffit beside its first release and its peers, with the ratios. Run it on an otherwise idle machine.

Neither is a dependency, and each has an environment of its own. Without them, only Soffit is timed.

python benchmarks/speed.py [--release PYTHON] [--peers PYTHON BEAM] [PART ...]

The release's PYTHON has Soffit 0.1.0, commit 48fb186. That of the peers has oofem and structuralcodes, and BEAM is an
OOFEM script of benchmarks/beam.toml that prints a line of JSON with `cpu_peak`, its seconds up to the peak.
"""

import argparse
import cProfile
import json
import os
import pstats
import subprocess
import sys
import time
import timeit
import tracemalloc
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from girder_family import GIRDERS, RELEASED, THREE_SPANS
from threadpoolctl import threadpool_limits

import soffit
from soffit.cases.fe.runs import trial
from soffit.cases.girder.girder import NO_UNCERTAINTY, realise
from soffit.cases.inputs.schema import Case
from soffit.cases.modes.flexure import Face
from soffit.section import flexure

HERE = Path(__file__).parent
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def run(*command: object, **variables: str) -> tuple[str, float]:
    started = time.perf_counter()
    done = subprocess.run(
        list(map(str, command)), env=os.environ | variables, capture_output=True, text=True, check=True
    )
    return done.stdout, time.perf_counter() - started


def peer(key: str, python: str, script: str | Path) -> float:
    command = Path(python).absolute(), Path(script).absolute()
    with TemporaryDirectory() as folder, chdir(folder):  # OOFEM leaves its files where it runs
        printed = run(*command, **ONE_THREAD)[0]
    return float(json.loads(next(line for line in printed.splitlines() if line.startswith("{")))[key])


def beside_its_floor(case: Case) -> str:
    """The floor is the time of the banded solves alone."""
    with cProfile.Profile() as profile:
        trial(case, NO_UNCERTAINTY).jobs[0].solved()
    entries = pstats.Stats(profile).stats.items()
    count, seconds = next(
        (own[0], own[2]) for (file, _, name), own in entries if file.endswith("banded.py") and name.startswith("solve")
    )
    return f"its {count} solves take {seconds:.2f} s"


def one_run(label: str, case: Case, baseline: float) -> None:
    soffit.analyse(case)  # loads the compiled kernels, as the release's first run does
    seconds = np.median([soffit.analyse(case).solve_seconds for _ in range(7)])
    print(f"{label}: {seconds:.2f} s against {baseline:.1f} s, ratio {baseline / seconds:.1f}; ", end="")
    print(beside_its_floor(case), flush=True)


def released_run(python: str) -> float:
    command = python, "-I", "-m", "soffit", "analyse", RELEASED, "--json"  # isolated, lest it import the present code
    run(*command, "--set=mesh.size_mm=200")  # compiles
    return float(json.loads(run(*command, "--set=mesh.size_mm=28", **ONE_THREAD)[0])["solve_seconds"])


def assessments(baseline: float) -> None:
    def timed(source: object, changes: dict[str, object]) -> float:
        words = (f"--set={key}={value}" for key, value in changes.items())
        printed, seconds = run(sys.executable, "-m", "soffit", "assess", source, "--jobs=2", "--json", *words)
        print(
            f"assess {Path(str(source)).name} {changes}: {seconds:.0f} s, {json.loads(printed)['fe_runs']} FE runs; ",
            end="",
        )
        return seconds

    single = timed(RELEASED, {})
    print(f"{single / baseline:.1f} times the release's one run", flush=True)
    for other in (("girder", {}), (RELEASED, THREE_SPANS), (GIRDERS / "wf74g-repair.toml", {})):
        print(f"{timed(*other) / single:.1f} times the first", flush=True)


def section(structuralcodes: float) -> None:
    strengths = np.random.default_rng(0).normal(1674.0, 50.0, 100_000)
    girder = realise(soffit.load_case("B13"), {"strands.proof_strength_MPa": strengths})
    face = Face(girder.section_at(np.array([[6500.0]])), np.zeros(1, dtype=np.int64), 1)
    for label, layers in (("bare", []), ("strengthened", face.bonded(girder.strips))):
        times = timeit.repeat(lambda layers=layers: flexure.ultimate(face.section, *layers), number=1, repeat=5)
        seconds = np.median(times) / len(strengths)
        print(f"section, {label}: {1e6 * seconds:.2f} µs; structuralcodes {1e3 * structuralcodes:.1f} ms; ", end="")
        print(f"ratio {structuralcodes / seconds:.0f}", flush=True)


def _cost(spans: list[float]) -> tuple[float, ...]:
    """Elements, seconds a step and peak bytes, of the beam's section over these spans."""
    starts = np.cumsum(spans) - spans
    points = [{"position_m": x, "force_kN": 0.5} for share in (1 / 3, 2 / 3) for x in starts + share * np.array(spans)]
    heights = (40, 260) if len(spans) > 1 else (40,)
    layers = [{"area_mm2": 402, "height_mm": height, "diameter_mm": 16} for height in heights]
    changes = {"girder.span_m": spans, "live_load.points": points, "bars.layers": layers, "mesh.size_mm": 37.5}
    job = trial(soffit.load_case(HERE / "beam.toml", changes), {}).jobs[0]
    # The count of iterations changes by half with the way the cracks fall, so each run has other steps.
    solutions = [replace(job, step_scale=scale).solved() for scale in (1.0, 0.97, 0.94, 0.91, 0.88)]
    seconds = np.median([solution.seconds / len(solution.path) for solution in solutions])
    tracemalloc.start()
    assert job.solved().peak is not None
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return len(job.model.mesh.quads), seconds, peak


def growth() -> None:
    for label, short, long in (("one longer span", [3.0], [31.8]), ("more spans", [3.0] * 2, [3.0] * 20)):
        elements, step, memory = np.divide(_cost(long), _cost(short))
        print(f"{label}, {elements:.1f} times the elements: {step:.1f} times the time a step, ", end="")
        print(f"{memory:.1f} times the memory", flush=True)


def compiling() -> None:
    command = sys.executable, "-m", "soffit", "assess", "B13", "--jobs=2", "--set=mesh.refinement=0.4"
    with TemporaryDirectory() as cache:
        first, second = (run(*command, NUMBA_CACHE_DIR=cache)[1] for _ in range(2))
    print(f"first run, with two workers: {first - second:.0f} s of compiling")
    print(f"--help: {run(sys.executable, '-m', 'soffit', '--help')[1]:.2f} s; ", end="")
    started = time.perf_counter()
    subprocess.run([*command, "--set=laminate.width_mm=900"], capture_output=True, check=False)
    print(f"bad input: {time.perf_counter() - started:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--release")
    parser.add_argument("--peers", nargs=2)
    parser.add_argument("parts", nargs="*", default=["girder", "assess", "beam", "section", "growth", "compiling"])
    given = parser.parse_args()
    with threadpool_limits(1):
        released = released_run(given.release) if given.release else np.nan
        if "girder" in given.parts:
            one_run("the release's template", soffit.load_case(RELEASED), released)
        if "assess" in given.parts:
            assessments(released)
        if "beam" in given.parts:
            one_run(
                "beam", soffit.load_case(HERE / "beam.toml"), peer("cpu_peak", *given.peers) if given.peers else np.nan
            )
        if "section" in given.parts:
            section(peer("seconds", given.peers[0], HERE / "peer_section.py") if given.peers else np.nan)
        if "growth" in given.parts:
            growth()
        if "compiling" in given.parts:
            compiling()

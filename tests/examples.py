"""Cases that several test files use."""

import json
import sys
from pathlib import Path

import numpy as np

import soffit
from soffit.cases.fe.plane_bars import reinforcement_of
from soffit.cases.fe.plane_model import model_on
from soffit.cases.fe.plane_places import places_of
from soffit.cases.girder.girder import realise

ROOT = Path(__file__).parents[1]
BEAM = ROOT / "benchmarks" / "beam.toml"
GIRDERS = ROOT / "tests" / "girders"
HEAVY = ROOT / "tests" / "cases" / "heavy-permanent-load.toml"
TEMPLATE = ROOT / "tests" / "released" / "0.1.0" / "girder.toml"  # as it was, whatever becomes of the bundled one


def random(distribution, mean, std):
    return {"distribution": distribution, "mean": mean, "std": std}


# Makes the beam an assessment whose FE runs take a fraction of a second.
QUICK_ASSESSMENT = {
    "mesh.refinement": 0.35,
    "model_uncertainty.crack_spacing": 1.0,
    "bars.yield_strength_MPa": random("lognormal", 500, 30),
    "live_load.scale": random("gumbel", 70, 10),
    "model_uncertainty.resistance": random("lognormal", 1, 0.1),
}


def beam(overrides=None):
    return soffit.load_case(BEAM, overrides)


def section_of(case, values=None, x=None):
    """The bare section, by default at the middle of the first span."""
    girder = realise(case, {key: np.array(column, dtype=float) for key, column in (values or {}).items()})
    return girder.section_at(0.5 * girder.statics.bounds[:, 1:2] if x is None else np.array([x], dtype=float)).bare


def plane_model(case):
    places = places_of(case)
    return model_on(case, places, reinforcement_of(case, places).bars)


def command(verb, changes, *options):
    """The command line that runs the beam with these changes."""
    settings = [f"--set={key}={json.dumps(value)}".replace('": ', '" = ') for key, value in changes.items()]
    return [sys.executable, "-m", "soffit", verb, str(BEAM), *settings, *map(str, options)]

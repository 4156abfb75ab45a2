"""The FE model spends its effort where a girder can fail, and must not miss a failure for that."""

from dataclasses import replace

import numpy as np
import pytest
from examples import GIRDERS, TEMPLATE, beam

import soffit
from soffit.cases.fe.runs import trial


def remote_at(case, *places_m):
    model = trial(case, {}).jobs[0].model
    return [bool(model.is_remote[np.abs(model.mesh.centres[:, 0] - 1e3 * x).argmin()]) for x in places_m]


def test_only_what_is_little_used_is_remote():
    bare = {"laminate": None}
    assert remote_at(soffit.load_case(TEMPLATE, bare), 1.5, 6.0, 10.5) == [True, False, True]
    rusted = {f"bars.layers.{i}.{key}": v for i in (0, 1) for key, v in (("loss", 0.5), ("loss_between_m", [1, 2]))}
    assert remote_at(soffit.load_case(TEMPLATE, bare | rusted), 1.5, 10.5) == [False, True]


def test_following_the_remote_cracks_closely_changes_no_peak():
    job = trial(beam({"laminate": None, "live_load.points": [{"position_m": 1.5, "force_kN": 1}]}), {}).jobs[0]
    assert job.model.is_remote.mean() > 0.5
    closely = replace(job, model=replace(job.model, remote=None))
    assert job.outcome().load_scale == pytest.approx(closely.outcome().load_scale, rel=0.015)


def test_a_damaged_tendon_fails_where_its_section_does():
    damage = {"strands.layers.0.loss": 0.4, "strands.layers.0.loss_between_m": [2, 4], "analysis.modes": ["flexure"]}
    case = soffit.load_case(GIRDERS / "post-tensioned.toml", damage)
    assert soffit.analyse(case).load_scale == pytest.approx(soffit.analyse(case, "section").load_scale, rel=0.04)


def test_each_crack_takes_two_diameters_of_bond_from_the_bars():
    states = []
    job = trial(beam({"laminate": None}), {}).jobs[0]
    job.solved(lambda state, reading: states.append(state) if reading.yielding < 0.9 else None)
    bonds, segments = states[-1].structure.interfaces, states[-1].structure.segments
    cracks = (np.prod(segments.ends[: segments.count, :, 1] - 40.0, axis=1) < 0).sum()
    lost = (bonds.bonded_areas - bonds.areas)[bonds.of_line[0]].sum() / job.model.lines[0].perimeter
    assert cracks > 8 and lost == pytest.approx(2 * 16 * cracks, rel=0.1)

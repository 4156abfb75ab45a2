"""The installed command, run as a user runs it."""

import json
import subprocess
import sys

import pytest
from examples import BEAM

import soffit


def run(*arguments, folder=None):
    return subprocess.run(
        [sys.executable, "-m", "soffit", *map(str, arguments)], capture_output=True, text=True, cwd=folder
    )


def test_the_template_can_be_saved_changed_and_assessed(tmp_path):
    (tmp_path / "mine.toml").write_text(run("new").stdout)
    done = run("assess", "mine.toml", "--model", "section", "--set", "laminate.area_mm2=100", folder=tmp_path)
    assert done.returncode == 0
    assert "MISSES the target of 3.8" in done.stdout and "live_load.scale" in done.stdout


def test_json_is_alone_on_standard_output_and_mirrors_python():
    done = run("assess", "B13", "--model", "section", "--json", "--set", "laminate.bond=slip")
    data, result = json.loads(done.stdout), soffit.assess(soffit.load_case("B13", {"laminate.bond": "slip"}), "section")
    assert data["format"] == 1 and "FORM" in done.stderr
    for key in ("beta", "pf", "converged", "design_point", "alpha", "failure_mode"):
        assert data[key] == getattr(result, key)
    assert data["section"]["beta"] == result.section.beta


def test_an_fe_analysis_reports_its_size_and_events():
    data = json.loads(run("analyse", BEAM, "--json", "--set", "mesh.size_mm=50").stdout)
    assert data["moment_kNm"] == pytest.approx(data["load_scale"] / 2)
    assert data["unknowns"] > 1000 and data["steps"] > 10 and data["solve_seconds"] > 0
    assert data["events"][-1]["name"] == data["failure_mode"] == "debonding"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["assess", "b13"], "Did you mean B13?"),
        (["assess", "B13", "--set", "laminate"], "KEY=VALUE"),
        (["analyse", "B13", "--set", "girder.span_m=long"], "B13: girder.span_m"),
        (["assess", BEAM], "nothing in the case is random"),
        (["new", "bridge"], "no such bundled case"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(arguments, said):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr and "Traceback" not in done.stderr

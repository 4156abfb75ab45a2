"""The store and the workers, with real processes that are really killed."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import psutil
import pytest
from examples import QUICK_ASSESSMENT, beam, command

import soffit
from soffit.cases.fe.runs import trial
from soffit.cases.running.store import RunStore
from soffit.fem.jobs import Outcome

posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture(scope="module")
def expected():
    return soffit.assess(beam(QUICK_ASSESSMENT), jobs=1)


def stored(folder):
    try:
        with closing(sqlite3.connect(f"file:{folder}/runs.sqlite?mode=ro", uri=True)) as database:
            return database.execute("SELECT count(*) FROM runs").fetchone()[0]
    except sqlite3.Error:
        return 0


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def started(*options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(
        command("assess", QUICK_ASSESSMENT, "--json", *options),
        **pipes,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # tests run in the background ignore it
    )


def test_the_key_follows_what_affects_a_run_and_nothing_else():
    def key(changes):
        return trial(beam(changes), {}).jobs[0].key

    assert key({}) == key({"name": "other", "target.beta": 5, "live_load.scale": 2})
    changes = [{"mesh.size_mm": 26}, {"solver.step_scale": 0.5}, {"laminate.anchored": True}, {"stirrups.area_mm2": 99}]
    assert len({key(each) for each in [{}, {"concrete.aggregate_size_mm": 8}, *changes]}) == 6


@posix
def test_a_killed_job_resumes_and_a_repeated_one_costs_nothing(tmp_path, expected):
    job = started("--store", tmp_path, "--jobs", 1)
    wait_for(lambda: stored(tmp_path) >= 2)
    job.kill(), job.communicate()
    kept, resumed = stored(tmp_path), soffit.assess(beam(QUICK_ASSESSMENT), store=tmp_path, jobs=2)
    assert (resumed.beta, resumed.fe_runs_reused) == (expected.beta, kept)
    repeated = soffit.assess(soffit.load_case(resumed.inputs), store=tmp_path, seed=resumed.seed, jobs=1)
    assert (repeated.beta, repeated.fe_runs_reused) == (expected.beta, expected.fe_runs)


@posix
def test_an_interrupt_stops_the_workers_while_another_job_shares_the_store(tmp_path, expected):
    slow, other = (
        started("--store", tmp_path, "--jobs", 2, "--set", "mesh.size_mm=8"),
        started("--store", tmp_path, "--jobs", 1),
    )
    assert json.loads(other.communicate()[0])["beta"] == expected.beta
    wait_for(lambda: sum(child.cpu_times().user > 1 for child in psutil.Process(slow.pid).children()) >= 2)
    workers = psutil.Process(slow.pid).children()
    os.killpg(slow.pid, signal.SIGINT)
    said = slow.communicate(timeout=10)[1]
    assert slow.returncode == 130 and "resume" in said and "Traceback" not in said
    wait_for(lambda: not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers))


@pytest.mark.parametrize(
    "damage", [lambda raw: raw[:5000], lambda raw: b"notes" * 999, lambda raw: raw.replace(b"1.25", b"7.25")]
)
def test_a_damaged_store_is_named_and_left_alone(tmp_path, damage):
    RunStore(tmp_path).put("key", Outcome(1.25, "crushing"))
    (tmp_path / "runs.sqlite").write_bytes(broken := damage((tmp_path / "runs.sqlite").read_bytes()))
    with pytest.raises(soffit.CaseError, match="damaged"):
        RunStore(tmp_path).get("key")
    assert (tmp_path / "runs.sqlite").read_bytes() == broken


@posix
def test_a_full_disk_is_named_and_loses_nothing(tmp_path):
    import resource

    store, limits = RunStore(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    store.put("key", Outcome(1.25, "crushing"))
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, limits[1]))
    try:
        with pytest.raises(soffit.CaseError, match="disk is full"):
            store.put("other", Outcome(message="x" * 50_000))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert RunStore(tmp_path).get("key") == Outcome(1.25, "crushing", reused=True)


@posix
def test_dask_gives_the_same_answer_though_a_worker_is_killed(tmp_path, expected):
    from distributed import Client

    def dask(*arguments):
        options = [
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            "s.json",
        ]
        return subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *options], cwd=tmp_path, stderr=subprocess.DEVNULL
        )

    processes = [dask("scheduler", "--port", "0"), *(dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2))]
    try:
        with Client(scheduler_file=str(tmp_path / "s.json"), timeout=90, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
            processes.append(job := started("--scheduler", client.scheduler.address, "--store", tmp_path))
            wait_for(lambda: all(client.processing().values()))
        processes[1].kill()
        assert stored(tmp_path) < expected.fe_runs
        assert json.loads(job.communicate(timeout=120)[0])["beta"] == expected.beta
    finally:
        for process in processes:
            process.kill(), process.wait()

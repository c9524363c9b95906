"""Helpers that compile into the cache. Each test has a cache of its own, and uses the smallest kernels."""

import os
import subprocess
import sys
import time

import pytest

import tautplan
from tautplan.jit import ahead
from tautplan.jit.locks import _try_lock, locked
from tautplan.precompile.projects import as_plan, classic, job_shop, with_max_lags, with_modes

PRELUDE = """
import sys, time, numpy as np
from tautplan.jit import ahead
from tautplan.search.network import make_network
from tautplan.search.task_lists import _fill_tails, topological_order
network = make_network(2, [(0, 1)])
call = _fill_tails, network, np.zeros(2, np.int64), np.zeros(2, np.uint32), np.zeros((2, 2), np.int64)
"""
EXPECTING = """
with ahead.compiling_ahead(cores={cores}):
    ahead.expect(lambda: [call])
    topological_order(network)
    while any(helper.running for helper in ahead._scope.helpers):
        time.sleep(0.05)
    print(len(ahead._scope.helpers))
call[0](*call[1:])
print(sum(_fill_tails.stats.cache_hits.values()))
"""
COMPILING = """
import tautplan
from tautplan.precompile.rehearsals import REHEARSALS
REHEARSALS.clear()
REHEARSALS["lists"] = lambda: topological_order(network)
sys.frozen = True  # A helper would not know this rehearsal.
tautplan.compile_kernels(progress=print)
"""


@pytest.fixture
def run(tmp_path):
    def run_program(program, before=""):
        environment = os.environ | {"TAUTPLAN_CACHE": str(tmp_path / "cache"), "TMPDIR": str(tmp_path)}
        command = [sys.executable, "-c", before + PRELUDE + program]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout.split(), done.stderr.count("Compiling")

    return run_program


def test_a_helper_compiles_what_is_expected_and_none_starts_once_the_cache_is_warm(run):
    assert run(EXPECTING.format(cores=2)) == (["1", "1"], 1)
    assert run(EXPECTING.format(cores=2)) == (["0", "1"], 0)


@pytest.mark.parametrize(("cores", "before"), [(1, ""), (2, "import sys; sys.executable = '/no/python'")])
def test_without_helpers_the_process_compiles_for_itself(run, cores, before):
    assert run(EXPECTING.format(cores=cores), before)[0] == ["0", "0"]


def test_compiling_everything_is_skipped_until_a_kernel_is_lost(run, tmp_path):
    assert run(COMPILING) == (["lists"], 1)
    assert run(COMPILING) == ([], 0)
    next((tmp_path / "cache").glob("*.kernel")).unlink()
    assert run(COMPILING) == (["lists"], 1)


@pytest.mark.skipif(sys.platform == "win32", reason="There is no second folder on Windows.")
def test_a_read_only_cache_is_read_and_new_kernels_go_elsewhere(run, tmp_path):
    run("topological_order(network)")
    read_only = (
        "import os; os.access = lambda path, *_: not str(path).endswith('cache')  # Root may write anywhere."
    )
    assert run("topological_order(network)", read_only) == ([], 0)
    assert run("call[0](*call[1:])", read_only) == ([], 1)
    assert [len(list(tmp_path.glob(f"{name}/*.kernel"))) for name in ("cache", "tautplan-*")] == [1, 1]


def hold(path):
    with locked(path):
        path.with_suffix(".held").touch()
        time.sleep(600)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_helper_and_its_lock_end_when_its_parent_is_killed(tmp_path):
    lock = tmp_path / "kernel.lock"
    program = f"""
import functools, pathlib, time
from tautplan.jit.helpers import Helper
from {__name__} import hold
helper = Helper(functools.partial(hold, pathlib.Path({str(lock)!r})))
time.sleep(600)
"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen([sys.executable, "-c", program], env=environment) as parent:
        try:
            wait_until(lock.with_suffix(".held").exists)
            with lock.open("ab") as file:
                assert not _try_lock(file)
        finally:
            parent.kill()
    with lock.open("ab") as file:
        wait_until(lambda: _try_lock(file))


@pytest.mark.parametrize(
    "project",
    [classic(), job_shop(), as_plan(classic()), as_plan(with_max_lags(with_modes(classic(40))))],
)
def test_a_search_expects_only_what_it_then_calls(project, monkeypatch):
    monkeypatch.setattr(ahead, "start_helpers", lambda: None)
    with ahead.compiling_ahead(cores=2):
        tautplan.solve(project, threads=1)
        calls = [call for expected in ahead._scope.expected for call in expected()]
    tautplan.solve(classic(), schedules=70_000, threads=1)  # Only with several islands is there a migration.
    assert calls
    for kernel, *arguments in calls:
        assert ahead.signature_of(kernel, *arguments) in kernel.overloads, kernel

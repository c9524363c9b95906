"""A real Dask scheduler with two worker processes, on loopback."""

import json
import os
import signal

import pytest

import tautplan
from tautplan.bench.generate import generate_project
from tautplan.search.executors import cluster_executor
from tests.bench.instances import crowded, write_set
from tests.cli.running import run

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as started:
        yield started


def test_bench_on_a_cluster_equals_a_local_run(cluster, tmp_path):
    folder = write_set(tmp_path / "set", 4)
    (folder / "case5.rcp").write_text("3 1\n")
    local, remote = (
        json.loads(run("bench", folder, "--schedules", 500, "--json", *flags).stdout)["instances"]
        for flags in ([], ["--cluster", cluster.scheduler_address])
    )
    assert [row | {"seconds": 0} for row in remote] == [row | {"seconds": 0} for row in local]
    assert [row["status"] == "failed" for row in remote] == [False] * 4 + [True]


def test_schedules_equal_local_ones_though_a_worker_is_killed_midway(cluster):
    projects = [crowded(seed) for seed in range(12)]
    expected = [result.schedule for result in tautplan.solve_many(projects, schedules=20_000)]
    victim = cluster.workers[0].pid
    arrived = []

    def kill_a_worker(index, _):
        arrived.append(index)
        if len(arrived) == 2:
            os.kill(victim, signal.SIGKILL)

    with cluster_executor(cluster.scheduler_address) as executor:
        results = tautplan.solve_many(projects, schedules=20_000, executor=executor, on_result=kill_a_worker)
    assert [result.schedule for result in results] == expected
    assert sorted(arrived) == list(range(12))
    assert cluster.workers[0].pid != victim


@pytest.mark.parametrize(("tasks", "schedules"), [(60, 80_000), (900, 1500)], ids=["islands", "windows"])
def test_one_project_spread_over_the_workers_equals_a_local_run_though_one_is_killed(
    cluster, tasks, schedules
):
    project = generate_project(tasks, reach=40, use=1, capacity=18)
    victims = [cluster.workers[0].pid]

    def kill_a_worker(progress):
        if progress.done > 0.25 and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    with cluster_executor(cluster.scheduler_address) as executor:
        spread = tautplan.solve(project, schedules=schedules, executor=executor, progress=kill_a_worker)
    cluster.wait_for_workers(2)
    assert not victims
    assert spread.schedule == tautplan.solve(project, schedules=schedules).schedule


def test_solve_takes_a_cluster_and_a_time_limit(cluster, tmp_path):
    tautplan.write(generate_project(60, reach=40, use=1, capacity=18), tmp_path / "hard.json")
    flags = "--time-limit", 0.5, "--cluster", cluster.scheduler_address, "--json"
    assert json.loads(run("solve", tmp_path / "hard.json", *flags).stdout)["status"] == "feasible"

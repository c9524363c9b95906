"""A real Dask scheduler with two worker processes, on loopback."""

import json
import os
import signal

import pytest

import tautplan
from tautplan.methods.executors import cluster_executor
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

import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest

import tautplan
from tautplan import InputError
from tautplan.search.budget import SearchBudget
from tautplan.search.executors import run_each, share_cores, stop_if_cancelled
from tests.bench.instances import crowded

PROJECTS = [crowded(seed) for seed in range(4)]


def test_any_executor_gives_the_schedules_of_solve():
    expected = [tautplan.solve(project, schedules=300, seed=5).schedule for project in PROJECTS]
    with ProcessPoolExecutor(1, get_context("spawn")) as processes:
        for executor in (None, processes):
            results = tautplan.solve_many(PROJECTS, schedules=300, seed=5, executor=executor)
            assert [result.schedule for result in results] == expected


def test_bad_input_takes_the_place_of_its_result(tmp_path):
    arrived = {}
    answers = tautplan.solve_many(
        [tmp_path / "absent.sm", PROJECTS[0]], schedules=10, on_result=arrived.__setitem__
    )
    assert isinstance(answers[0], InputError)
    assert answers[1].project == PROJECTS[0]
    assert arrived == dict(enumerate(answers))


def test_a_journal_spares_the_work_that_is_done(tmp_path):
    projects = [*PROJECTS[:2], tautplan.example("house")]
    settings = {"schedules": 100, "journal": tmp_path / "done.jsonl"}
    first = tautplan.solve_many(projects, **settings)
    closed = ThreadPoolExecutor()
    closed.shutdown()
    again = tautplan.solve_many(projects[::-1], executor=closed, **settings)
    assert [result.to_dict() for result in again[::-1]] == [result.to_dict() for result in first]


def test_under_a_time_limit_searches_take_turns():
    assert share_cores(SearchBudget(time_limit=1, threads=8), 100, None) == (1, 8)
    assert share_cores(SearchBudget(schedules=1, threads=8), 100, None) == (8, 1)
    assert share_cores(SearchBudget(schedules=1, threads=8), 2, None) == (2, 4)


def test_an_error_stops_the_jobs_that_are_running():
    began, stopped = threading.Event(), threading.Event()

    def job(fails):
        if fails:
            began.wait()
            raise OSError
        began.set()
        try:
            for _ in range(3000):
                stop_if_cancelled()
                stopped.wait(0.01)
        except StopIteration:
            stopped.set()

    with pytest.raises(OSError):
        list(run_each(job, [False, True], jobs=2))
    assert stopped.is_set()

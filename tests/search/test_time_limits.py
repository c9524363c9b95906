"""However little of a time limit is left when a search begins, it returns a checked schedule."""

import pytest

from tautplan import Link, Project, Resource, Task, check, example, solve
from tautplan.bench.generate import generate_project
from tautplan.bench.generate_plan import generate_plan


def with_maximum_lags():
    tasks = [Task(str(index), 1 + index % 4, {"crew": 1 + index % 2}) for index in range(40)]
    links = [Link(str(index), str(index + 1), max_lag=500) for index in range(0, 40, 2)]
    return Project(tasks, [Resource("crew", 3)], links)


PROJECTS = {
    "classic": lambda: generate_project(60, reach=40, use=1, capacity=18),
    "windows": lambda: generate_project(2500, reach=30),
    "modes": lambda: example("overhaul"),
    "maximum lags": with_maximum_lags,
    "plan": lambda: generate_plan(200, 10),
}


@pytest.mark.parametrize("kind", PROJECTS)
def test_any_short_limit_gives_a_valid_schedule(kind):
    project = PROJECTS[kind]()
    for limit in (1e-9, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1):
        result = solve(project, time_limit=limit)
        assert result.schedule is not None, limit
        assert not [finding for finding in check(project, result.schedule) if finding.fatal], limit


@pytest.mark.parametrize("method", ["lft", "wcs", "grasp", "exact"])
def test_each_method_outlasts_a_spent_limit(method):
    project = PROJECTS["classic"]()
    assert solve(project, method=method, time_limit=1e-9).status == "feasible"

"""The table of support fails closed."""

from dataclasses import dataclass, fields

import pytest

from tautplan import Calendar, InputError, Link, Mode, Project, Resource, Task, solve, write
from tautplan.formats.write_warning import WriteWarning
from tautplan.model import features
from tautplan.search.methods import METHOD_NAMES
from tautplan.solvers.dispatch import choose_solver
from tautplan.support import SUPPORT


@dataclass(frozen=True, slots=True)
class TaskWithSetUp(Task):
    set_up: int = 0


WITH_SET_UP = Project([Task("a", 1), TaskWithSetUp("b", 2, set_up=1)])


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_no_solver_takes_a_new_field(method):
    with pytest.raises(InputError, match=r"cannot honour the field Task\.set_up \(task b\)"):
        solve(WITH_SET_UP, method=method)


def test_a_new_field_is_taken_once_it_is_listed_and_only_by_those_that_list_it(monkeypatch):
    monkeypatch.setitem(SUPPORT, "general", SUPPORT["general"] | {"the field Task.set_up"})
    assert choose_solver(WITH_SET_UP, "auto") == "general"
    assert choose_solver(Project([TaskWithSetUp("b", 2)]), "auto") == "rcpsp"


def test_a_writer_warns_of_a_new_field_or_refuses_it(tmp_path):
    with pytest.warns(WriteWarning, match=r"Task\.set_up"):
        write(WITH_SET_UP, tmp_path / "list.csv")
    with pytest.raises(InputError, match=r"Task\.set_up"):
        write(WITH_SET_UP, tmp_path / "instance.sm")


@pytest.mark.parametrize("kind", [Task, Mode, Link, Resource, Calendar, Project])
def test_every_field_of_the_model_is_listed_once(kind):
    listed = " ".join(features._FIELDS[kind.__name__].values()).split()
    assert sorted(listed) == sorted(each.name for each in fields(kind))


@pytest.mark.parametrize(
    ("tasks", "links", "solver"),
    [
        ([Task("a", 1), Task("b", 1)], [("a", "b")], "rcpsp"),
        ([Task("a", modes=[Mode(1), Mode(2)])], [], "multimode"),
        ([Task("a", 1), Task("b", 1)], [Link("a", "b", max_lag=1)], "max_lags"),
        ([Task("a", 1), Task("b", 1)], [("a", "b", "SS")], "general"),
        ([Task("a", 2, pauses=[(1, 1)])], [], "general"),
    ],
)
def test_a_project_goes_to_the_fastest_solver_that_supports_it(tasks, links, solver):
    assert choose_solver(Project(tasks, links=links), "auto") == solver

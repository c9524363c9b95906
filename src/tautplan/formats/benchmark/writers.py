"""Write the benchmark formats. Jobs are numbered from 1 in the project's order."""

from collections.abc import Iterable, Iterator

from tautplan.errors import InputError
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.task import Mode, Task
from tautplan.support import unsupported

_RULE = "*" * 72


def write_rcp(project: Project) -> bytes:
    _refuse_misfits(project, multi_mode=False)
    resources = list(project.resources)
    lines = [_row([len(project.tasks), len(resources)]), _row(each.capacity for each in resources)]
    for task, successors in zip(project.tasks, _successors(project), strict=True):
        lines.append(_row([*_work(task, resources), len(successors), *successors]))
    return _file(lines)


def write_sm(project: Project) -> bytes:
    _refuse_misfits(project, multi_mode=False)
    return _file(_psplib_lines(project))


def write_mm(project: Project) -> bytes:
    _refuse_misfits(project, multi_mode=True)
    return _file(_psplib_lines(project))


def _psplib_lines(project: Project) -> Iterator[str]:
    renewable = [each for each in project.resources if each.renewable]
    budgets = [each for each in project.resources if not each.renewable]
    resources = renewable + budgets
    titles = "".join(
        f"  {letter} {number}"
        for letter, kind in (("R", renewable), ("N", budgets))
        for number in range(1, len(kind) + 1)
    )
    yield _RULE
    yield "projects                      :  1"
    yield f"jobs (incl. supersource/sink ):  {len(project.tasks)}"
    horizon = sum(max(mode.duration for mode in task.all_modes) for task in project.tasks)
    yield f"horizon                       :  {horizon}"
    yield "RESOURCES"
    yield f"  - renewable                 :  {len(renewable)}   R"
    yield f"  - nonrenewable              :  {len(budgets)}   N"
    yield "  - doubly constrained        :  0   D"
    yield from (_RULE, "PRECEDENCE RELATIONS:", "jobnr.    #modes  #successors   successors")
    for job, (task, successors) in enumerate(zip(project.tasks, _successors(project), strict=True), 1):
        yield _row([job, len(task.all_modes), len(successors), *successors])
    yield from (_RULE, "REQUESTS/DURATIONS:", f"jobnr. mode duration{titles}", "-" * 72)
    for job, task in enumerate(project.tasks, 1):
        for mode, option in enumerate(task.all_modes, 1):
            yield _row([job if mode == 1 else "", mode, *_work(option, resources)])
    yield from (_RULE, "RESOURCEAVAILABILITIES:", titles, _row(each.capacity for each in resources), _RULE)


def _work(mode: Mode | Task, resources: list[Resource]) -> list[float]:
    return [mode.duration, *(mode.demands.get(each.id, 0) for each in resources)]


def _successors(project: Project) -> list[list[int]]:
    index = {task.id: place for place, task in enumerate(project.tasks)}
    successors: list[list[int]] = [[] for _ in project.tasks]
    for link in project.links:
        successors[index[link.predecessor]].append(index[link.successor] + 1)
    return successors


def _row(values: Iterable[object]) -> str:
    return " ".join(f"{value!s:>4}" for value in values)


def _file(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode("ascii")


def _refuse_misfits(project: Project, multi_mode: bool) -> None:
    lacking = unsupported("mm" if multi_mode else "sm", project)
    if odd := next((each for each in project.resources if not isinstance(each.capacity, int)), None):
        lacking.append(f"capacities that are fractional or unlimited ({odd.name})")
    for task in project.tasks:
        if any(not isinstance(units, int) for mode in task.all_modes for units in mode.demands.values()):
            lacking.append(f"fractional demands (task {task.label})")
            break
    if lacking:
        raise InputError(f"this format cannot hold {'; '.join(lacking)}. Write .json, which holds all.")

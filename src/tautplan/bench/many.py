"""Solve many projects at once."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from os import PathLike
from typing import Any

from tautplan.bench.journal import Record, open_journal
from tautplan.errors import InputError
from tautplan.formats.files import read
from tautplan.formats.json.document import plain
from tautplan.formats.json.project_writer import write_project
from tautplan.formats.json.schedule_reader import to_placements
from tautplan.model.checker import Finding
from tautplan.model.notice import as_notices
from tautplan.model.objective import Objective
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule
from tautplan.model.values import as_path
from tautplan.result import Result, make_result, valid_findings
from tautplan.search.budget import SearchBudget
from tautplan.search.executors import run_each, share_cores, stop_if_cancelled
from tautplan.search.methods import Grasp, method_name
from tautplan.solve import check_hooks, solve

RESULT_FIELDS = ("status", "makespan", "lower_bound", "critical_path", "schedules", "seconds")
_KEPT_FIELDS = (*RESULT_FIELDS, "method", "seed", "reason")


def solve_many(
    projects: Iterable[Project | str | PathLike[str]],
    *,
    method: str | Grasp = "auto",
    time_limit: float | None = None,
    schedules: int | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    executor: Executor | None = None,
    journal: str | PathLike[str] | None = None,
    on_result: Callable[[int, Result | InputError], object] | None = None,
    objective: str = "makespan",
) -> list[Result | InputError]:
    """Solve each project or file as `solve` would. Bad input gives its error in place of a result.

    The limits hold for each project. The work is spread over this machine's cores, or over `executor`.
    `on_result` gets each index and answer as it arrives. With a `journal`, results are written to that
    file as they arrive, and those that it holds already are not computed again.
    """
    if isinstance(projects, str | PathLike | Project):
        raise InputError("solve_many needs a list of projects or files; for one project, use solve.")
    method_name(method)
    check_hooks(executor, on_result=on_result)
    budget = SearchBudget(time_limit, schedules, iterations, seed, threads)
    read_in = [_read(each) for each in projects]
    good = {index: each for index, each in enumerate(read_in) if isinstance(each, Project)}
    keys = {index: _key(project) for index, project in good.items()} if journal else {}
    cores = share_cores(budget, len(good), executor)
    keywords = budget.keywords | {"method": method, "threads": cores.threads}
    if Objective(objective) != Objective():
        keywords["objective"] = objective
    answers: dict[int, Result | InputError] = {}

    def arrive(index: int, answer: Result | InputError) -> None:
        answers[index] = answer
        if on_result is not None:
            on_result(index, answer)

    with open_journal(as_path(journal) if journal else None, settings_of(keywords), lambda _: True) as log:
        earlier = {record.get("key"): record for record in log.records}
        for index, each in enumerate(read_in):
            if isinstance(each, InputError):
                arrive(index, each)
            elif journal and keys[index] in earlier:
                arrive(index, _restore(each, earlier[keys[index]]))
        left = [index for index in good if index not in answers]
        jobs = run_each(partial(_solve, keywords), [good[index] for index in left], executor, cores.jobs)
        with closing(jobs):
            for place, answer in jobs:
                if journal and isinstance(answer, Result):
                    log.add({"key": keys[left[place]], **_record(answer)})
                arrive(left[place], answer)
    return [answers[index] for index in range(len(read_in))]


def settings_of(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """What decides a result. Threads do so only under a time limit."""
    return {key: value for key, value in keywords.items() if key != "threads" or keywords.get("time_limit")}


def placement_rows(schedule: Schedule) -> list[Record]:
    """A schedule as `tautplan check` reads it."""
    return [
        {"id": task_id} | {key: plain(value) for key, value in place._asdict().items() if value is not None}
        for task_id, place in schedule.items()
    ]


def _read(item: Project | str | PathLike[str]) -> Project | InputError:
    try:
        return item if isinstance(item, Project) else read(item)
    except InputError as error:
        return error


def _solve(keywords: Mapping[str, Any], project: Project) -> Result | InputError:
    try:
        return solve(project, **keywords, progress=stop_if_cancelled)
    except InputError as error:
        return error


def _key(project: Project) -> str:
    return hashlib.sha256(write_project(project)).hexdigest()


def _record(result: Result) -> Record:
    tasks = None if result.schedule is None else placement_rows(result.schedule)
    fields = {name: getattr(result, name) for name in (*_KEPT_FIELDS, "objective", "value_bound")}
    return {"name": result.project.name, **fields, "warnings": result.warnings, "tasks": tasks}


def _restore(project: Project, record: Record) -> Result:
    schedule = None if record["tasks"] is None else to_placements(record, project)

    def invalid(finding: Finding) -> InputError:
        return InputError(
            f"The journal's schedule for {project.name} is not valid: {finding} Name a new file."
        )

    return make_result(
        project,
        schedule,
        valid_findings(project, schedule, invalid),
        Objective(record.get("objective", "makespan")),
        value_bound=record.get("value_bound", 0),
        warnings=as_notices(record["warnings"]),
        **{name: record[name] for name in _KEPT_FIELDS},
    )

"""Assemble a run, run it, check its schedule, and make the result."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from datetime import date, datetime
from numbers import Integral

from tautplan.advice import with_advice
from tautplan.errors import InputError
from tautplan.jit.ahead import compiling_ahead
from tautplan.model.checker import Finding, check
from tautplan.model.objective import make_objective
from tautplan.model.project import Project, without_capacities
from tautplan.model.saved_dates import without_saved_dates
from tautplan.model.schedule import (
    Placement,
    Slot,
    to_schedule,
    work_slots,
)
from tautplan.model.values import Moment, collector_paused, show_value
from tautplan.result import Result, make_result, valid_findings
from tautplan.search.budget import SearchBudget, usable_cores
from tautplan.search.methods import Grasp, method_name
from tautplan.search.run import Outcome, Progress, Run

_BRIEF_SECONDS = 4
"""With Numba loaded, one garbage collection can take 0.2 s: too much of a time limit below this."""
_NOTHING_PROVED = (
    "No schedule was found, and none was proved impossible. "
    "Give the search more time, or use the method exact, which can prove that none exists."
)


def solve(
    project: Project,
    *,
    method: str | Grasp = "auto",
    time_limit: float | None = None,
    schedules: int | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    start_from: Result | Mapping[str, Placement] | None = None,
    ignore_resources: bool = False,
    executor: Executor | None = None,
    objective: str = "makespan",
    finish_by: Moment | date | str | None = None,
    hint: Result | Mapping[str, Placement] | None = None,
) -> Result:
    """Find the best schedule that the budget allows: by default the shortest.

    Deadlines come first, `finish_by` among them, then the `objective`, then the makespan, then priorities.

    The search ends at the first limit that it meets, or at the lower bound. With no limit it decodes a
    number of schedules that suits the project's size. Without a time limit the result depends on the
    seed alone. Ctrl-C, or StopIteration raised in `progress`, returns the best schedule so far.
    The result is never worse than `start_from`, which must be a valid schedule. A `hint` may be of the
    project before an edit: its order stays unless the search finds a better one. With an `executor`, the
    search's islands run on its workers; under a time limit, `threads` is then their number.
    """
    if not isinstance(project, Project):
        raise InputError(
            f"solve needs a Project, not {show_value(project)}; read a file with tautplan.read first."
        )
    name = method_name(method)
    check_hooks(executor, progress=progress)
    if executor is not None and name != "auto":
        raise InputError(f"Only the method auto can be spread over workers; use it, or run {name} locally.")
    budget = SearchBudget(time_limit, schedules, iterations, seed, threads)
    from tautplan.solvers.dispatch import run_project  # Late, since it imports Numba.

    run = Run(budget, progress, executor, make_objective(project, objective, finish_by))
    if ignore_resources:
        # Saved dates go, since they would be kept where they are valid.
        project = without_capacities(without_saved_dates(project))
    start = None if start_from is None else _valid_start(project, start_from)
    brief = time_limit is not None and time_limit < _BRIEF_SECONDS
    cores = min(budget.workers, usable_cores())
    with _stop_on_interrupt(run), collector_paused() if brief else nullcontext(), compiling_ahead(cores):
        project, outcome = run_project(project, method, run, start, _as_hint(project, hint))
        return _result(project, name, run, outcome)


def check_hooks(executor: object, **callbacks: object) -> None:
    """Refuse these before the work starts, since a wrong one would fail only when it is first used."""
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"The executor is {show_value(executor)}; give a concurrent.futures.Executor, "
            "such as a Dask client's get_executor(pure=False)."
        )
    for name, callback in callbacks.items():
        if callback is not None and not callable(callback):
            raise InputError(f"{name} is {show_value(callback)}; give a function, such as print.")


def _as_hint(project: Project, hint: object) -> Mapping[str, Placement] | None:
    schedule = hint.schedule if isinstance(hint, Result) else hint
    kind = datetime if project.dated else Integral
    if schedule is None or (
        isinstance(schedule, Mapping)
        and all(isinstance(each, Placement) and isinstance(each.start, kind) for each in schedule.values())
    ):
        return schedule
    times = "dates" if project.dated else "periods"
    raise InputError(f"The hint is {show_value(hint)}; give a Result or a schedule, in {times}.")


def _valid_start(project: Project, start_from: Result | Mapping[str, Placement]) -> dict[str, Slot]:
    schedule = start_from.schedule if isinstance(start_from, Result) else start_from
    if schedule is None:
        raise InputError("The result to start from has no schedule; leave it out.")
    for finding in check(project, schedule):
        if finding.fatal:
            raise InputError(f"The schedule to start from is not valid: {finding} Mend it or leave it out.")
    return work_slots(project, schedule)


@contextmanager
def _stop_on_interrupt(run: Run) -> Iterator[None]:
    """Once there is a schedule to return, the first Ctrl-C ends the search. Otherwise it interrupts."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def stop(*_: object) -> None:
        if run.interrupted or not run.history:
            raise KeyboardInterrupt
        run.stopped = run.interrupted = True

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@collector_paused()
def _result(project: Project, method: str, run: Run, outcome: Outcome) -> Result:
    span = project.clock.span
    schedule = None if outcome.slots is None else to_schedule(project, outcome.slots)
    findings = valid_findings(project, schedule, _own_fault)
    stopped = ["The search was interrupted; this is the best schedule so far."] if run.interrupted else []
    result = make_result(
        project,
        schedule,
        findings,
        run.objective,
        lower_bound=span(0, max(outcome.lower_bound, outcome.critical_path)),
        value_bound=outcome.value_bound,
        impossible=bool(outcome.impossible),
        critical_path=span(0, outcome.critical_path),
        method=method,
        seed=run.budget.seed,
        schedules=round(run.schedules),
        seconds=run.seconds,
        reason=outcome.impossible or (_NOTHING_PROVED if schedule is None else ""),
        interrupted=run.interrupted,
        warnings=(*project.warnings, *outcome.warnings, *stopped),
        history=tuple(run.history),
    )
    return with_advice(result, findings)


def _own_fault(finding: Finding) -> RuntimeError:
    return RuntimeError(f"Tautplan made a schedule that fails its own check; this is a bug. {finding}")

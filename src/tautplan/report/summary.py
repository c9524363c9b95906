"""A result's answer in words, the same wherever it is shown."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from tautplan.analysis.objective_words import describe_value, show_value
from tautplan.model.clock import MINUTE
from tautplan.model.notice import as_notices
from tautplan.model.schedule import work_tasks
from tautplan.model.task import Task
from tautplan.model.values import Moment
from tautplan.result import Result
from tautplan.wording import OBJECTIVE_LABELS, counted, first_few

# Beyond this, the critical path's length stands in for a whole second schedule.
_MOST_TASKS_TO_UNLEVEL = 20_000
_VERDICTS = {
    "optimal": "no shorter schedule exists",
    "feasible": "valid, but not proved the shortest",
    "late": "usable, but it misses a deadline",
    "infeasible": "proved to have no schedule",
    "unknown": "no schedule found, nothing proved",
}


class Fact(NamedTuple):
    """One labelled line of a result's summary."""

    label: str
    value: str
    detail: str = ""


def title(result: Result) -> str:
    project = result.project
    return project.name or (project.source.name if project.source else "Schedule")


def contents(result: Result) -> str:
    """The plan's size, its start and its file."""
    project = result.project
    sizes = (len(project.tasks) - len(project.children), "task"), (len(project.resources), "resource")
    parts = [", ".join(counted(*size) for size in (*sizes, (len(project.links), "link")))]
    if project.start is not None:
        parts.append(f"starts {show_day(result.start or project.start)}")
    if project.status_date is not None:
        parts.append(f"status date {show_day(project.status_date)}")
    if project.source and project.source.name != title(result):
        parts.append(project.source.name)
    return " · ".join(parts)


def task_title(task: Task) -> str:
    return task.id if task.name == task.id else f"{task.id}: {task.name}"


def facts(result: Result) -> list[Fact]:
    """What a reader wants to know first, in that order."""
    status = Fact("Status", result.status, _VERDICTS[result.status])
    if result.objective != "makespan":
        status = status._replace(
            detail=status.detail.replace("shorter", "better").replace("shortest", "best")
        )
    if len(result.late) > 1:
        status = status._replace(detail=f"usable, but it misses {len(result.late):,} deadlines")
    if result.finish is None or result.makespan is None:
        known = result.status == "unknown" and result.lower_bound
        return [status, *([Fact("Lower bound", show_length(result, result.lower_bound))] if known else [])]
    length = show_length(result, result.makespan)
    if result.project.dated:
        first = Fact("Finish", show_finish(result.finish), f"makespan {length}")
    else:
        first = Fact("Makespan", length)
    rest = [first, status, *_overload(result), _gap(result), _unlevelled(result, result.makespan)]
    return rest if result.objective == "makespan" else [objective_fact(result), *rest]


def objective_fact(result: Result) -> Fact:
    """The value of an objective other than the makespan."""
    return Fact(
        OBJECTIVE_LABELS[result.objective], show_value(result, result.value or 0), describe_value(result)
    )


def _gap(result: Result) -> Fact:
    share, bound = result.gap or 0, result.lower_bound
    if result.objective != "makespan":
        share, bound = 1 - result.value_bound / result.value if result.value else 0, result.value_bound
    return Fact("Gap", show_share(share), f"to the lower bound of {show_value(result, bound)}")


def effort(result: Result) -> str:
    """How the result was reached, which is what it takes to repeat it."""
    work = counted(result.schedules, "schedule") + " in " if result.schedules else ""
    return f"method {result.method}, seed {result.seed}, {work}{result.seconds:.2f} s"


def unlevelled_finish(result: Result) -> int:
    """The tick at which the plan would end with unlimited resources."""
    project = result.project
    clock = project.clock
    if len(project.tasks) > _MOST_TASKS_TO_UNLEVEL or result.unlevelled is None:
        return clock.project_time.add(0, clock.length(result.critical_path))
    return max((clock.tick(result.unlevelled[task.id].finish) for task in work_tasks(project)), default=0)


def keeps_saved_dates(result: Result) -> bool:
    """Whether the planner's own dates needed no levelling."""
    project, schedule = result.staffed, result.schedule
    if schedule is None or (project.source and project.source.levelled):
        return False
    return all((task.saved_start, task.saved_finish) == schedule[task.id][:2] for task in work_tasks(project))


def keeps_saved_gaps(result: Result) -> bool:
    """Whether the planner's own dates are kept although some work could start sooner."""
    return keeps_saved_dates(result) and result.unlevelled != result.schedule


def _overload(result: Result) -> list[Fact]:
    """Where and why an overload remains, if one does."""
    notices = [each for each in as_notices(result.warnings) if each.overload]
    resources = result.project.resource_by_id
    names = {
        resources[each].name: None for notice in notices for each in notice.resources if each in resources
    }
    causes = "; ".join(dict.fromkeys(each.overload for each in notices))
    return [Fact("Overload", f"remains on {first_few([*names], 2)}", causes)] if names else []


def _unlevelled(result: Result, makespan: float) -> Fact:
    clock = result.project.clock
    finish = unlevelled_finish(result)
    added = round(makespan - clock.span(0, finish), 2)
    cost = f"levelling adds {show_length(result, added)}" if added > 0 else "levelling adds no time"
    if added > 0 and keeps_saved_dates(result):
        cost = f"the plan's own dates are kept, and take {show_length(result, added)} more"
    if result.project.dated:
        return Fact("Unlevelled", show_finish(clock.moment(finish)), cost)
    return Fact("Unlevelled", show_length(result, finish), cost)


def show_share(share: float) -> str:
    """A gap that is not closed never reads as 0%."""
    return "<0.1%" if 0 < share < 0.001 else f"{share:.1%}" if share else "0%"


def show_length(result: Result, length: float) -> str:
    return counted(length, "working day" if result.project.dated else "period")


def show_date(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def show_day(moment: Moment) -> str:
    return show_date(moment) if isinstance(moment, datetime) else f"{moment:,}"


def show_last_day(finish: Moment) -> str:
    """Work that ends at midnight ends on the day before."""
    return show_day(finish - MINUTE if isinstance(finish, datetime) else finish)


def show_finish(moment: Moment) -> str:
    if not isinstance(moment, datetime):
        return show_day(moment)
    if moment.time() == time():
        day = moment - timedelta(1)
        return f"{day:%a} {show_day(day)} 24:00"
    return f"{moment:%a} {show_day(moment)} {moment:%H:%M}"

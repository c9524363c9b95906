"""Bring a solved project into the terms of MS Project: one mode a task, and dates in place of periods."""

from dataclasses import replace
from datetime import datetime

from tautplan.errors import InputError
from tautplan.formats.tally import Tally
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, roll_up, work_tasks
from tautplan.model.task import DATE_FIELDS, FINISH_DATES, Task
from tautplan.model.values import Moment

UNDATED_START = datetime(2029, 1, 1, 8)
"""A Monday. Any fixed day would do; today's date would make the same input give different files."""
_MOST_DAYS = 30_000  # MS Project's dates end with 2149.


def in_chosen_modes(project: Project, slots: dict[str, Slot], losses: Tally) -> Project:
    def chosen(task: Task) -> Task:
        if not task.modes:
            return task
        losses.add("MS Project XML holds one mode, so the chosen one was written", task.label)
        return replace(task, modes=[task.modes[slots[task.id].mode]])

    if not any(task.modes for task in project.tasks):
        return project
    return replace(project, tasks=[chosen(task) for task in project.tasks])


def with_dates(project: Project, slots: dict[str, Slot]) -> tuple[Project, dict[str, Slot]]:
    """An undated project on the standard calendar, where a period is a working day."""
    periods = [*map(project.clock.tick, project.moments()), *(slot.finish for slot in slots.values())]
    if (last := max(periods, default=0)) > _MOST_DAYS:
        raise InputError(
            f"A period is written as a working day, and period {last:,} lies beyond MS Project's last date. "
            "Use longer periods, or write .json, .csv or .xlsx."
        )
    clock = Project(start=UNDATED_START).clock

    def tick(period: int, closes: bool) -> int:
        """A period's start is a morning, and its end an evening."""
        ends = clock.project_time.add(0, clock.length(period))
        return ends if closes else clock.project_time.next_start(ends)

    def moment(period: Moment, closes: bool = False) -> Moment:
        return clock.moment(tick(project.clock.tick(period), closes))

    def dated(task: Task) -> Task:
        takes_no_time = not task.duration or task.actual_start == task.actual_finish is not None
        dates = {
            name: moment(period, name in FINISH_DATES or takes_no_time)
            for name in DATE_FIELDS
            if (period := getattr(task, name)) is not None
        }
        return replace(task, elapsed=False, **dates)  # type: ignore[arg-type]

    def placed(slot: Slot) -> Slot:
        resume = None if slot.resume is None else tick(slot.resume, slot.resume == slot.finish)
        return Slot(tick(slot.start, slot.start == slot.finish), tick(slot.finish, True), 0, resume)

    plan = replace(
        project,
        tasks=[dated(task) for task in project.tasks],
        resources=[
            replace(each, changes={moment(period): units for period, units in each.changes.items()})
            for each in project.resources
        ],
        links=[
            replace(
                link, lag=link.lag and project.clock.lag_length(link, link.lag), percent=False, elapsed=False
            )
            for link in project.links
        ],
        start=UNDATED_START,
        hours_per_day=8,
        status_date=None if project.status_date is None else moment(project.status_date),
    )
    return plan, roll_up(plan, {task.id: placed(slots[task.id]) for task in work_tasks(project)})

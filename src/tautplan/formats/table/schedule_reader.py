"""Read a table as a schedule for a project: each task's start, and its finish and mode if given."""

from collections.abc import Iterator
from datetime import date, datetime

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.columns.task_table import find_layout
from tautplan.formats.table.sheets.cells import quoted
from tautplan.formats.table.sheets.file import read_sheets
from tautplan.formats.table.tasks.reading import Reading
from tautplan.formats.table.tasks.rows import read_ids
from tautplan.formats.table.timing.date_columns import DateColumns
from tautplan.formats.table.timing.infer_calendar import midnight
from tautplan.formats.table.timing.time_of_day import set_times_of_day
from tautplan.formats.table.values.dates import When
from tautplan.formats.table.values.lists import read_named_lists
from tautplan.formats.table.writing.cell_text import CellText
from tautplan.model.calendar import DAY
from tautplan.model.project import Project, Source
from tautplan.model.schedule import Placement, Schedule, Slot
from tautplan.model.task import Task
from tautplan.model.worktime import WorkTime


def read_schedule(source: Source, project: Project, options: ReadOptions) -> Schedule:
    reading = Reading(find_layout(read_sheets(source.data, options)[0], options), options)
    if "start" not in reading.table.roles or not reading.table.roles.keys() & {"id", "name"}:
        raise InputError("A schedule needs a column of ids or names, and a column of starts; add them.")
    dates = DateColumns(reading, periods=not project.dated)
    modes = reading.table.parse("mode", reading.numbers.read)
    ids = {name: each for each, name in CellText(project).resource_names.items()}
    teams, slots = reading.table.texts("assigned"), dict[str, Slot]()
    for row, task in _placed_tasks(reading, project):
        times = [dates[role][row] for role in ("start", "finish", "resume")]
        if task.id in project.children or times[0] is None:
            continue
        if task.id in slots:
            raise reading.error(row, f"task {task.label} has a second row; keep one.")
        if any(when is not None and isinstance(when, date) != project.dated for when in times):
            raise reading.error(row, f"the project needs times as {'dates' if project.dated else 'periods'}.")
        if (mode := int(modes[row] or 1) - 1) not in range(len(task.all_modes)):
            raise reading.error(row, f"task {task.label} has no mode {mode + 1}; correct it.")
        team = {skill: tuple(map(ids.get, names, names)) for skill, names in read_named_lists(teams[row])}
        slots[task.id] = _slot(project, task, mode, times, dates.timed)._replace(assigned=team)
    if project.dated and not dates.timed:
        slots |= set_times_of_day(project, slots)
    moment, places = project.clock.moment, {}
    for task_id, (start, finish, mode, resume, who) in slots.items():
        resumed = None if resume is None else moment(resume)
        places[task_id] = Placement(moment(start), moment(finish), mode + 1, resumed, assigned=who)
    return Schedule(places.items())


def _placed_tasks(reading: Reading, project: Project) -> Iterator[tuple[int, Task]]:
    """Each row that has a start, with its task: by its id, or where there is none by its name."""
    table, by_name = reading.table, dict[str, Task | None]()
    for each in project.tasks:
        by_name[each.name] = None if each.name in by_name else each
    ids, names = read_ids(table), table.texts("name")
    for row in (row for row, start in enumerate(table.cells("start")) if start != ""):
        if (task := project.task_by_id.get(ids[row]) if ids[row] else by_name.get(names[row])) is None:
            name = quoted(ids[row] or names[row])
            raise reading.error(row, f"the project has no single task {name}; correct it.")
        yield row, task


def _slot(project: Project, task: Task, mode: int, typed: list[When | None], timed: bool) -> Slot:
    """A finish that is only a day is where the work ends, if it ends on that day."""
    clock, way = project.clock, task.all_modes[mode]
    time = clock.task_time(task, way)
    length = clock.length(way.duration if task.remaining is None else task.remaining, task.elapsed)
    start, finish, resume = (
        None if when is None else clock.tick(when if isinstance(when, int | datetime) else midnight(when))
        for when in typed
    )
    assert start is not None
    if type(typed[0]) is date and not timed:
        start = _start_of_day(project, task, time, start)
    due = time.add(start if resume is None else resume, length)
    if task.actual_finish is not None:
        due = clock.tick(task.actual_finish)
    if finish is not None and type(typed[1]) is date:
        finish = due if finish < due <= finish + DAY else finish + DAY
    return Slot(start, due if finish is None else finish, mode, resume)


def _start_of_day(project: Project, task: Task, time: WorkTime, day: int) -> int:
    """The actual start if it is on this day, or else the day's first working minute."""
    if task.actual_start is not None and day <= (begun := project.clock.tick(task.actual_start)) < day + DAY:
        return begun
    opens = time.next_start(max(day, 0) if day > -DAY else day)
    return opens if opens < day + DAY else day

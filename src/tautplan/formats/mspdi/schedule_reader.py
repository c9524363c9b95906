"""Read the dates of a file as a schedule for a project, which may be the one that the file was made from."""

from tautplan.errors import InputError
from tautplan.formats.mspdi.document import parse
from tautplan.formats.mspdi.reader import ReadFile, read_file
from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.schema import SOURCE_ID_ALIAS, SOURCE_ID_FIELD
from tautplan.formats.mspdi.writing.new_file.project import number_ids
from tautplan.formats.options import ReadOptions
from tautplan.formats.xml_tree import decode
from tautplan.model.project import Project, Source
from tautplan.model.schedule import Placement, Schedule, saved_schedule
from tautplan.model.task import Task
from tautplan.model.values import Moment, millionths


def read_schedule(source: Source, project: Project) -> Schedule:
    file = read_file(parse(decode(source.data).text).root, ReadOptions())
    if (saved := saved_schedule(file.project)) is None:
        raise InputError("It has no dates for some tasks. Give a result's JSON instead.")
    clock, resource_uids = file.project.clock, number_ids([each.id for each in project.resources])

    def moment(date: Moment) -> Moment:
        """In a file made from an undated project, a working day is a period."""
        return date if project.dated else round(clock.span(0, clock.tick(date)))

    placements = {}
    for uid, task_id in _source_ids(file, project).items():
        start, finish, _, resume = saved[uid]
        task = project.task_by_id.get(task_id)
        mode = _mode(task, file.rows[uid], file, resource_uids) if task and task.modes else 1
        resumes = moment(resume) if resume and task and task.remaining is not None else None
        placements[task_id] = Placement(moment(start), moment(finish), mode, resumes)
    return Schedule(placements)


def _source_ids(file: ReadFile, project: Project) -> dict[str, str]:
    """The id in the project for each UID. One that could not be a UID was written into a text field."""
    ids = {task.id: task.id for task in file.project.tasks}
    fields = file.root.listed("ExtendedAttribute")
    if any(each.text("Alias") == SOURCE_ID_ALIAS for each in fields):
        for uid in ids:
            for field in file.rows[uid].record.all("ExtendedAttribute"):
                if field.whole("FieldID") == SOURCE_ID_FIELD and field.text("Value") in project.task_by_id:
                    ids[uid] = field.text("Value")
    return ids


def _mode(task: Task, row: Row, file: ReadFile, resource_uids: dict[str, int]) -> int:
    """The mode with the duration and the assignments that were written, or else one with that duration."""
    clock, written = file.project.clock, file.project.task_by_id[row.id]
    units = {each.whole("ResourceUID"): millionths(each.number("Units") or 0) for each in row.assignments}
    fits = [
        (
            clock.length(mode.duration, written.elapsed) == clock.length(written.duration, written.elapsed),
            {resource_uids[key]: millionths(each) for key, each in mode.demands.items()} == units,
        )
        for mode in task.modes
    ]
    return 1 + fits.index(max(fits))

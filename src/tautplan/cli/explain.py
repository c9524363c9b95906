"""tautplan explain"""

from typing import Annotated, Any

import typer

import tautplan
from tautplan.analysis.explanation import Explanation, find_task
from tautplan.analysis.rows import rows_of
from tautplan.cli.command import EXIT_CODES
from tautplan.cli.given import GivenSchedule, given_result
from tautplan.cli.output import print_json, say
from tautplan.cli.reading import File, ReadFlags
from tautplan.cli.searching import Json, ObjectiveFlags, SearchFlags
from tautplan.errors import InputError
from tautplan.formats.json.document import FORMAT_VERSION, plain
from tautplan.result import Result

TaskName = Annotated[
    str | None, typer.Argument(metavar="[TASK]", help="A task's id, its name, or a part of its name.")
]


def explain(
    file: File,
    aim: ObjectiveFlags,
    search: SearchFlags,
    reading: ReadFlags,
    task: TaskName = None,
    schedule: GivenSchedule = None,
    json: Json = False,
) -> int:
    """Say why a task stands where it does. With no task, show the critical chain and what moved most."""
    if schedule is not None and search != SearchFlags():
        raise InputError(
            "--schedule is explained as it stands, with no search; leave out the search options."
        )
    project = reading.read(file)
    task_id = None if task is None else find_task(project, task).id
    if schedule is None:
        result = search.solve(project, **aim.keywords())
    else:
        result = given_result(schedule, project, reading, aim.of(project))
    explanation = None if result.schedule is None else tautplan.explain(result, task_id)
    if json:
        head = {name: getattr(result, name) for name in ("status", "objective", "value", "makespan", "unit")}
        body = _fields(result, explanation) if explanation else {"reason": result.reason}
        print_json({"format_version": FORMAT_VERSION, **head, **body})
    elif explanation is None:
        say(f"There is no schedule to explain. {result.reason}")
    else:
        say(explanation.lines[0], style="bold")
        say(*explanation.lines[1:])
    return EXIT_CODES[result.status]


def _fields(result: Result, explanation: Explanation) -> dict[str, Any]:
    def rows(*task_ids: str) -> Any:
        return plain(rows_of(result, [result.project.task_by_id[each] for each in task_ids]))

    fields: dict[str, Any] = {"text": str(explanation), "chain": rows(*explanation.chain)}
    if explanation.task is None:
        return fields | {"moved_most": rows(*explanation.moved_most)}
    return {"task": rows(explanation.task)[0]} | fields

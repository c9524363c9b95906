"""What a user changed in a project after reading it, and which of that a written file has lost."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from typing import Any

from tautplan.formats.options import ALL, ReadOptions, options_of
from tautplan.formats.write_warning import warn_of_loss
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.task import Task
from tautplan.wording import first_few

_MOST_NAMED = 8


class Edits:
    """The fields, by id, in which a project differs from what its file gave. It has the same tasks."""

    def __init__(
        self, project: Project, settings: Project, tasks: Sequence[Task], resources: Sequence[Resource]
    ) -> None:
        self._project = project
        self.as_read = {task.id: task for task in tasks}
        self.tasks = {
            task.id: names
            for task in project.tasks
            if (names := differences(task, self.as_read[task.id]) - {"saved_start", "saved_finish"})
        }
        by_id = {each.id: each for each in resources}
        # A plan that is solved with `ignore_resources` has lost all its limits, which is no edit.
        unedited = set() if any(each.levelled for each in project.resources) else {"capacity", "changes"}
        self.resources = {
            each.id: names
            for each in project.resources
            if (names := differences(each, by_id.get(each.id)) - unedited)
        }
        self.settings = differences(project, settings) - {"tasks", "resources", "links", "name"}

    def __bool__(self) -> bool:
        return bool(self.tasks or self.resources or self.settings)

    @property
    def options(self) -> ReadOptions:
        """Those with which the written file shows what it holds by itself."""
        return ReadOptions(encoding=options_of(self._project.source).encoding, level_resources=ALL)

    def warn_of_lost(self, again: Project, tool: str) -> None:
        """`again` is the written file, read back."""
        if lost := list(self._lost(again)):
            warn_of_loss(
                f"The file does not hold these changes as made: {first_few(lost, _MOST_NAMED)}. "
                f"Make them in {tool}, or write the project as .json, which holds all."
            )

    def _lost(self, again: Project) -> Iterator[str]:
        project, length = self._project, self._project.clock.length
        yield from (f"the project's {name}" for name in sorted(self.settings & differences(project, again)))
        for key, names in self.resources.items():
            resource = project.resource_by_id[key]
            if lost := names & differences(resource, again.resource_by_id.get(key)):
                yield f"{resource.name} ({', '.join(sorted(lost))})"
        for key, names in self.tasks.items():
            task, other = project.task_by_id[key], again.task_by_id[key]
            ours, theirs = _in_ticks(task, length), _in_ticks(other, length)
            lost = names & differences(task, other) - {name for name in ours if ours[name] == theirs[name]}
            if lost:
                yield f"{task.label} ({', '.join(sorted(lost))})"


def _in_ticks(task: Task, length: Callable[[float], int]) -> dict[str, object]:
    """Lengths as a file keeps them, to the minute."""
    contours = {
        resource: [(length(start), length(finish), round(units, 6)) for start, finish, units in stretches]
        for resource, stretches in task.contours.items()
    }
    return {"duration": length(task.duration), "remaining": length(task.remaining or 0), "contours": contours}


def differences(one: Any, other: Any) -> set[str]:
    """The names of the fields that differ."""
    if one is other:
        return set()
    if other is None:
        return {"id"}
    compared = (each.name for each in fields(one) if each.compare)
    return {name for name in compared if getattr(one, name) != getattr(other, name)}

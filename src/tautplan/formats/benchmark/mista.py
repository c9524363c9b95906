"""The instances of the MISTA 2013 challenge: PSPLIB projects with release dates, which share some resources.

Each project becomes a summary that is due at its release date plus its critical path. So the objective
`tardiness` is the challenge's total project delay, and the makespan breaks its ties as the challenge does.
"""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from tautplan.errors import InputError
from tautplan.formats.benchmark import psplib
from tautplan.formats.benchmark.numbers import plain_text
from tautplan.formats.files import open_source
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_NUMBER, MAX_RESOURCES, MAX_TASKS
from tautplan.model.link import Link
from tautplan.model.project import Project, Source, set_capacities
from tautplan.model.resource import Resource
from tautplan.model.task import Mode, Task

_LOCAL = -1


class _Words:
    """The file's words, one at a time, each with its line."""

    def __init__(self, text: str) -> None:
        self._words: Iterator[tuple[int, str]] = (
            (number, word) for number, line in enumerate(text.splitlines(), 1) for word in line.split()
        )
        self.line = 1

    def text(self, what: str) -> str:
        if (found := next(self._words, None)) is None:
            raise InputError(f"line {self.line}: the file ends before {what}. It is cut off; fetch it again.")
        self.line = found[0]
        return found[1]

    def number(self, what: str, most: int, least: int = 0) -> int:
        word = self.text(what)
        digits = word.removeprefix("-")
        if not (digits.isascii() and digits.isdigit() and len(digits) < 20 and least <= int(word) <= most):
            raise InputError(
                f"line {self.line}: {what} is {word[:40]}; give a whole number from {least} to {most:,}."
            )
        return int(word)

    def finish(self) -> None:
        if (found := next(self._words, None)) is not None:
            raise InputError(f"line {found[0]}: {found[1][:40]} follows the last capacity; check the counts.")


def read(source: Source, options: ReadOptions) -> Project:
    words, parts = _Words(plain_text(source, options)), []
    for number in range(1, words.number("the number of projects", MAX_TASKS) + 1):
        release = words.number(f"the release date of project {number}", MAX_NUMBER)
        path = words.number(f"the critical path of project {number}", MAX_NUMBER)
        name = words.text(f"the file of project {number}")
        parts.append(
            (Task(f"P{number}", name=name, due=release + path), release, _read_part(source, name, words.line))
        )
    count = words.number("the number of resources", MAX_RESOURCES)
    shared = [words.number(f"capacity {number}", MAX_NUMBER, _LOCAL) for number in range(1, count + 1)]
    words.finish()
    tasks: list[Task] = []
    links: list[Link] = []
    resources: dict[str, Resource] = {}
    for summary, release, project in parts:
        if len(project.resources) != count:
            raise InputError(
                f"{summary.name} has {len(project.resources)} resources, not {count}; correct one."
            )
        ids = {}
        for resource, capacity in zip(project.resources, shared, strict=True):
            ids[resource.id] = new = f"{summary.id}.{resource.id}" if capacity == _LOCAL else resource.id
            units = resource.capacity if capacity == _LOCAL else capacity
            resources[new] = Resource(new, units, renewable=resource.renewable)
        tasks += [summary, *(_part_task(task, summary.id, release, ids) for task in project.tasks)]
        links += [
            Link(f"{summary.id}.{each.predecessor}", f"{summary.id}.{each.successor}")
            for each in project.links
        ]
    pool = set_capacities(list(resources.values()), options.capacities)
    note = "The challenge's total project delay is the objective tardiness."
    return Project(tasks, pool, links, name=Path(source.name).stem, notes=[note], source=source)


def _read_part(source: Source, name: str, line: int) -> Project:
    """Only a .mm or .sm file in the instance's own folder, or below it, is opened."""
    relative = PurePosixPath(name.replace("\\", "/"))
    if (
        relative.is_absolute()
        or ".." in relative.parts
        or ":" in name
        or relative.suffix not in (".mm", ".sm")
    ):
        raise InputError(
            f"line {line}: {name[:80]} must be a .mm or .sm file in this file's folder or below it."
        )
    if source.path is None:
        raise InputError(f"line {line}: {name[:80]} is a file of its own; read the instance from its folder.")
    try:
        return psplib.read(open_source(Path(source.path).parent / relative), ReadOptions())
    except InputError as error:
        raise error.at(f"line {line}, in {name[:80]}") from None


def _part_task(task: Task, summary: str, release: int, ids: dict[str, str]) -> Task:
    modes = [
        Mode(mode.duration, {ids[each]: units for each, units in mode.demands.items()})
        for mode in task.all_modes
    ]
    return Task(f"{summary}.{task.id}", modes=modes, parent=summary, start_no_earlier=release or None)

"""The multi-skill instances of Young, Feydy and Schutt (.dzn): MiniZinc data, as `name = value;`."""

import re
from pathlib import Path

from tautplan.errors import InputError
from tautplan.formats.benchmark.numbers import Numbers, line_at, plain_text
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_LINKS, MAX_RESOURCES, MAX_TASKS
from tautplan.model.link import Link
from tautplan.model.project import Project, Source, set_capacities
from tautplan.model.resource import Resource
from tautplan.model.task import Task

_COMMENT = re.compile(r"%[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_ASSIGNMENT = re.compile(r"\b(\w+)\s*=([^;=]*)")
_PUNCTUATION = str.maketrans("[]|,", "    ")
_MOST_SKILLS = 10_000


def read(source: Source, options: ReadOptions) -> Project:
    """The file's other values, such as its bounds and unrelated pairs, follow from these."""
    data = _Data(plain_text(source, options))
    tasks, skills = data.count("nActs", MAX_TASKS), data.count("nSkills", _MOST_SKILLS)
    people, links = data.count("nResources", MAX_RESOURCES), data.count("nPrecs", MAX_LINKS)
    durations, needs = data.values("dur", tasks), data.by_skill("sreq", tasks, skills)
    resources = [
        Resource(f"R{number}", skills=list(mastered))
        for number, mastered in enumerate(data.by_skill("mastery", people, skills), 1)
    ]
    try:
        return Project(
            [Task(str(job + 1), durations[job], needs=needs[job]) for job in range(tasks)],
            set_capacities(resources, options.capacities),
            list(map(Link, map(str, data.values("pred", links)), map(str, data.values("succ", links)))),
            name=Path(source.name).stem,
            source=source,
        )
    except InputError as error:
        if error.task is None:
            raise
        raise error.at(f"line {data.line(_array_at_fault(str(error)))}") from None


def _array_at_fault(message: str) -> str:
    return "dur" if "duration" in message else "sreq" if "need" in message else "pred"


class _Data:
    """The values of a MiniZinc data file, as streams of numbers that know their lines."""

    def __init__(self, text: str) -> None:
        text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n") or " ", text)
        self._text = text.translate(_PUNCTUATION).replace("true", "1").replace("false", "0")
        self._spans: dict[str, tuple[int, int]] = {}
        for found in _ASSIGNMENT.finditer(self._text):
            if found[1] in self._spans:
                raise InputError(
                    f"line {line_at(self._text, found.start())}: {found[1]} is set twice; keep one."
                )
            self._spans[found[1]] = found.span(2)

    def line(self, name: str) -> int:
        return line_at(self._text, self._spans[name][0])

    def count(self, name: str, most: int) -> int:
        numbers = self._numbers(name)
        count = numbers.count(name, most)
        numbers.finish(name)
        return count

    def values(self, name: str, length: int) -> list[int]:
        numbers = self._numbers(name)
        values = numbers.take(length, f"all {length:,} values of {name}")
        numbers.finish(f"the {length:,} values of {name}")
        return values

    def by_skill(self, name: str, rows: int, skills: int) -> list[dict[str, int]]:
        """A table with a column for each skill, without its zeros."""
        values = self.values(name, rows * skills)
        table = (values[row * skills : (row + 1) * skills] for row in range(rows))
        return [{f"S{skill}": value for skill, value in enumerate(row, 1) if value} for row in table]

    def _numbers(self, name: str) -> Numbers:
        if name not in self._spans:
            raise InputError(
                f"It does not set {name}. Of MiniZinc's data files, Tautplan reads multi-skill instances, "
                "with nActs, dur, nSkills, sreq, nResources, mastery, nPrecs, pred and succ."
            )
        return Numbers(self._text, self._spans[name])

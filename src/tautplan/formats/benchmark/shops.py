"""The job shop (.jsp) and flexible job shop (.fjs) formats: jobs are chains of operations on machines."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.formats.benchmark.draft import Draft
from tautplan.formats.benchmark.numbers import Numbers, plain_text
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_MODES, MAX_RESOURCES, MAX_TASKS
from tautplan.model.link import Link
from tautplan.model.project import Project, Source
from tautplan.model.resource import Resource

_COMMENT = re.compile(r"#.*|^[ \t]*(?:[^\W\d]|\+\+|//).*", re.MULTILINE)
"""A remark, or a line of words such as the titles in the OR-Library's and Taillard's files."""
_END_OF_JOB = -1


class _Operation(NamedTuple):
    """One step of a job, which takes one of its machines."""

    job: int
    options: list[tuple[int, int]]
    """Each is a machine and the duration on it."""
    position: int
    """Of its last number in the file."""


def read_job_shop(source: Source, options: ReadOptions) -> Project:
    text = _COMMENT.sub("", plain_text(source, options))
    numbers = Numbers(text, signed=True)
    jobs, machines = numbers.count("jobs", MAX_TASKS), numbers.count("machines", MAX_RESOURCES)
    if jobs * machines > MAX_TASKS:
        raise numbers.error(f"it gives {jobs * machines:,} operations; the limit is {MAX_TASKS:,}. Split it.")
    header, *rows = (words for line in text.split("\n") if (words := line.split()))
    if len(header) in (4, 6) and sum(map(len, rows)) == 2 * jobs * machines:
        numbers.take(len(header) - 2, "the seeds and bounds")
    operations: Iterable[_Operation]
    if _has_two_tables(rows, jobs, machines):
        operations = _two_tables(numbers, jobs, machines)
    else:
        operations = _pairs(numbers, _job_lengths(rows, jobs, machines))
    draft = _draft(numbers, list(operations), machines, usual_first=0)
    return draft.project(source, options)


def read_flexible_job_shop(source: Source, options: ReadOptions) -> Project:
    text = _COMMENT.sub("", plain_text(source, options))
    # The first line may end with the mean number of machines of an operation, which is not needed.
    text = re.sub(r"\A(\s*\d+[^\S\n]+\d+)[^\S\n]+\d+(?:[.,]\d*)?(?=[^\S\n]*\n)", r"\1", text)
    numbers = Numbers(text)
    jobs, machines = numbers.count("jobs", MAX_TASKS), numbers.count("machines", MAX_RESOURCES)
    draft = _draft(numbers, list(_choices(numbers, jobs)), machines, usual_first=1)
    return draft.project(source, options)


def _has_two_tables(rows: list[list[str]], jobs: int, machines: int) -> bool:
    """Taillard's layout has a table of durations, and then one in which each row orders the machines."""
    if machines < 2 or len(rows) != 2 * jobs or any(len(row) != machines for row in rows):
        return False
    orders = [{str(first + each) for each in range(machines)} for first in (0, 1)]
    return any(all(set(row) == order for row in rows[jobs:]) for order in orders)


def _two_tables(numbers: Numbers, jobs: int, machines: int) -> Iterator[_Operation]:
    for index, duration in enumerate(numbers.take(jobs * machines, "all durations")):
        (machine,) = numbers.take(1, "the machines of all jobs")
        yield _Operation(1 + index // machines, [(machine, duration)], numbers.position - 1 - jobs * machines)


def _job_lengths(rows: list[list[str]], jobs: int, machines: int) -> list[int]:
    """The pairs of each job. They are as many as the machines, unless the lines plainly say otherwise."""
    if len(rows) == jobs and all(len(row) % 2 == 0 for row in rows):
        closed = all(row[-2:] == [str(_END_OF_JOB)] * 2 for row in rows)
        # A last line that alone is short has been cut off.
        if closed or any(len(row) != 2 * machines for row in rows[:-1]):
            return [len(row) // 2 for row in rows]
    return [machines] * jobs


def _pairs(numbers: Numbers, lengths: list[int]) -> Iterator[_Operation]:
    for job, length in enumerate(lengths, 1):
        for _ in range(length):
            machine, duration = numbers.take(2, "the end of job ", job)
            if not machine == duration == _END_OF_JOB:
                yield _Operation(job, [(machine, duration)], numbers.position - 1)


def _choices(numbers: Numbers, jobs: int) -> Iterator[_Operation]:
    room = MAX_TASKS
    for job in range(1, jobs + 1):
        length = numbers.count(f"operations of job {job}", room)
        room -= length
        for _ in range(length):
            (count,) = numbers.take(1, "the end of job ", job)
            if not 1 <= count <= MAX_MODES:
                raise numbers.error(
                    f"an operation of job {job} has {count} machines; give 1 to the limit of {MAX_MODES}, "
                    "or check for a missing or extra number just before."
                )
            pairs = numbers.take(2 * count, "the end of job ", job)
            yield _Operation(job, list(zip(pairs[::2], pairs[1::2], strict=True)), numbers.position - 1)


def _draft(numbers: Numbers, operations: list[_Operation], count: int, usual_first: int) -> Draft:
    numbers.finish("the last job")
    used = {machine for operation in operations for machine, _ in operation.options}
    first = usual_first if (0 in used) == (count in used) else int(count in used)
    machines = {number: f"M{number}" for number in range(first, first + count)}
    draft = Draft([], numbers, numbers)
    draft.resources = [Resource(name, 1) for name in machines.values()]
    step, last_job = 0, 0
    for job, options, position in operations:
        step, last_job = step + 1 if job == last_job else 1, job
        for machine, _ in options:
            if machine not in machines:
                raise _unknown_machine(numbers, machine, first, count, position)
        modes = [(duration, {machines[machine]: 1}) for machine, duration in options]
        draft.add_modes(f"J{job}.{step}", modes, position)
        if step > 1:
            draft.links.append(Link(f"J{job}.{step - 1}", f"J{job}.{step}"))
    return draft


def _unknown_machine(numbers: Numbers, machine: int, first: int, count: int, position: int) -> InputError:
    return numbers.error(
        f"there is no machine {machine}, since the {count} machines are numbered from {first}. "
        "Correct it, or check for a missing or extra number just before.",
        position,
    )

"""The formats of PSPLIB (.sm, .mm) and MMLIB (.mm), which differ only in their headings."""

import re

from tautplan.errors import InputError
from tautplan.formats.benchmark.draft import Draft, resource_ids
from tautplan.formats.benchmark.numbers import Numbers, line_at, plain_text
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_MODES, MAX_RESOURCES, MAX_TASKS
from tautplan.model.link import Link
from tautplan.model.project import Project, Source

_SECTIONS = {
    "PRECEDENCE RELATIONS": r"PRECEDENCE\s+RELATIONS",
    "REQUESTS/DURATIONS": r"REQUESTS\s*/\s*DURATIONS",
    "RESOURCEAVAILABILITIES": r"RESOURCE\s*AVAILABILITIES",
}
# Column titles such as "duration  R 1  R 2" hold digits, and may be wrapped like any other line.
_TITLES = re.compile(r"(?:[\s:.#]+|-{2,}|[RNDrnd]\s*\d+|[^\W\d]+)*+")


def read(source: Source, options: ReadOptions) -> Project:
    text = plain_text(source, options)
    headings = _headings(text)
    header = text[: headings[0].start()]
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    network, work, supply = (_body(text, each.end(), end) for each, end in zip(headings, ends, strict=True))
    jobs = range(1, _setting(header, "jobs", MAX_TASKS) + 1)
    draft = Draft(_resources(header), work, network)
    draft.release = _release_date(header)
    _read_work(work, draft, _read_network(network, draft, jobs))
    draft.take_capacities(supply)
    supply.finish(f"the {len(draft.resources)} capacities")
    if text[-1].isdigit() and draft.resources:
        draft.warnings.append(
            "The file ends without its closing line; check that the last capacity is whole."
        )
    return draft.project(source, options)


def _headings(text: str) -> list[re.Match[str]]:
    found: list[re.Match[str]] = []
    for name, pattern in _SECTIONS.items():
        start = found[-1].end() if found else 0
        # A search that ignores case is many times slower, so it comes second.
        heading = re.compile(pattern).search(text, start) or re.compile(pattern, re.I).search(text, start)
        if heading is None:
            raise InputError(
                f"line {line_at(text, len(text.rstrip()))}: the file ends without a {name} section. "
                "It is cut off, or not a PSPLIB file; fetch it again."
            )
        found.append(heading)
    return found


def _body(text: str, start: int, end: int) -> Numbers:
    """The numbers between a section's titles and its closing line of asterisks."""
    titles = _TITLES.match(text, start, end)
    start = titles.end() if titles else start
    rule = text.find("*", start, end)
    return Numbers(text, (start, end if rule < 0 else rule))


def _setting(header: str, name: str, most: int, default: int | None = None) -> int:
    found = re.search(rf"(?im)^[ \t-]*{name}\b[^:]{{0,60}}:\s*(\S+)", header)
    if found is None:
        if default is None:
            raise InputError(f'line 1: the header has no "{name} : N" line; add it.')
        return default
    if not re.fullmatch(r"\d{1,20}", found[1]) or int(found[1]) > most:
        raise InputError(
            f'line {line_at(header, found.start(1))}: "{name}" is {found[1][:40]}; '
            f"give a whole number from 0 to the limit of {most:,}."
        )
    return int(found[1])


def _resources(header: str) -> list[str]:
    if _setting(header, "doubly constrained", MAX_RESOURCES, 0):
        raise InputError(
            "Doubly constrained resources are not read; give each as a renewable and a nonrenewable one."
        )
    if _setting(header, "projects", MAX_TASKS, 1) > 1:
        raise InputError("The file holds several projects, which are not read; give each a file of its own.")
    renewable = _setting(header, "renewable", MAX_RESOURCES)
    return resource_ids(renewable, _setting(header, "nonrenewable", MAX_RESOURCES, 0))


def _release_date(header: str) -> int | None:
    found = re.search(r"(?i)rel\.date\D{0,200}\d+\s+\d+\s+(\d{1,20})\s", header)
    return (int(found[1]) or None) if found else None


def _read_network(numbers: Numbers, draft: Draft, jobs: range) -> dict[int, int]:
    """Add the links, and give each job's number of modes."""
    ids = list(map(str, range(jobs.stop)))
    mode_counts: dict[int, int] = {}
    for _ in jobs:
        job, modes, count = numbers.take(3, "the successors of all jobs")
        if job not in jobs or job in mode_counts:
            raise _stray_job(numbers, job, jobs, numbers.position - 3)
        if not 1 <= modes <= MAX_MODES:
            raise numbers.error(f"job {job} has {modes} modes; give 1 to the limit of {MAX_MODES}.")
        mode_counts[job] = modes
        for successor in draft.take_successors(ids[job], count, jobs):
            draft.links.append(Link(ids[job], ids[successor]))
    numbers.finish(f"the successors of the {len(jobs)} jobs")
    return mode_counts


def _read_work(numbers: Numbers, draft: Draft, mode_counts: dict[int, int]) -> None:
    jobs = range(1, len(mode_counts) + 1)
    width = len(draft.resource_ids) + 2
    for _ in jobs:
        (job,) = numbers.take(1, "the durations of all jobs")
        if job not in mode_counts:
            raise _stray_job(numbers, job, jobs, numbers.position - 1)
        modes = []
        for expected in range(1, mode_counts.pop(job) + 1):
            number, *mode = numbers.take(width, "the demands of job ", job)
            if number != expected:
                raise numbers.error(
                    f"mode {expected} of job {job} should begin here, not {number}. "
                    "Check for a missing or extra number here or just above.",
                    numbers.position - width,
                )
            modes.append(mode)
        draft.add_task(str(job), modes)
    numbers.finish(f"the durations of the {len(jobs)} jobs")


def _stray_job(numbers: Numbers, job: int, jobs: range, position: int) -> InputError:
    fault = "is listed twice" if job in jobs else f"is not among the jobs 1 to {len(jobs)}"
    message = f"job {job} {fault}. Check for a missing or extra number here or just above."
    return numbers.error(message, position)

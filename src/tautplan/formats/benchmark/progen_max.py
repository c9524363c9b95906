"""The ProGen/max format (.sch), whose arcs give the least time from one job's start to another's."""

from collections.abc import Iterator

from tautplan.errors import InputError
from tautplan.formats.benchmark.draft import Draft, resource_ids
from tautplan.formats.benchmark.numbers import Numbers, plain_text
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_RESOURCES, MAX_TASKS
from tautplan.model.graphs import ranked_order, strong_components
from tautplan.model.link import Link
from tautplan.model.project import Project, Source

Arcs = list[list[tuple[int, int]]]
"""Each job's successors, with their lags."""


def read(source: Source, options: ReadOptions) -> Project:
    text = plain_text(source, options).replace("[", " ").replace("]", " ")
    numbers = Numbers(text, signed=True)
    jobs = range(numbers.count("jobs", MAX_TASKS) + 2)
    # Older sets give only the renewable resources on the first line.
    kinds = len(text.lstrip().partition("\n")[0].split(None, 4)[1:4]) or 3
    counts = [numbers.count("resources", MAX_RESOURCES) for _ in range(kinds)]
    if any(counts[2:]):
        raise numbers.error("doubly constrained resources are not read; give each as two resources.")
    draft = Draft(resource_ids(*counts[:2]), numbers, numbers)
    arcs: Arcs = [[] for _ in jobs]
    for job in _job_lines(numbers, jobs, "successors"):
        (count,) = numbers.take(1, "the successors of job ", job)
        successors = draft.take_successors(str(job), count, jobs)
        arcs[job] = list(zip(successors, numbers.take(count, "the lags of job ", job), strict=True))
    for job in _job_lines(numbers, jobs, "durations"):
        draft.add_task(str(job), [numbers.take(1 + sum(counts), "the demands of job ", job)])
    draft.take_capacities(numbers)
    numbers.finish("the capacities")
    draft.links = list(_links(arcs))
    return draft.project(source, options)


def _job_lines(numbers: Numbers, jobs: range, what: str) -> Iterator[int]:
    """Take the job and mode that begin each line of a section."""
    waiting = set(jobs)
    while waiting:
        job, modes = numbers.take(2, f"the {what} of all jobs")
        if job not in waiting or modes != 1:
            raise numbers.error(
                f"the {what} of a job should begin here, with its number and 1, not {job} and {modes}. "
                "Check for a missing or extra number; files with several modes a job are not read."
            )
        waiting.remove(job)
        yield job


def _links(arcs: Arcs) -> Iterator[Link]:
    """An arc that closes a cycle becomes a maximum lag the other way round."""
    forward = [(job, after) for job, successors in enumerate(arcs) for after, lag in successors if lag >= 0]
    place = {job: position for position, job in enumerate(ranked_order(range(len(arcs)), forward))}
    pairs = [(job, successor) for job, successors in enumerate(arcs) for successor, _ in successors]
    component = strong_components(len(arcs), pairs)
    for job, successors in enumerate(arcs):
        for successor, lag in successors:
            try:
                if component[successor] == component[job] and place[successor] <= place[job]:
                    yield Link(str(successor), str(job), "SS", None, max_lag=-lag)
                else:
                    yield Link(str(job), str(successor), "SS", lag)
            except InputError as error:
                raise error.at(f"job {job}") from None

"""Patterson's format (.rcp): counts, capacities, then each job's duration, demands and successors."""

from tautplan.formats.benchmark.draft import Draft, resource_ids
from tautplan.formats.benchmark.numbers import Numbers, plain_text
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_RESOURCES, MAX_TASKS
from tautplan.model.link import Link
from tautplan.model.project import Project, Source


def read(source: Source, options: ReadOptions) -> Project:
    numbers = Numbers(plain_text(source, options))
    jobs = range(1, numbers.count("jobs", MAX_TASKS) + 1)
    resources = numbers.count("resources", MAX_RESOURCES)
    draft = Draft(resource_ids(resources), numbers, numbers)
    draft.take_capacities(numbers)
    ids = list(map(str, range(jobs.stop)))
    for job in ids[1:]:
        *mode, count = numbers.take(resources + 2, "the end of job ", job)
        draft.add_task(job, [mode])
        for successor in draft.take_successors(job, count, jobs):
            draft.links.append(Link(job, ids[successor]))
    numbers.finish(f"the last of the {len(jobs)} jobs")
    return draft.project(source, options)

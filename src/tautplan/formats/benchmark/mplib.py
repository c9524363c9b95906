"""The MPLIB format (.rcmp): several projects that share resources, each written much as Patterson's are."""

from tautplan.errors import InputError
from tautplan.formats.benchmark.draft import Draft, resource_ids
from tautplan.formats.benchmark.numbers import Numbers, plain_text
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_RESOURCES, MAX_TASKS
from tautplan.model.link import Link
from tautplan.model.project import Project, Source


def read(source: Source, options: ReadOptions) -> Project:
    numbers = Numbers(plain_text(source, options).replace(":", " "))
    projects = numbers.count("projects", MAX_TASKS)
    resources = numbers.count("resources", MAX_RESOURCES)
    draft = Draft(resource_ids(resources), numbers, numbers)
    draft.take_capacities(numbers)
    arcs: list[tuple[str, str, int]] = []
    for project in range(1, projects + 1):
        jobs = numbers.count(f"jobs of project {project}", MAX_TASKS - len(draft.tasks))
        # The release date is followed by a flag for each resource in use, which the demands repeat.
        release, *_ = numbers.take(1 + resources, "the jobs of project ", project)
        draft.release = release or None
        for job in (f"{project}:{number}" for number in range(1, jobs + 1)):
            *mode, count = numbers.take(resources + 2, "the end of job ", job)
            draft.add_task(job, [mode])
            draft.expect_links(job, count)
            for _ in range(count):
                owner, number = numbers.take(2, "all successors of job ", job)
                arcs.append((job, f"{owner}:{number}", numbers.position - 1))
    numbers.finish(f"the last of the {projects} projects")
    known = {task.id for task in draft.tasks}
    for job, successor, position in arcs:
        if successor not in known:
            fault = f"job {job} has the successor {successor}, which is not in the file."
            raise numbers.error(f"{fault} Correct it, or the count of successors.", position)
        try:
            draft.links.append(Link(job, successor))
        except InputError as error:
            raise numbers.error(str(error), position) from None
    return draft.project(source, options)

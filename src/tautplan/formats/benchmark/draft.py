"""A benchmark instance while it is read. It leads the model's errors back to their lines."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from tautplan.errors import InputError
from tautplan.formats.benchmark.numbers import Numbers
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_LINKS
from tautplan.model.link import Link
from tautplan.model.project import Project, Source, set_capacities
from tautplan.model.resource import Resource
from tautplan.model.task import Mode, Task


def resource_ids(renewable: int, non_renewable: int = 0) -> list[str]:
    return [f"R{n}" for n in range(1, renewable + 1)] + [f"N{n}" for n in range(1, non_renewable + 1)]


class Draft:
    """`work` is the stream that holds durations and demands, and `network` the one with the successors."""

    def __init__(self, resources: list[str], work: Numbers, network: Numbers) -> None:
        self.resource_ids = resources
        self.resources: list[Resource] = []
        self.tasks: list[Task] = []
        self.links: list[Link] = []
        self.warnings: list[str] = []
        self.release: int | None = None
        self._work, self._network = work, network
        self._work_at: dict[str, int] = {}
        self._network_at: dict[str, int] = {}
        self._link_count = 0

    def take_capacities(self, numbers: Numbers) -> None:
        capacities = numbers.take(len(self.resource_ids), "the capacities of all resources")
        try:
            self.resources = [
                Resource(name, capacity, renewable=name[0] == "R")
                for name, capacity in zip(self.resource_ids, capacities, strict=True)
            ]
        except InputError as error:
            raise numbers.error(str(error)) from None

    def expect_links(self, job: str, count: int) -> None:
        """Call this on taking the count of a job's successors."""
        self._network_at[job] = self._network.position - 1
        self._link_count += count
        if self._link_count > MAX_LINKS:
            raise self._network.error(
                f"the links are beyond the limit of {MAX_LINKS:,}. Correct or split the file."
            )

    def take_successors(self, job: str, count: int, jobs: range) -> list[int]:
        numbers = self._network
        self.expect_links(job, count)
        successors = numbers.take(count, "all successors of job ", job)
        for successor in successors:
            if successor not in jobs:
                raise numbers.error(
                    f"job {job} has the successor {successor}, but the jobs are {jobs[0]} to {jobs[-1]}. "
                    "Correct it, or the count of successors.",
                    numbers.position - count + successors.index(successor),
                )
        return successors

    def add_task(self, job: str, modes: Sequence[list[int]]) -> None:
        """Each mode is a duration and then a demand for each resource."""
        self.add_modes(job, [(mode[0], self._demands(mode)) for mode in modes], self._work.position - 1)

    def add_modes(self, job: str, modes: Sequence[tuple[int, Mapping[str, float]]], position: int) -> None:
        """Each mode is a duration and its demands. An error names the line of the number at `position`."""
        self._work_at[job] = position
        try:
            if len(modes) == 1:
                task = Task(job, *modes[0], start_no_earlier=self.release)
            else:
                task = Task(job, modes=[Mode(*mode) for mode in modes], start_no_earlier=self.release)
        except InputError as error:
            raise self._work.error(str(error), position) from None
        self.tasks.append(task)

    def _demands(self, mode: list[int]) -> dict[str, float]:
        return {name: units for name, units in zip(self.resource_ids, mode[1:], strict=False) if units}

    def project(self, source: Source, options: ReadOptions) -> Project:
        resources = set_capacities(self.resources, options.capacities)
        name = Path(source.name).stem
        try:
            return Project(
                self.tasks, resources, self.links, name=name, source=source, warnings=self.warnings
            )
        except InputError as error:
            if error.task is None:
                raise
            if str(error).startswith("Task"):
                raise self._work.error(str(error), self._work_at[error.task]) from None
            raise self._network.error(str(error), self._network_at[error.task]) from None

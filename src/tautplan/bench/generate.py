"""Seeded classic projects of any size, with durations and demands like PSPLIB's."""

import numpy as np

from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.task import Task


def generate_project(
    tasks: int, *, seed: int = 1, resources: int = 4, reach: int = 100, use: float = 0.75, capacity: int = 25
) -> Project:
    """Each task follows one to three of the `reach` before it, and needs each resource with chance `use`.

    A short reach makes a deep network, a long one a wide network. Durations and demands run from 1 to 10.
    """
    rng = np.random.default_rng(seed)
    names = [f"R{index + 1}" for index in range(resources)]
    demands = rng.integers(1, 11, (tasks, resources)) * (rng.random((tasks, resources)) < use)
    durations = rng.integers(1, 11, tasks).tolist()
    work = [
        Task(
            str(index + 1),
            durations[index],
            {name: units for name, units in zip(names, row, strict=True) if units},
        )
        for index, row in enumerate(demands.tolist())
    ]
    after = np.repeat(np.arange(tasks), rng.integers(1, 4, tasks))
    before = after - rng.integers(1, reach + 1, len(after))
    pairs = np.unique(np.column_stack((before, after))[before >= 0], axis=0)
    links = [Link(work[first].id, work[second].id) for first, second in pairs.tolist()]
    return Project(
        work, [Resource(name, capacity) for name in names], links, name=f"generated-{tasks}-{seed}"
    )

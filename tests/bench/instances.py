"""Seeded instances that no search proves optimal at once."""

import random

import tautplan
from tautplan import Project, Resource, Task


def crowded(seed, size=40):
    draw = random.Random(seed)
    resources = [Resource(f"R{number}", 15) for number in range(1, 4)]
    tasks = [
        Task(str(job), draw.randint(1, 9), {r.id: draw.randint(1, 9) for r in resources})
        for job in range(1, size + 1)
    ]
    links = [(str(draw.randint(1, job - 1)), str(job)) for job in range(5, size + 1)]
    return Project(tasks, resources, links, name=f"case{seed}")


def write_set(folder, count):
    folder.mkdir()
    for seed in range(1, count + 1):
        tautplan.write(crowded(seed), folder / f"case{seed}.rcp")
    return folder

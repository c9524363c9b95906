"""The critical chain: from the last finish back, through what holds each task, to the start or a date."""

import heapq
from collections.abc import Iterator
from itertools import pairwise

from tautplan.analysis.blockers import Blockers
from tautplan.analysis.reason import Reason
from tautplan.solvers.general.floats.indexed_schedule import IndexedSchedule

Trail = tuple[int, Reason, "Trail"] | None
"""A task, what holds it, and the trail on from there to the finish."""
_THOROUGH_STEPS = 3000
_DEAD_END = 1000
_FINISHED = -1


def critical_chain(placed: IndexedSchedule, blockers: Blockers, total_float: list[int]) -> dict[int, Reason]:
    """The chain's tasks from first to last, each with the reason that leads to the one before.

    Of the many ways back, this takes one with the fewest tasks that have float. On a long chain it stops
    comparing after a while, and goes on by the best next step.
    """
    last = [task for task, works in enumerate(placed.works) if works and placed.finish[task] == placed.end]
    # A closing milestone comes after the work that ends with it.
    last.sort(key=lambda task: (placed.start[task], task), reverse=True)
    queue: list[tuple[int, int, int, int, Trail]] = [(0, 0, at, task, None) for at, task in enumerate(last)]
    count, seen = len(queue), set()
    trail: Trail = None
    while queue:
        cost, depth, _, task, onward = heapq.heappop(queue)
        if task == _FINISHED:
            trail = onward
            break
        if task in seen:
            continue
        seen.add(task)
        if hurried := len(seen) > _THOROUGH_STEPS:
            queue.clear()
        for reason, holder in _steps_back(placed, blockers, task):
            if holder in seen:
                holder, toll = _FINISHED, _DEAD_END
            elif holder == _FINISHED:
                toll = _DEAD_END if reason.kind in ("none", "late placing") else 0
            else:
                toll = total_float[holder] > total_float[task]
            count += 1
            heapq.heappush(queue, (cost + toll, depth - 1, count, holder, (task, reason, onward)))
            if hurried and not toll:
                break
    chain = {}
    while trail is not None:
        task, reason, trail = trail
        chain[task] = reason
    return chain


def hand_overs(placed: IndexedSchedule, chain: dict[int, Reason]) -> list[tuple[int, int]]:
    """The pairs on the chain in which one task frees a resource for the next."""
    return [
        (giver, taker)
        for giver, taker in pairwise(chain)
        if chain[taker].kind == "resource" and placed.finish[giver] <= placed.work_start[taker]
    ]


def _steps_back(placed: IndexedSchedule, blockers: Blockers, task: int) -> Iterator[tuple[Reason, int]]:
    for reason in blockers.of(task):
        holders = [placed.index[task_id] for task_id in reason.tasks if reason.kind != "capacity"]
        if reason.kind == "resource":
            holders = [each for each in holders if placed.finish[each] <= placed.work_start[task]] or holders
        holders = [each for each in holders if placed.works[each]]
        if not holders:
            yield reason, _FINISHED
        for position, holder in enumerate(holders):
            yield (_led_by(reason, placed.ids[holder]) if position else reason), holder


def _led_by(reason: Reason, leader: str) -> Reason:
    return reason._replace(tasks=(leader, *(each for each in reason.tasks if each != leader)))

"""Slow, plain code to compare the engine for real plans with."""

from collections import Counter
from itertools import permutations, product

from tautplan.model.checker import Checker
from tautplan.model.fixed import fixed_slot, fixed_tasks, live_links, resume_tick
from tautplan.model.schedule import Slot, last_finish, roll_up, work_tasks
from tautplan.model.values import millionths

_FAR = 10**6


class NaiveDecoder:
    """The serial scheme, tick by tick. Every time in the plan must be a multiple of `step`."""

    def __init__(self, project, modes=None):
        self.project, self.clock = project, project.clock
        self.step = 30 if project.dated else 1
        self.modes = modes or {}
        self.links = [link for link in live_links(project) if link.lag is not None]
        self.load = Counter()
        self.slots = {}
        for task in map(project.task_by_id.get, fixed_tasks(project)):
            self.put(task, fixed_slot(project, task, self.modes.get(task.id, 0)))

    def mode(self, task):
        return task.all_modes[self.modes.get(task.id, 0)]

    def works(self, task, tick):
        return self.clock.task_time(task, self.mode(task)).between(tick, tick + self.step) > 0

    def ticks(self, task, slot):
        return [tick for tick in range(slot.work_start, slot.finish, self.step) if self.works(task, tick)]

    def put(self, task, slot):
        self.slots[task.id] = slot
        for tick in self.ticks(task, slot) if task.actual_finish is None else ():
            for resource, units in self.mode(task).demands.items():
                self.load[resource, tick] += millionths(units)

    def capacity(self, resource, tick):
        past = [units for moment, units in resource.changes.items() if self.clock.tick(moment) <= tick]
        return millionths([resource.capacity, *past][-1])

    def slot_at(self, task, start):
        """None if the task cannot begin at this tick."""
        left = self.clock.length(
            self.mode(task).duration if task.remaining is None else task.remaining, task.elapsed
        )
        if (left or task.start_milestone) and not self.works(task, start):
            return None
        finish, mode = start, self.modes.get(task.id, 0)
        while left > 0:
            left, finish = left - self.step * self.works(task, finish), finish + self.step
        if task.actual_start is None:
            return Slot(start, finish, mode)
        return Slot(self.clock.tick(task.actual_start), finish, mode, start)

    def has_room(self, task, slot):
        resources = [self.project.resource_by_id[each] for each in self.mode(task).demands]
        return all(
            self.load[each.id, tick] + millionths(self.mode(task).demands[each.id])
            <= self.capacity(each, tick)
            for tick in self.ticks(task, slot)
            for each in resources
            if each.levelled
        )

    def limits(self, task):
        """The least start and finish, from dates and links on the task and on the summaries above it."""
        project, clock = self.project, self.clock
        waiting = {each.id: Slot(_FAR, _FAR) for each in work_tasks(project)}
        placed = roll_up(project, waiting | self.slots)
        fresh, holders = task.actual_start is None, [task]
        while fresh and holders[-1].parent is not None:
            holders.append(project.task_by_id[holders[-1].parent])
        starts, finishes = [clock.now if fresh else resume_tick(project, task)], [-_FAR]
        for holder in holders:
            starts += (
                [clock.tick(holder.start_no_earlier)] if fresh and holder.start_no_earlier is not None else []
            )
            for link in (each for each in self.links if each.successor == holder.id):
                before = placed[link.predecessor]
                origin = before.start if link.from_start else before.finish
                bound = clock.lag_time(link).add(origin, clock.lag_length(link, link.lag))
                (starts if link.to_start else finishes).append(bound)
        finishes += (
            [clock.tick(task.finish_no_earlier)] if fresh and task.finish_no_earlier is not None else []
        )
        return max(starts), max(finishes)

    def place(self, task):
        start, least_finish = self.limits(task)
        while True:
            if (slot := self.slot_at(task, start)) and self.has_room(task, slot):
                idle = range(slot.finish, least_finish, self.step)
                if not (any(self.works(task, tick) for tick in idle) if slot.finish > start else idle):
                    return self.put(task, slot)
            start += self.step


def value(project, slots):
    """The deadlines missed and the last finish; None if the schedule is not valid."""
    findings = list(Checker(project, slots).findings())
    if any(each.fatal for each in findings):
        return None
    return sum(each.kind == "late" for each in findings), last_finish(slots)


def brute_force_standings(project):
    """Those of every valid schedule that some order and choice of modes gives."""
    tasks, fixed = work_tasks(project), fixed_tasks(project)
    arcs = {(link.predecessor, link.successor) for link in live_links(project) if link.lag is not None}
    for modes in product(*(range(len(task.all_modes)) for task in tasks)):
        for order in permutations(task for task in tasks if task.id not in fixed):
            if not any((later.id, task.id) in arcs for at, task in enumerate(order) for later in order[at:]):
                decoder = NaiveDecoder(
                    project, {task.id: mode for task, mode in zip(tasks, modes, strict=True)}
                )
                for task in order:
                    decoder.place(task)
                if found := value(project, decoder.slots):
                    yield found


def every_schedule(project, horizon):
    """Each placement of an undated project's tasks within the horizon, valid or not."""
    tasks = work_tasks(project)
    choices = [
        [
            Slot(start, start + option.duration, mode)
            for mode, option in enumerate(task.all_modes)
            for start in range(horizon)
        ]
        for task in tasks
    ]
    return (dict(zip((task.id for task in tasks), slots, strict=True)) for slots in product(*choices))


def could_start_earlier(project, slots):
    """The tasks that the checker would accept one working tick earlier, with all others where they are."""
    clock, fixed, found = project.clock, fixed_tasks(project), []
    for task in (each for each in work_tasks(project) if each.id not in fixed):
        slot = slots[task.id]
        time = clock.task_time(task, task.all_modes[slot.mode])
        start = time.latest(time.worked(slot.work_start) - 1)
        finish = time.add(start, time.between(slot.work_start, slot.finish))
        moved = slot._replace(finish=finish, **{"start" if slot.resume is None else "resume": start})
        if value(project, {**slots, task.id: moved}):
            found.append(task.id)
    return found

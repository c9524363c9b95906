"""Slow, plain code to compare the engine for real plans with."""

from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import permutations, product

from tautplan import Mode
from tautplan.model.checker import Checker
from tautplan.model.fixed import fixed_slot, fixed_tasks, live_links, resume_tick
from tautplan.model.schedule import Slot, last_finish, roll_up, work_tasks
from tautplan.model.values import millionths
from tautplan.model.work import shape_of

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
        self.fixed_load, self._crews, self._steady = None, {}, {}
        fixed = list(map(project.task_by_id.get, fixed_tasks(project)))
        for task in fixed:
            self.put(task, fixed_slot(project, task, self.modes.get(task.id, 0)))
        self.fixed_load = Counter()
        for task in fixed:
            if not task.modes and task.actual_finish is None:
                self.fixed_load += self.run(task, self.slots[task.id].work_start, pausing=False)[1]

    def mode(self, task):
        return task.all_modes[self.modes.get(task.id, 0)]

    def left(self, task):
        duration = self.mode(task).duration if task.remaining is None else task.remaining
        return self.clock.length(duration, task.elapsed)

    def crews(self, task):
        """The groups of resources that work together, each with its calendar."""
        if task.id not in self._crews:
            self._crews[task.id] = self._find_crews(task)
        return self._crews[task.id]

    def _find_crews(self, task):
        project, mode = self.project, self.mode(task)
        used = [each for each in map(project.resource_by_id.get, mode.demands) if each.renewable]
        together = replace(task, independent_resources=False)
        if task.independent_resources and not (task.elapsed or task.ignore_resource_calendars):
            alone = [
                (self.clock.task_time(together, Mode(mode.duration, {each.id: 1})), [each]) for each in used
            ]
            # On one calendar they come apart only where each can pause by itself.
            if len(alone if task.splittable else {time for time, _ in alone}) > 1:
                return alone
        return [(self.clock.task_time(together, mode), used)]

    def units(self, task, resource, done):
        """What the task holds once it has done so much of its work."""
        length = partial(self.clock.length, elapsed=task.elapsed)
        stretches = task.contours.get(resource.id) or [(0, _FAR, self.mode(task).demands[resource.id])]
        return sum(millionths(units) for low, high, units in stretches if length(low) <= done < length(high))

    def work_of(self, task, crew, alone):
        contour = task.contours.get(crew[0].id) if alone else None
        return self.clock.length(contour[-1][1], task.elapsed) if contour else self.left(task)

    def crowded_out(self, task, crew, alone, tick):
        """Whether fixed work or a low capacity leaves no room for what the task holds all along."""
        if not task.splittable or task.pauses:
            return False
        for resource in (each for each in crew if each.levelled):
            if (key := (task.id, resource.id)) not in self._steady:
                work = range(0, self.work_of(task, crew, alone), self.step)
                self._steady[key] = min((self.units(task, resource, done) for done in work), default=0)
            least = self._steady[key]
            if least and self.fixed_load[resource.id, tick] + least > self.capacity(resource, tick):
                return True
        return False

    def works(self, task, tick):
        crews = self.crews(task)
        if len(crews) == 1 and self.mode(task).duration and self.crowded_out(task, crews[0][1], False, tick):
            return False
        return any(time.between(tick, tick + self.step) for time, _ in crews)

    def run(self, task, start, pausing=True):
        """The finish of work that begins at this tick, and its load by resource and tick."""
        crews, finish, load = self.crews(task), start, Counter()
        for time, crew in crews:
            rests = Counter()
            for after, length in task.pauses:
                rests[self.clock.length(after, task.elapsed)] += self.clock.length(length, task.elapsed)
            tick, done, work = start, 0, self.work_of(task, crew, len(crews) > 1) if self.left(task) else 0
            while done < work:
                if time.between(tick, tick + self.step):
                    if rests[done]:
                        rests[done] -= self.step
                    elif not (pausing and self.crowded_out(task, crew, len(crews) > 1, tick)):
                        load.update({(each.id, tick): self.units(task, each, done) for each in crew})
                        done += self.step
                tick += self.step
            finish = max(finish, tick)
        return finish, +load

    def put(self, task, slot):
        self.slots[task.id] = slot
        if task.actual_finish is None:
            self.load += self.run(task, slot.work_start, pausing=self.fixed_load is not None)[1]

    def capacity(self, resource, tick):
        past = [units for moment, units in resource.changes.items() if self.clock.tick(moment) <= tick]
        return millionths([resource.capacity, *past][-1])

    def slot_at(self, task, start):
        """None if the task cannot begin at this tick, or finds no room there."""
        if (self.left(task) or task.start_milestone) and not self.works(task, start):
            return None
        (finish, load), mode = self.run(task, start), self.modes.get(task.id, 0)
        for (resource_id, tick), units in load.items():
            resource = self.project.resource_by_id[resource_id]
            if resource.levelled and self.load[resource_id, tick] + units > self.capacity(resource, tick):
                return None
        if task.actual_start is None:
            return Slot(start, finish, mode)
        return Slot(self.clock.tick(task.actual_start), finish, mode, start)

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
            if slot := self.slot_at(task, start):
                idle = range(slot.finish, least_finish, self.step)
                working = (
                    time.between(tick, tick + self.step) for tick in idle for time, _ in self.crews(task)
                )
                if not (any(working) if slot.finish > start else idle):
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
            Slot(start, shape_of(project, task, mode).finish(start), mode)
            for mode in range(len(task.all_modes))
            for start in range(horizon)
        ]
        for task in tasks
    ]
    return (dict(zip((task.id for task in tasks), slots, strict=True)) for slots in product(*choices))


def could_start_earlier(project, slots):
    """The tasks that the checker would accept one working tick earlier, with all others where they are."""
    fixed, found = fixed_tasks(project), []
    for task in (each for each in work_tasks(project) if each.id not in fixed):
        slot = slots[task.id]
        shape = shape_of(project, task, slot.mode)
        start = shape.time.latest(shape.time.worked(slot.work_start) - 1)
        finish = shape.finish(start)
        moved = slot._replace(finish=finish, **{"start" if slot.resume is None else "resume": start})
        if value(project, {**slots, task.id: moved}):
            found.append(task.id)
    return found

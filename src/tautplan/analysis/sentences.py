"""Each reason as a plain sentence."""

from tautplan.analysis.reason import Reason
from tautplan.analysis.teams import Roster, Whereabouts
from tautplan.analysis.words import MOST_NAMED, length, listed, task_name, when
from tautplan.model.link import Link
from tautplan.model.objective import LOAD_OBJECTIVES
from tautplan.model.schedule import Placement, Schedule
from tautplan.model.task import Mode, Task
from tautplan.model.values import show_limit, show_moment
from tautplan.model.worktime import InterruptedTime
from tautplan.solvers.general.floats.indexed_schedule import IndexedSchedule


class Narrator:
    """The words for the reasons of one schedule."""

    def __init__(self, placed: IndexedSchedule, schedule: Schedule, objective: str) -> None:
        self._schedule, self._objective = schedule, objective
        self._placed, self._project = placed, placed.project
        self._roster = Roster(placed)
        self._labels = [task.label for task in placed.tasks]
        self._has_names = self._labels != placed.ids

    def why(self, task: int, reason: Reason) -> str:
        match reason.kind:
            case "resource" | "capacity":
                return self._resource(task, reason)
            case "link":
                return self._link(task, reason)
            case "maximum lag":
                return self._maximum_lag(task, reason)
            case "calendar":
                return self._calendar(task, reason)
            case "date":
                return self._date(task, reason)
            case "progress":
                return self._progress(task, reason)
            case "project start":
                return "It cannot start before the project does."
            case "pin":
                return self._pin(task)
            case "late placing":
                return "It is scheduled as late as possible, and could start earlier."
            case "summary":
                return f"It is a summary, which starts with {self._tasks(reason)}."
            case "level of effort":
                return "It is a level of effort, which spans the tasks linked to it."
        if self._placed.tasks[task].saved_start == self._place(task).start:
            return (
                "Nothing holds it: it keeps the date that the plan was saved with, and could start earlier."
            )
        if self._objective in LOAD_OBJECTIVES:
            aim = "the peaks low" if self._objective == "peak" else "the load flat"
            return f"It could start earlier, but waits in order to keep {aim}."
        return "Nothing holds it: it could start earlier."

    def _place(self, task: int) -> Placement:
        return self._schedule[self._placed.ids[task]]

    def _mode(self, task: int) -> Mode | Task:
        return self._placed.tasks[task].all_modes[self._placed.slots[task].mode]

    def _name(self, task_id: str) -> str:
        return task_name(self._project.task_by_id[task_id])

    def _tasks(self, reason: Reason) -> str:
        named, index = reason.tasks[:MOST_NAMED], self._placed.index
        labels = tuple([self._labels[index[each]] for each in named]) if self._has_names else named
        text = listed(labels, len(reason.tasks) - len(named) + reason.more)
        return f"task{'s' * (len(named) > 1)} {text}" if labels == named else text

    def _show(self, tick: int | None) -> str:
        return show_moment(self._placed.clock.moment(tick or 0))

    def _subject(self, task: int, carrier: str) -> str:
        """The task, or the summary above it that carries a link or a date."""
        if carrier != self._placed.ids[task]:
            return f"Its summary, {self._name(carrier)},"
        return "It" if self._placed.tasks[task].actual_start is None else "The rest of it"

    def _resource(self, task: int, reason: Reason) -> str:
        placed, resource = self._placed, self._project.resource_by_id[reason.resource or ""]
        if reason.kind == "resource":
            until = self._show(reason.tick)
            if (reason.tick or 0) > placed.work_start[task]:
                return (
                    f"A later part of it waits for {resource.name}, "
                    f"which is busy with {self._tasks(reason)} until {until}."
                )
            if placed.slots[task].assigned and (found := self._roster.whereabouts(task, reason)):
                return self._skill(reason, found)
            return f"It waits for {resource.name}, which is busy with {self._tasks(reason)} until {until}."
        steps = [(placed.clock.tick(moment), units) for moment, units in resource.changes.items()]
        low = [resource.capacity, *(units for tick, units in steps if tick < (reason.tick or 0))][-1]
        rise = next(tick for tick, units in steps if tick >= (reason.tick or 0) and units > (low or 0))
        shared = f", shared with {self._tasks(reason)}" if reason.tasks else ""
        return (
            f"It needs {self._mode(task).demands[resource.id]:g} of {resource.name}, "
            f"whose capacity is only {low:g} until {self._show(rise)}{shared}."
        )

    def _skill(self, reason: Reason, found: Whereabouts) -> str:
        def are(names: list[str]) -> str:
            return f"{listed(names)} {'are' if len(names) > 1 else 'is'}"

        until, name = self._show(reason.tick), self._project.resource_by_id[reason.resource or ""].name
        skills = f"the skill{'s' * (len(found.skills) > 1)} {listed(found.skills)}"
        if not found.short:  # The others may cost more, or be needed before this task would end.
            others = f"; {are(found.free)} free just before, but not chosen" if found.free else ""
            busy = f"is busy with {self._tasks(reason)} until {until}"
            return f"It waits for {name}, who is chosen for {skills} and {busy}{others}."
        states = [
            found.busy
            and f"{are(found.busy)} busy with {self._tasks(Reason('resource', tuple(found.tasks)))}",
            found.off and f"{are(found.off)} off",
            found.free and f"only {are(found.free)} free",
        ]
        return f"It waits until {until} for {skills}: {', and '.join(str(each) for each in states if each)}."

    def _lag(self, link: Link, lag: float) -> str:
        if link.percent:
            return f"{abs(lag):g}% of the predecessor's duration"
        return length(self._project, abs(lag), link.elapsed)

    def _event(self, task_id: str, of_start: bool, holders: Reason) -> str:
        """ "B finishes on Friday"; for a summary, also the task with which it does."""
        place = self._place(self._placed.index[task_id])
        event = f"starts {when(place.start)}" if of_start else f"finishes {when(place.finish)}"
        through = f" with {self._tasks(holders)}" if task_id in self._project.children else ""
        return f"{self._name(task_id)} {event}{through}"

    def _link(self, task: int, reason: Reason) -> str:
        link = reason.link
        assert link is not None
        lag = f"{self._lag(link, link.lag)} {'after' if link.lag > 0 else 'before'} " if link.lag else ""
        action = f"cannot {'start' if link.to_start else 'finish'} until {lag}"
        event = self._event(link.predecessor, link.from_start, reason)
        return f"{self._subject(task, link.successor)} {action}{event}."

    def _maximum_lag(self, task: int, reason: Reason) -> str:
        link = reason.link
        assert link is not None and link.max_lag is not None
        action = "start" if link.from_start else "finish"
        lag = self._lag(link, link.max_lag)
        rule = (
            f"may {action} at most {lag} before" if link.max_lag > 0 else f"cannot {action} until {lag} after"
        )
        if not link.max_lag:
            rule = f"cannot {action} until"
        event = self._event(link.successor, link.to_start, reason)
        return f"{self._subject(task, link.predecessor)} {rule} {event}, by a maximum lag."

    def _calendar(self, index: int, reason: Reason) -> str:
        assert reason.cause is not None
        project, task = self._project, self._placed.tasks[index]
        since, start, time = reason.tick or 0, self._placed.work_start[index], self._placed.shape(index).time
        if isinstance(time, InterruptedTime) and time.base.between(since, start):
            cause, lack = self.why(index, reason.cause), self.lack_of_room(index, since, start)
            return f"{cause} From then until {self._show(start)} {lack}."
        owners = [(task.calendar, "its calendar")] if task.calendar else []
        for resource_id in () if task.ignore_resource_calendars else self._mode(index).demands:
            resource = project.resource_by_id[resource_id]
            if resource.calendar and resource.renewable:
                owners.append((resource.calendar, f"the calendar of {resource.name}"))
        off = [name for calendar, name in owners if not project.clock.time_of(calendar).between(since, start)]
        subject = f"{(off or ['the calendar'])[0]} has no working time"
        if owners and not off:
            subject = f"{listed([name for _, name in owners])} share no working time"
        return f"{self.why(index, reason.cause)} From then {subject} until {self._show(start)}."

    def lack_of_room(self, task: int, since: int, until: int) -> str:
        """Why a splittable task cannot work between two ticks, as a clause."""
        placed, resources = self._placed, self._project.resource_by_id
        needed = [each for each in self._mode(task).demands if resources[each].levelled]
        for other in sorted(map(placed.index.__getitem__, placed.numbering.fixed)):
            if placed.work_start[other] < until and placed.finish[other] > since:
                for resource in (each for each in needed if each in self._mode(other).demands):
                    name = self._name(placed.ids[other])
                    return f"{resources[resource].name} is busy with {name}, which cannot move"
        varying = [resources[each].name for each in needed if resources[each].changes]
        return f"there is too little of {listed(varying)}"

    def _date(self, task: int, reason: Reason) -> str:
        assert reason.date is not None
        carrier, field = reason.date
        action = "start" if field == "start_no_earlier" else "finish"
        limit = show_limit(self._placed.clock.moment(reason.tick or 0), day_end=action == "finish")
        return f"{self._subject(task, carrier)} may {action} no earlier than {limit}."

    def _pin(self, index: int) -> str:
        task, place = self._placed.tasks[index], self._place(index)
        if task.must_start is not None:
            return f"It is pinned to start {when(place.start)}."
        return f"It is pinned to finish {when(place.finish)}."

    def _progress(self, index: int, reason: Reason) -> str:
        task, place = self._placed.tasks[index], self._place(index)
        if task.actual_finish is not None:
            return f"It is done: it finished {when(place.finish)}."
        if task.actual_start is None:
            return (
                f"It has not started, so it cannot start before the status date, {self._show(reason.tick)}."
            )
        rest = f", and the rest resumes {when(place.resume)}" if place.resume and task.remaining else ""
        return f"It is under way: it started {when(place.start)}{rest}."

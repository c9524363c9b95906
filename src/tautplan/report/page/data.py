"""The plan as the page's scripts take it. Tasks and resources refer to each other by position."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from tautplan.analysis.objective_words import NAMES
from tautplan.model.clock import MINUTE
from tautplan.model.link import Link
from tautplan.model.resource import Resource
from tautplan.model.task import NORMAL_PRIORITY, Mode, Task
from tautplan.report.chart import Chart
from tautplan.report.load_series import NO_LOAD, capacity_series
from tautplan.report.outline import outline
from tautplan.report.page.search import search_history
from tautplan.report.summary import keeps_saved_dates, show_length
from tautplan.report.text import printable
from tautplan.wording import show_number

Fields = dict[str, Any]
_MOST_PAUSES = 3
_EPOCH = datetime(1970, 1, 1)
_MARGIN = 40  # The axis runs past the plan by one part in this many.


class PageData:
    """The data that the page's scripts draw."""

    def __init__(self, chart: Chart) -> None:
        self._chart, self._project = chart, chart.project
        self._kept = keeps_saved_dates(chart.result)
        self._rows = outline(chart.project)
        self.position = {row.task.id: at for at, row in enumerate(self._rows)}
        self._resources = [*chart.loaded, *(each for each in chart.project.resources if not each.renewable)]
        self._resource_position = {each.id: at for at, each in enumerate(self._resources)}

    def whole(self) -> Fields:
        chart, project = self._chart, self._project
        start, finish = chart.span
        margin = max(1, finish - start) / _MARGIN
        return {
            "dated": project.dated,
            "levelled": chart.levelled,
            "kept": self._kept,
            "origin": (project.start - _EPOCH) // MINUTE if project.start else 0,
            "span": (start - margin, max(finish, start + 1) + margin),
            "normalPriority": NORMAL_PRIORITY,
            "now": chart.status_tick,
            "free": chart.free_time(start - round(margin), finish + round(margin)),
            "tasks": [self._task(row.task) | {"depth": row.depth} for row in self._rows],
            "links": [self._link(link) for link in project.links],
            "chain": [self.position[each] for each in (chart.analysis.chain if chart.analysis else ())],
            "resources": [self._resource(resource) for resource in self._resources],
            "objective": NAMES[chart.result.objective],
            "history": search_history(chart.result),
        }

    def _task(self, task: Task) -> Fields:
        chart, clock = self._chart, self._project.clock
        slot, before = chart.slots[task.id], chart.moved_from(task)
        demands = chart.mode(task).demands
        fields = {
            "id": printable(task.id),
            "name": printable(task.name),
            "kind": chart.kind(task),
            "parent": self.position.get(task.parent or ""),
            "start": slot.start,
            "finish": slot.finish,
            "closes": slot.start < slot.finish or not (task.start_milestone or slot.start == chart.span[0]),
            "length": round(self._length(task), 2),
            "elapsed": (task.elapsed and slot.start < slot.finish and task.actual_start is None) or None,
            "done": chart.done_until(task),
            "resume": slot.resume,
            "before": before[:2] if before else None,
            "deadline": None if task.deadline is None else clock.tick(task.deadline),
            "missed": chart.missed.get(task.id),
            "mode": slot.mode + 1 if task.modes else None,
            "modes": [self._describe(mode) for mode in task.modes] or None,
            "uses": [
                (at, units) for each, units in demands.items() if (at := self._listed(each)) is not None
            ],
            "bars": bars if len(bars := chart.bars(task)) > 1 else None,
            "parts": {self._listed(each): uses for each, uses in chart.part_uses(task).items()} or None,
            "team": self._team(task) or None,
            "priority": None if task.priority == NORMAL_PRIORITY else task.priority,
            **self._due(task),
            **self._explanation(task),
            **self._change(task),
        }
        return {name: value for name, value in fields.items() if value is not None}

    def _listed(self, resource_id: str | None) -> int | None:
        return self._resource_position.get(resource_id or "")

    def _length(self, task: Task) -> float:
        slot = self._chart.slots[task.id]
        if self._chart.kind(task) == "task" and task.actual_start is None:
            return self._chart.mode(task).duration
        return self._project.clock.span(slot.start, slot.finish)

    def _team(self, task: Task) -> list[tuple[str, str]]:
        """Each skill that the task needs, and who covers it."""
        resources = self._project.resource_by_id

        def names(ids: Iterable[str]) -> Iterator[str]:
            for each, units in Counter(ids).items():
                yield resources[each].name + (f" × {units}" if units > 1 else "")

        team = self._chart.slots[task.id].assigned
        return [(printable(skill), printable(", ".join(names(ids)))) for skill, ids in team.items()]

    def _due(self, task: Task) -> Fields:
        if task.due is None:
            return {}
        clock = self._project.clock
        due, finish = clock.tick(task.due), self._chart.slots[task.id].finish
        overdue = round(clock.span(due, finish), 2) if finish > due else 0
        return {"due": due, "overdue": overdue or None, "weight": None if task.weight == 1 else task.weight}

    def _explanation(self, task: Task) -> Fields:
        if (analysis := self._chart.analysis) is None:
            return {}
        facts = analysis[task.id]
        fields = {
            # To its planner, a task that has its saved dates has not moved, wherever else it could be.
            "shift": None if self._kept else round(facts.shift, 2) or None,
            "critical": facts.critical or None,
            "reason": self._chart.why(task.id),
            "pauseReasons": [*map(self._chart.sentence, analysis.pause_sentences(task.id)[:_MOST_PAUSES])]
            or None,
            "heldBy": [self.position[each] for each in facts.reason.tasks],
            "waitsFor": self._listed(facts.reason.resource),
        }
        # Work that has begun cannot be delayed, so a float of 0 would only make it look critical.
        if (task.actual_start is None or facts.critical) and not task.level_of_effort:
            fields |= {"freeFloat": round(facts.free_float, 2), "totalFloat": round(facts.total_float, 2)}
        return fields

    def _change(self, task: Task) -> Fields:
        if (was := self._chart.changed_from(task)) is None:
            return {}
        span, slot = self._project.clock.span, self._chart.slots[task.id]
        old, new = (was[0], slot.start) if was[0] != slot.start else (was[1], slot.finish)
        return {"was": was, "change": round(span(old, new) if old < new else -span(new, old), 2)}

    def _describe(self, mode: Mode) -> str:
        resources = self._project.resource_by_id
        needs = [f"{resources[each].name} × {show_number(units)}" for each, units in mode.demands.items()]
        return printable(", ".join([show_length(self._chart.result, mode.duration), *needs]))

    def _link(self, link: Link) -> Fields:
        unit = "%" if link.percent else "" if not self._project.dated else "ed" if link.elapsed else "d"
        parts = []
        if link.lag is not None and (link.lag or link.type != "FS"):
            parts.append(link.type + (f" {link.lag:+g}{unit}" if link.lag else ""))
        if link.max_lag is not None:
            parts.append(f"{'' if parts else link.type + ' '}at most {link.max_lag:g}{unit}")
        ends = {"from": self.position[link.predecessor], "to": self.position[link.successor]}
        extras = {"note": ", ".join(parts), "limited": link.max_lag is not None}
        return ends | {"type": link.type} | {name: value for name, value in extras.items() if value}

    def _resource(self, resource: Resource) -> Fields:
        chart, names = self._chart, {"id": printable(resource.id), "name": printable(resource.name)}
        if not resource.renewable:
            return names
        before, after = chart.loads_before[resource.id], chart.loads.get(resource.id, NO_LOAD)
        start, finish = chart.span
        capacity = capacity_series(self._project, resource, start, finish)
        load = {
            "before": before.series,
            "after": after.series,
            "capacity": capacity,
            "overBefore": before.overloads,
            "overAfter": after.overloads,
            "peakBefore": before.peak,
            "peakAfter": after.peak,
            "peakCapacity": max((units for _, units in capacity), default=None),
        }
        return {**names, "load": load}

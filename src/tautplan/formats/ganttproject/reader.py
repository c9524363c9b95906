"""Put a project together from a `.gan` file."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime, time
from typing import Any

from lxml.etree import _Element as Element

from tautplan.errors import InputError
from tautplan.formats.capacities import settle_capacities
from tautplan.formats.ganttproject.attributes import day, fault, flag, number, text
from tautplan.formats.ganttproject.calendar import read_calendar
from tautplan.formats.ganttproject.marks import remove_marks
from tautplan.formats.ganttproject.resources import read_demands, read_resources
from tautplan.formats.options import ReadOptions
from tautplan.formats.tally import Tally
from tautplan.formats.xml_tree import as_utf8, decode, local_name, parse_xml
from tautplan.limits import MAX_TASKS, MAX_YEARS
from tautplan.model.link import Link, LinkType
from tautplan.model.project import Project, Source
from tautplan.model.task import NORMAL_PRIORITY, Task

FORMAT = "ganttproject"
_MORNING = time(8)
_LINK_TYPES: dict[str, LinkType] = {"1": "SS", "2": "FS", "3": "FF", "4": "SF", "": "FS"}
PRIORITIES = {"3": 100, "0": 300, "1": NORMAL_PRIORITY, "2": 700, "4": 900}
_SPARE_YEARS = 10
"""Holidays recur for so long after the last task starts, which leaves room for levelling."""
_NOTES = (
    "GanttProject counts whole days; here each runs from 8 to 12 and 13 to 17.",
    "As in GanttProject, a task without a strong link of its own starts no earlier than its saved date.",
)


def read(source: Source, options: ReadOptions) -> Project:
    decoded = decode(source.data, options.encoding)
    root = parse_xml(decoded.text)
    if root.tag != "project":
        raise InputError(
            f"The XML begins with <{local_name(root)[:60]}>, not <project>. Save it again in GanttProject."
        )
    elements = task_elements(root)
    levelled = remove_marks(root)
    try:
        project = _project(root, elements, levelled, options)
    except InputError as error:
        element = elements.get(error.task or "")
        raise error if element is None else error.at(f"Line {element.sourceline}") from None
    notes = [f"The dates of an earlier levelling do not bind ({len(levelled)})."] if levelled else []
    # A writer decodes the source again, and is not told the option.
    data = source.data if options.encoding is None else as_utf8(decoded.text)
    source = replace(source, data=data, format=FORMAT, levelled=bool(levelled))
    return replace(project, notes=[*_NOTES, *notes, *decoded.notes], source=source)


def task_elements(root: Element) -> dict[str, Element]:
    elements: dict[str, Element] = {}
    for element in root.iterfind("tasks//task"):
        if not (key := text(element, "id")) or elements.setdefault(key, element) is not element:
            raise fault(element, "id", "give each task a number of its own")
        if len(elements) > MAX_TASKS:
            raise InputError(f"The plan has more than the limit of {MAX_TASKS:,} tasks; split it.")
    if not elements:
        raise InputError("The plan has no tasks; add some, or check that this is the right file.")
    return elements


def _project(
    root: Element, elements: Mapping[str, Element], levelled: Mapping[Element, Element], options: ReadOptions
) -> Project:
    warnings = Tally()
    starts = [day(element, "start") for element in elements.values() if element.find("task") is None]
    first = min(starts)
    years = range(first.year, min(max(starts).year + _SPARE_YEARS, first.year + MAX_YEARS))
    frame = Project(
        resources=read_resources(root, first, warnings),
        name=text(root, "name"),
        start=datetime.combine(first, _MORNING),
        calendars=[read_calendar(root, years, warnings)],
    )
    links = list(_links(elements, warnings))
    reader = _TaskReader(
        frame,
        demands=read_demands(root, elements, frame.resource_by_id, warnings),
        driven={link.successor for link, strong in links if strong},
        empty_milestones=any(flag(each, "empty-milestones") for each in root.iterfind("tasks")),
        rescheduled=options.status(None) is not None,
    )
    tasks = [reader.task(key, element, levelled.get(element)) for key, element in elements.items()]
    resources, tasks, raised = settle_capacities(frame.resources, tasks, options)
    return replace(
        frame,
        tasks=tasks,
        resources=resources,
        links=[link for link, _ in links],
        warnings=[*warnings.messages(), *raised],
    )


def _links(elements: Mapping[str, Element], warnings: Tally) -> Iterator[tuple[Link, bool]]:
    """Each link, and whether it is strong. A rubber link pushes its successor, but never pulls it."""
    for key, element in elements.items():
        for depend in element.iterfind("depend"):
            if (kind := _LINK_TYPES.get(text(depend, "type"))) is None:
                raise fault(depend, "type", "write 1 (SS), 2 (FS), 3 (FF) or 4 (SF)")
            if (successor := elements.get(text(depend, "id"))) is None:
                warnings.add(
                    "Links to tasks that are not in the file are left out", text(element, "name") or key
                )
                continue
            rubber = text(depend, "hardness").lower() == "rubber" or flag(successor, "fixed-start")
            yield Link(key, text(depend, "id"), kind, number(depend, "difference", signed=True)), not rubber


class _TaskReader:
    """The converter from <task> elements to tasks. `driven` holds those that a strong link leads to."""

    def __init__(
        self,
        frame: Project,
        demands: Mapping[str, dict[str, float]],
        driven: set[str],
        empty_milestones: bool,
        rescheduled: bool,
    ) -> None:
        self._clock = frame.clock
        self._demands = demands
        self._driven = driven
        self._empty_milestones = empty_milestones
        self._rescheduled = rescheduled
        self._with_days_off = {each.id for each in frame.resources if each.changes}

    def task(self, key: str, element: Element, levelled: Element | None) -> Task:
        """`levelled` holds the dates that an earlier levelling gave it."""
        parent, demands = element.getparent(), self._demands.get(key, {})
        fields: dict[str, Any] = {
            "name": text(element, "name"),
            "parent": text(parent, "id") if parent is not None and parent.tag == "task" else None,
        }
        if element.find("task") is not None:
            return Task(key, 0, demands, **fields)
        # Older versions give a milestone a day, and so do newer ones in a file that was not converted.
        milestone = flag(element, "meeting") and self._empty_milestones
        duration = 0 if milestone else number(element, "duration", 1)
        if duration > MAX_YEARS * 366:
            raise fault(element, "duration", f"keep within the limit of {MAX_YEARS} years")
        fields |= self._dates(key, element, duration)
        if levelled is not None:
            ends = self._ends(levelled, duration and number(levelled, "duration"))
            fields["saved_start"], fields["saved_finish"] = map(self._clock.moment, ends)
        return Task(
            key,
            duration,
            demands,
            start_milestone=not duration,
            priority=PRIORITIES.get(text(element, "priority"), NORMAL_PRIORITY),
            splittable=bool(duration and self._with_days_off & demands.keys()),
            **fields,
        )

    def _ends(self, element: Element, duration: float) -> tuple[int, int]:
        clock, working = self._clock, self._clock.project_time
        start = working.next_start(clock.tick(datetime.combine(day(element, "start"), _MORNING)))
        return start, working.add(start, clock.length(duration))

    def _dates(self, key: str, element: Element, duration: float) -> dict[str, Any]:
        clock, working = self._clock, self._clock.project_time
        (start, finish), length = self._ends(element, duration), clock.length(duration)
        begins, ends = clock.moment(start), clock.moment(finish)
        dates: dict[str, Any] = {"saved_start": begins, "saved_finish": ends}
        if (percent := number(element, "complete")) >= 100:
            return dates | {"actual_start": begins, "actual_finish": ends}
        if done := round(length * percent / 100):
            if self._rescheduled:
                # A rest that ends within a day would put all its successors off GanttProject's whole days.
                done -= done % clock.length(1)
            resume = clock.moment(working.add(start, done))
            return dates | {
                "actual_start": begins,
                "remaining": clock.amount(length - done),
                "resume": resume,
            }
        earliest = [] if key in self._driven else [begins]
        if flag(element, "thirdDate-constraint") and text(element, "thirdDate"):
            earliest.append(datetime.combine(day(element, "thirdDate"), _MORNING))
        return dates | {"start_no_earlier": max(earliest, default=None)}

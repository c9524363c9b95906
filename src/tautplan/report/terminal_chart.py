"""A Gantt chart and resource loads in character cells."""

from collections.abc import Iterable
from heapq import nlargest
from typing import NamedTuple

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from tautplan.model.loads import Use, resource_uses
from tautplan.model.resource import Resource
from tautplan.model.schedule import to_slots
from tautplan.model.values import MILLIONTHS
from tautplan.report.outline import Row, row_name
from tautplan.report.overview import overview
from tautplan.report.summary import show_day, show_last_day
from tautplan.report.text import literal, printable
from tautplan.result import Result

_MOST_WIDTH, _LEAST_WIDTH = 120, 40
_MOST_LOADS = 4
_MOST_TASKS_FOR_LOADS = 20_000


class Glyphs(NamedTuple):
    """The characters that a terminal chart is drawn with."""

    bar: str
    summary: str
    milestone: str
    rule: str
    levels: str


_UNICODE = Glyphs("■", "━", "◆", "─", " ▁▂▃▄▅▆▇█")
_ASCII = Glyphs("#", "=", "*", "-", " ..::++##")


class Axis(NamedTuple):
    """Ticks from `start` to `finish`, spread over `cells` columns."""

    start: int
    finish: int
    cells: int

    def cell(self, tick: int) -> int:
        return min(self.cells - 1, round((tick - self.start) * self.cells / (self.finish - self.start)))

    def edge(self, cell: int) -> int:
        return self.start + cell * (self.finish - self.start) // self.cells


def chart_lines(result: Result, console: Console, height: int) -> list[Text]:
    """At most `height` lines: an axis, some tasks, and the busiest resources."""
    project, schedule = result.staffed, result.schedule
    assert schedule
    glyphs = _ASCII if console.options.ascii_only else _UNICODE
    loads = _busiest(result, min(_MOST_LOADS, height // 4))
    rows, caption = overview(result, height - 1 - len(loads))
    names = [caption, *(_name(result, row) for row in rows), *(f"Load: {each.name}" for each, _ in loads)]
    width = max(_LEAST_WIDTH, min(console.width, _MOST_WIDTH))
    margin = min(width * 2 // 5, max(cell_len(printable(name, console.encoding)) for name in names))
    start = project.clock.tick(min(place.start for place in schedule.values()))
    finish = project.clock.tick(max(place.finish for place in schedule.values()))
    axis = Axis(start, max(finish, start + 1), width - margin - 2)
    drawings = [
        _ruler(result, axis, glyphs),
        *(_bar(result, row, axis, glyphs) for row in rows),
        *(_load(result, resource, uses, axis, glyphs) for resource, uses in loads),
    ]
    return [
        Text.assemble(literal(name, console, width=margin), " ", drawing)
        for name, drawing in zip(names, drawings, strict=True)
    ]


def _name(result: Result, row: Row) -> str:
    assert result.schedule
    return "  " * min(row.depth, 4) + row_name(
        result.project, row.task, result.schedule[row.task.id].assigned
    )


def _ruler(result: Result, axis: Axis, glyphs: Glyphs) -> Text:
    clock = result.project.clock
    left, right = show_day(clock.moment(axis.start)), show_last_day(clock.moment(axis.finish))
    return Text(f"{left} {glyphs.rule * (axis.cells - len(left) - len(right) - 2)} {right}", "dim")


def _bar(result: Result, row: Row, axis: Axis, glyphs: Glyphs) -> Text:
    assert result.schedule
    place, tick = result.schedule[row.task.id], result.project.clock.tick
    first = axis.cell(tick(place.start))
    if place.start == place.finish:
        return Text(" " * first + glyphs.milestone)
    end = axis.cells if tick(place.finish) == axis.finish else axis.cell(tick(place.finish))
    glyph = glyphs.summary if row.task.id in result.project.children else glyphs.bar
    return Text.assemble(" " * first, (glyph * max(1, end - first), "cyan"))


def _busiest(result: Result, most: int) -> list[tuple[Resource, list[Use]]]:
    project = result.staffed
    assert result.schedule
    if len(project.tasks) > _MOST_TASKS_FOR_LOADS:
        return []
    uses = resource_uses(project, to_slots(project, result.schedule))

    def busy_time(resource: Resource) -> float:
        work = sum((end - start) * units for start, end, units, _ in uses[resource.id])
        return work / (resource.peak_capacity or 1)

    used = [each for each in project.resources if each.levelled and each.peak_capacity and uses[each.id]]
    return [(each, uses[each.id]) for each in nlargest(most, used, key=busy_time)]


def _load(result: Result, resource: Resource, uses: list[Use], axis: Axis, glyphs: Glyphs) -> Text:
    """Each cell's height is the share of the resource's greatest capacity that is used in it."""
    time = result.project.clock.time_of(resource.calendar)
    full = (resource.peak_capacity or 1) * MILLIONTHS
    top = len(glyphs.levels) - 1
    shares: list[float | None] = []
    for cell in range(axis.cells):
        first = axis.edge(cell)
        last = max(first + 1, axis.edge(cell + 1))
        work = sum(
            (min(end, last) - max(start, first)) * units
            for start, end, units, _ in uses
            if start < last and first < end
        )
        offered = time.between(first, last)
        shares.append(work / full / (offered or last - first) if work or offered else None)
    levels = (min(top, max(round(share * top), share > 0)) for share in _bridged(shares))
    return Text("".join(glyphs.levels[level] for level in levels), "magenta")


def _bridged(shares: list[float | None]) -> list[float]:
    """None is time off. As in the bars above, work that goes on after it is drawn straight across."""

    def carried(ordered: Iterable[float | None]) -> list[float]:
        filled = [0.0]
        for share in ordered:
            filled.append(filled[-1] if share is None else share)
        return filled[1:]

    return list(map(min, carried(shares), reversed(carried(reversed(shares)))))

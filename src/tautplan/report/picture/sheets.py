"""Lay a result out on one tall sheet, or on pages. Lengths are in inches, from the top."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tautplan.model.resource import Resource
from tautplan.model.task import Task
from tautplan.report import summary
from tautplan.report.chart import Chart, chart_of
from tautplan.report.outline import Row, outline, row_name
from tautplan.report.picture.marks import draw_links, draw_load, draw_tasks
from tautplan.report.picture.style import CRITICAL, INK, MUTED, fitted, width_of
from tautplan.report.picture.time_axis import TimeAxis
from tautplan.report.text import printable
from tautplan.result import Result
from tautplan.wording import counted

_WIDTH, _PAGE_HEIGHT, _MARGIN = 11.69, 8.27, 0.4
_LINE, _ROW, _LOAD, _AXIS, _KEY, _INDENT = 0.17, 0.17, 0.48, 0.25, 0.45, 0.1
_MOST_NAME_WIDTH, _DENSE_HEIGHT = 4.8, 8.0
_MOST_NAMED_ROWS, _MOST_LOADS, _MOST_MISSED = 250, 12, 3


class Layout:
    """What all the sheets of one result share."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.time = chart, TimeAxis(chart)
        self.rows = outline(chart.project)
        if not chart.project.dated and not chart.project.children:
            self.sort_by_start()
        names = [(self.name(row.task), row.depth) for row in self.rows] + [
            (each.name, 4) for each in chart.loaded
        ]
        longest = sorted(names, key=lambda name: len(name[0]) + 2 * name[1])[-20:]
        widths = (width_of(printable(name[:400])) * 1.05 + _INDENT * depth for name, depth in longest)
        self.name_width = min(_MOST_NAME_WIDTH, max(widths) + 0.2)

    def name(self, task: Task) -> str:
        return row_name(self.chart.project, task, self.chart.slots[task.id].assigned)

    def sort_by_start(self) -> None:
        self.rows.sort(key=lambda row: self.chart.slots[row.task.id][:2])


class Sheet:
    """A figure that is filled from the top down."""

    def __init__(self, height: float) -> None:
        self.figure = Figure(figsize=(_WIDTH, height))
        self._height, self._top = height, _MARGIN

    def write(self, text: str, top: float, left: float = _MARGIN, **style: Any) -> None:
        self.figure.text(left / _WIDTH, 1 - top / self._height, text, va="center", **style)

    def heading(self, title: str, lines: Sequence[tuple[str, str]]) -> None:
        self.write(fitted(title, 6, bold=True), self._top, size=12, weight="bold")
        self._top += 1.5 * _LINE
        for text, colour in lines:
            self.write(text, self._top, color=colour, size=8)
            self._top += _LINE

    def tasks(self, layout: Layout, rows: Sequence[Row], *, dense: bool = False) -> None:
        self._top += _AXIS
        for at, (task, depth) in enumerate([] if dense else rows):
            indent, bold = _INDENT * min(depth, 8), task.id in layout.chart.project.children
            name = fitted(layout.name(task), layout.name_width - indent - 0.08, bold)
            self.write(
                name, self._top + (at + 0.55) * _ROW, _MARGIN + indent, weight="bold" if bold else None
            )
        axes = self._axes(layout, _DENSE_HEIGHT if dense else (len(rows) + 0.2) * _ROW)
        axes.tick_params(labeltop=True)
        tasks = [row.task for row in rows]
        if not dense:
            draw_links(axes, layout.chart, layout.time, tasks)
        draw_tasks(axes, layout.chart, layout.time, tasks, dense=dense)

    def loads(self, layout: Layout, resources: Sequence[Resource]) -> None:
        self._top += _AXIS if resources else 0
        for at, resource in enumerate(resources):
            self.write(fitted(resource.name, layout.name_width - 0.45), self._top + _LOAD / 2)
            axes = self._axes(layout, _LOAD)
            axes.tick_params(labeltop=not at)
            draw_load(axes, layout.chart, layout.time, resource)

    def finished(self) -> Figure:
        """The figure, with a key to the marks that it holds."""
        marks: dict[str, Artist] = {}
        for axes in self.figure.axes:
            handles, labels = axes.get_legend_handles_labels()
            marks |= dict(zip(labels, handles, strict=True))
        if marks:
            corner = 1 - _MARGIN / _WIDTH, 1 - (self._top + 0.05) / self._height
            self.figure.legend(marks.values(), marks, bbox_to_anchor=corner, ncols=8, frameon=False)
        return self.figure

    def _axes(self, layout: Layout, height: float) -> Axes:
        left = _MARGIN + layout.name_width
        self._top += height
        across = left / _WIDTH, (_WIDTH - _MARGIN - left) / _WIDTH
        axes = self.figure.add_axes(
            (across[0], 1 - self._top / self._height, across[1], height / self._height)
        )
        layout.time.apply(axes)
        return axes


def single_sheet(result: Result) -> Figure:
    """Every task, by name unless there are too many, and the first resources."""
    chart, lines = chart_of(result), _answer(result)
    if chart is None:
        return _answer_only(result)
    layout = Layout(chart)
    dense, resources = len(layout.rows) > _MOST_NAMED_ROWS, chart.loaded[:_MOST_LOADS]
    if dense:
        layout.name_width = min(layout.name_width, 2)
        layout.sort_by_start()
        lines.append(
            (
                "The tasks are in order of start, and too many to name; a PDF or the HTML report names them.",
                MUTED,
            )
        )
    if len(resources) < len(chart.loaded):
        shown = f"{len(resources)} of {len(chart.loaded):,} resources are shown, the overloaded first"
        lines.append((f"{shown}; a PDF or the HTML report has them all.", MUTED))
    bars = _DENSE_HEIGHT if dense else len(layout.rows) * _ROW
    sheet = Sheet(_frame_height(lines) + bars + _AXIS + len(resources) * _LOAD)
    sheet.heading(summary.title(result), lines)
    sheet.tasks(layout, layout.rows, dense=dense)
    sheet.loads(layout, resources)
    return sheet.finished()


def pages(result: Result) -> Iterator[Figure]:
    """Every task and then every resource, on A4."""
    if (chart := chart_of(result)) is None:
        yield _answer_only(result)
        return
    layout, lines = Layout(chart), _answer(result)
    rows, resources = layout.rows, chart.loaded
    number = 0
    while rows or resources:
        number += 1
        sheet = Sheet(_PAGE_HEIGHT)
        sheet.heading(summary.title(result), lines)
        sheet.write(f"Page {number}", _MARGIN, _WIDTH - _MARGIN, ha="right", color=MUTED)
        room = _PAGE_HEIGHT - _frame_height(lines)
        if some := rows[: int(room / _ROW)]:
            sheet.tasks(layout, some)
            room -= len(some) * _ROW + _AXIS
        fitting = max(0, int(room / _LOAD))
        sheet.loads(layout, resources[:fitting])
        rows, resources, lines = rows[len(some) :], resources[fitting:], []
        yield sheet.finished()


def _answer_only(result: Result) -> Figure:
    lines = _answer(result)
    sheet = Sheet(2 * _MARGIN + (len(lines) + 1) * _LINE)
    sheet.heading(summary.title(result), lines)
    return sheet.finished()


def _frame_height(lines: Sequence[object]) -> float:
    """All but the rows: the margins, the heading, one axis and the key."""
    return _MARGIN + (len(lines) + 1.5) * _LINE + _AXIS + _KEY + 0.15


def _answer(result: Result) -> list[tuple[str, str]]:
    """Lines of text, each with its colour."""
    facts = [
        f"{label}: {value}" + (f" ({detail})" if detail else "")
        for label, value, detail in summary.facts(result)
    ]
    texts = [("     ".join(facts[at : at + 2]), INK) for at in range(0, len(facts), 2)]
    texts += [(finding.message, CRITICAL) for finding in result.late[:_MOST_MISSED]]
    if len(result.late) > _MOST_MISSED:
        texts.append((f"The HTML report names all {len(result.late):,} missed deadlines.", CRITICAL))
    if result.warnings:
        texts.append((f"The HTML report lists {counted(len(result.warnings), 'warning')}.", MUTED))
    return [
        (line, colour) for text, colour in texts for line in textwrap.wrap(printable(text), 160, max_lines=4)
    ]

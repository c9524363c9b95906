"""A picture's bars, arrows and loads. Each mark carries its name in the key."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from numpy import interp

from tautplan.model.resource import Resource
from tautplan.model.task import Task
from tautplan.report.chart import Chart
from tautplan.report.load_series import Series, capacity_series
from tautplan.report.picture.style import BAR, BEFORE, CRITICAL, DONE, INK, LOAD, MUTED
from tautplan.report.picture.time_axis import TimeAxis
from tautplan.wording import show_number

Point = tuple[float, float]
_LINK_REACH = 25  # Rows. Longer links would be only upright lines.
# The top and the bottom within a row, and the look.
_BARS: dict[str, tuple[float, float, dict[str, Any]]] = {
    "Task": (-0.28, 0.2, {"color": BAR}),
    "Critical": (-0.28, 0.2, {"facecolor": CRITICAL, "edgecolor": "white", "hatch": "//////"}),
    "Pause": (-0.07, -0.01, {"color": MUTED}),
    "Done": (-0.28, 0.2, {"facecolor": DONE, "edgecolor": MUTED}),
    "Level of effort": (-0.15, 0.07, {"facecolor": "white", "edgecolor": BAR}),
    "Summary": (-0.15, 0.07, {"color": INK}),
    "Unlevelled": (0.3, 0.4, {"color": BEFORE}),
}
_POINTS: dict[str, dict[str, Any]] = {
    "Milestone": {"marker": "D", "color": INK, "zorder": 4},
    "_unlevelled milestone": {"marker": "D", "facecolor": "none", "edgecolor": BEFORE, "zorder": 2},
    "Deadline": {"marker": "v", "facecolor": "white", "edgecolor": INK, "zorder": 4},
    "Missed deadline": {"marker": "v", "color": CRITICAL, "zorder": 4},
}


def draw_tasks(axes: Axes, chart: Chart, time: TimeAxis, tasks: Sequence[Task], *, dense: bool) -> None:
    """Dense rows are too thin for patterns and markers."""
    spans: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    for row, task in enumerate(tasks):
        for look, start, finish in _parts(chart, task):
            spans[look].append((row, start, finish))
    least = (time.right - time.left) / 600
    for look, (top, bottom, style) in _BARS.items():
        if dense:
            top, bottom, style = -0.5, 0.5, {"color": style.get("color") or style["facecolor"]}
        boxes = [
            _box(time.at(start), max(time.at(finish), time.at(start) + least), row + top, row + bottom)
            for row, start, finish in spans[look]
        ]
        if boxes and not (dense and look in ("Unlevelled", "Summary", "Pause")):
            axes.add_collection(PolyCollection(boxes, label=look, linewidth=0.4, zorder=3, **style))
            if "hatch" in style:
                # Hatching takes the colour of the edge, and a white edge would hide a short bar.
                axes.add_collection(
                    PolyCollection(boxes, facecolor="none", edgecolor=CRITICAL, linewidth=0.5, zorder=3)
                )
    for look, style in _POINTS.items():
        if spans[look] and not dense:
            ticks, rows = [time.at(tick) for _, tick, _ in spans[look]], [row for row, *_ in spans[look]]
            axes.scatter(ticks, rows, s=16, linewidth=0.6, label=look, **style)
    axes.set_ylim(len(tasks) - 0.4, -0.6)
    axes.set_yticks([])


def _parts(chart: Chart, task: Task) -> list[tuple[str, int, int]]:
    slot, kind, done = chart.slots[task.id], chart.kind(task), chart.done_until(task)
    parts = [] if done is None else [("Done", slot.start, done)]
    if kind != "task":
        look = {"summary": "Summary", "effort": "Level of effort", "milestone": "Milestone"}[kind]
        parts.append((look, slot.start, slot.finish))
    elif done != slot.finish:
        parts += [("Critical" if chart.critical(task) else "Task", *bar) for bar in chart.bars(task)]
        parts += [("Pause", *pause) for pause in chart.pauses(task)]
    if before := chart.moved_from(task):
        parts.append(("_unlevelled milestone" if kind == "milestone" else "Unlevelled", *before[:2]))
    if task.deadline is not None:
        tick = chart.project.clock.tick(task.deadline)
        parts.append(("Missed deadline" if task.id in chart.missed else "Deadline", tick, tick))
    return parts


def _box(left: float, right: float, top: float, bottom: float) -> list[Point]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def draw_links(axes: Axes, chart: Chart, time: TimeAxis, tasks: Sequence[Task]) -> None:
    """The links among these tasks, and the critical chain."""
    rows = {task.id: row for row, task in enumerate(tasks)}

    def elbow(first: str, second: str, kind: str = "FS") -> list[Point]:
        before, after = chart.slots[first], chart.slots[second]
        leaves = time.at(before.start if kind[0] == "S" else before.finish)
        arrives = time.at(after.start if kind[1] == "S" else after.finish)
        return [(leaves, rows[first]), (leaves, rows[second]), (arrives, rows[second])]

    kinds = {
        (link.predecessor, link.successor): link.type
        for link in chart.project.links
        if link.predecessor in rows and link.successor in rows
    }
    links = [
        elbow(*pair, kind)
        for pair, kind in kinds.items()
        if abs(rows[pair[0]] - rows[pair[1]]) <= _LINK_REACH
    ]
    axes.add_collection(LineCollection(links, color=BEFORE, linewidth=0.4, zorder=1))
    chain = pairwise(chart.analysis.chain if chart.analysis else ())
    if steps := [
        elbow(*pair, kinds.get(pair, "FS")) for pair in chain if pair[0] in rows and pair[1] in rows
    ]:
        axes.add_collection(LineCollection(steps, color=CRITICAL, linewidth=0.9, label="Critical chain"))


def draw_load(axes: Axes, chart: Chart, time: TimeAxis, resource: Resource) -> None:
    def steps(series: Series, first: float = 0) -> tuple[list[float], list[float]]:
        edges = [time.left, *(time.at(tick) for tick, _ in series), time.right]
        return [first, *(units for _, units in series)], edges

    before, after = chart.loads_before[resource.id], chart.loads[resource.id]
    capacity = capacity_series(chart.project, resource, *chart.span)
    if over := [_box(time.at(start), time.at(end), low, high) for start, end, low, high in before.overloads]:
        hatched = PolyCollection(over, facecolor="white", edgecolor=MUTED, hatch="xxxxxx", linewidth=0)
        axes.add_collection(hatched).set_label("Unlevelled overload")
    axes.stairs(*steps(after.series), fill=True, color=LOAD, linewidth=0, label="Load")
    axes.stairs(*steps(before.series), color=MUTED, linewidth=0.5, label="Unlevelled load")
    most = max((units for _, units in capacity), default=0)
    if capacity:
        dashed = {"color": INK, "linewidth": 0.8, "linestyle": "--", "baseline": None, "label": "Capacity"}
        axes.stairs(*steps(capacity, capacity[0][1]), **dashed)  # type: ignore[arg-type]
    top = max(before.peak, after.peak, most) or 1
    marked = [most] if most / top >= 0.75 else [top, most] if most else [top]
    if 0 < 2 * most < top:
        # The capacity takes half the height, so that a great overload does not flatten the rest.
        units, heights = [0, most, 2 * top - most], [0, 1, 3]
        axes.set_yscale(
            "function",
            functions=(partial(interp, xp=units, fp=heights), partial(interp, xp=heights, fp=units)),
        )
        axes.minorticks_off()
    axes.set_ylim(0, top * 1.25)
    axes.set_yticks(marked, [show_number(units) for units in marked])

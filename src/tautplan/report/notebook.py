"""A result in a notebook: the answer and a small chart, with no script."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tautplan.analysis import analyse
from tautplan.report import summary
from tautplan.report.outline import Row, row_name
from tautplan.report.overview import MOST_TASKS_TO_ANALYSE, overview
from tautplan.report.templating import environment
from tautplan.result import Result

_MOST_ROWS = 35
_MOST_MESSAGES = 5


class Bar(NamedTuple):
    """One task's bar in a notebook's chart."""

    name: str
    depth: int
    start: str
    finish: str
    left: float
    width: float
    """Both are percentages of the chart's width."""
    look: str


def notebook_html(result: Result) -> str:
    rows, caption = overview(result, _MOST_ROWS) if result.schedule else ([], "")
    messages = [
        *_some("Reason", [result.reason] if result.reason else []),
        *_some("Missed", [finding.message for finding in result.late]),
        *_some("Warning", result.warnings),
    ]
    template = environment("tautplan.report").get_template("notebook.html.j2")
    title, facts, bars = summary.title(result), summary.facts(result), list(_bars(result, rows))
    return template.render(title=title, facts=facts, messages=messages, bars=bars, caption=caption)


def _some(label: str, texts: Sequence[str]) -> list[tuple[str, str]]:
    more = [f"and {len(texts) - _MOST_MESSAGES:,} more"] if len(texts) > _MOST_MESSAGES else []
    return [(label, text) for text in (*texts[:_MOST_MESSAGES], *more)]


def _bars(result: Result, rows: list[Row]) -> Iterator[Bar]:
    if not (schedule := result.schedule):
        return
    project, tick = result.project, result.project.clock.tick
    first = tick(min(place.start for place in schedule.values()))
    scale = 100 / max(1, tick(max(place.finish for place in schedule.values())) - first)
    analysis = analyse(result) if len(project.tasks) <= MOST_TASKS_TO_ANALYSE else None
    for task, depth in rows:
        start, finish, *_ = schedule[task.id]
        look = "critical" if analysis and analysis[task.id].critical else "task"
        if task.id in project.children:
            look = "summary"
        elif task.level_of_effort or start == finish:
            look = "effort" if task.level_of_effort else "milestone"
        left, width = round((tick(start) - first) * scale, 2), round((tick(finish) - tick(start)) * scale, 2)
        last = summary.show_last_day(finish) if start != finish else summary.show_day(finish)
        name = row_name(project, task, schedule[task.id].assigned)
        yield Bar(name, depth, summary.show_day(start), last, left, width, look)

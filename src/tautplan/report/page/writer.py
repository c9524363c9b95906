"""Put the page together: its text, its data, its scripts and styles, and Plotly."""

from importlib.resources import files
from typing import Any

from plotly.offline import get_plotlyjs

from tautplan.report import summary
from tautplan.report.chart import Chart, chart_of
from tautplan.report.page.data import PageData
from tautplan.report.page.listings import budget_listing, chain_listing, usage_listing
from tautplan.report.templating import environment
from tautplan.result import Result
from tautplan.version import __version__
from tautplan.wording import show_number

_PACKAGE = "tautplan.report.page"
_STYLES = ("page", "gantt", "key", "print")
# They share one module's scope, since a page opened from a file cannot import. The order matters.
_SCRIPTS = (
    *("plan", "view", "timescale", "plot", "links", "bars", "loads", "table", "details", "tiles"),
    *("screen", "controls", "print", "progress", "main"),
)


def write_result(result: Result) -> bytes:
    chart = chart_of(result)
    page = (
        environment(_PACKAGE)
        .get_template("report.html.j2")
        .render(
            result=result,
            title=summary.title(result),
            subtitle=summary.contents(result),
            facts=summary.facts(result),
            effort=summary.effort(result),
            search=_describe_search(result),
            budgets=budget_listing(result),
            version=__version__,
            styles=_joined("styles", _STYLES, "css"),
            **(_chart_parts(chart) if chart else {}),
        )
    )
    return page.encode()


def _chart_parts(chart: Chart) -> dict[str, Any]:
    data = PageData(chart)
    return {
        "data": data.whole(),
        "chain": chain_listing(chart, data.position),
        "usage": usage_listing(chart),
        "plotly": get_plotlyjs(),
        "scripts": _joined("scripts", _SCRIPTS, "js"),
    }


def _joined(folder: str, names: tuple[str, ...], extension: str) -> str:
    return "\n".join((files(_PACKAGE) / folder / f"{name}.{extension}").read_text("utf-8") for name in names)


def _describe_search(result: Result) -> str:
    if not result.history or result.makespan is None:
        return ""
    first = result.history[0].makespan or 0
    bound = f"The lower bound is {summary.show_length(result, result.lower_bound)}."
    if first <= result.makespan:
        return f"The search did not shorten the first schedule that it reported. {bound}"
    shortened = f"from {show_number(first)} to {summary.show_length(result, result.makespan)}"
    return f"The search shortened the schedule {shortened}. {bound}"

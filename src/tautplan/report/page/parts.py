"""The parts of the report that the planner's page shows too: the chart's markup, styles and script."""

from importlib.resources import files

from plotly.offline import get_plotlyjs

from tautplan.report.chart import Chart
from tautplan.report.page.data import Fields
from tautplan.report.templating import environment

PACKAGE = "tautplan.report.page"
_STYLES = ("page", "gantt", "key")
# They share one function's scope, since a page opened from a file cannot import. The order matters.
_SCRIPTS = (
    *("plan", "view", "timescale", "plot", "links", "bars", "loads", "table", "details", "tiles"),
    *("screen", "controls", "memory", "print", "progress", "main"),
)


def styles(*more: str) -> str:
    return _joined("styles", (*_STYLES, *more), "css")


def plotly_script() -> str:
    script: str = get_plotlyjs()
    return script


def chart_script() -> str:
    """Defines `drawChart(plan, host)`, which draws a `PageData` into the markup of gantt.html.j2.

    The `host` may have a `view` to restore, `onSelect(task)`, and `compact` for fewer columns.
    """
    return f"function drawChart(plan, host) {{\n{_joined('scripts', _SCRIPTS, 'js')}}}\n"


def chart_markup(chart: Chart, data: Fields) -> str:
    """The chart without the selected task's details. The host shows them in an element `#details`."""
    template = environment(PACKAGE).get_template("gantt.html.j2")
    return template.render(result=chart.result, data=data, hosted=True)


def _joined(folder: str, names: tuple[str, ...], extension: str) -> str:
    return "\n".join((files(PACKAGE) / folder / f"{name}.{extension}").read_text("utf-8") for name in names)

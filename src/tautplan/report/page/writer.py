"""Put the page together: its text, its data, its scripts and styles, and Plotly."""

from typing import Any

from tautplan.report import summary
from tautplan.report.chart import Chart, chart_of
from tautplan.report.page import parts
from tautplan.report.page.data import PageData
from tautplan.report.page.listings import budget_listing, chain_listing, usage_listing
from tautplan.report.page.search import describe_search
from tautplan.report.sentences import Sentences
from tautplan.report.templating import environment
from tautplan.result import Result
from tautplan.version import __version__


def write_result(result: Result) -> bytes:
    chart = chart_of(result)
    page = (
        environment(parts.PACKAGE)
        .get_template("report.html.j2")
        .render(
            result=result,
            title=summary.title(result),
            subtitle=summary.contents(result),
            facts=summary.facts(result),
            effort=summary.effort(result),
            sentence=Sentences(result.project),
            search=describe_search(result),
            budgets=budget_listing(result),
            version=__version__,
            styles=parts.styles("print"),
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
        "plotly": parts.plotly_script(),
        "script": parts.chart_script(),
    }

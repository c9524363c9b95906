"""The scripts and styles that the page loads. A request names one of these, never a file."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import NamedTuple

from tautplan.report.page import parts

_MEDIA_TYPES = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}


class Asset(NamedTuple):
    """A file that the page loads."""

    content: Callable[[], str]
    media_type: str


ASSETS = {
    **{
        file.name: Asset(partial(file.read_text, "utf-8"), _MEDIA_TYPES[ending])
        for file in (files("tautplan.web") / "static").iterdir()
        if (ending := file.name.rpartition(".")[2]) in _MEDIA_TYPES
    },
    "report.css": Asset(parts.styles, _MEDIA_TYPES["css"]),
    "report.js": Asset(lambda: "export " + parts.chart_script(), _MEDIA_TYPES["js"]),
    "plotly.js": Asset(parts.plotly_script, _MEDIA_TYPES["js"]),
}

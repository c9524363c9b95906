"""Messages as a page shows them. Results and errors give ISO dates; a page writes its dates out."""

import re
from datetime import date

from tautplan.model.project import Project
from tautplan.report.summary import show_date
from tautplan.report.text import printable

_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
# A date in quotes comes from a file, and one after a flag or an "=" is there to be typed.
_TO_TYPE = r'(?:"|=|--[a-z-]+ |such as |like )' + _ISO_DAY.pattern


class Sentences:
    """Rewrites the dates in messages about one project. Dates within its own names stay as typed."""

    def __init__(self, project: Project) -> None:
        parts = (*project.tasks, *project.resources, *project.calendars)
        texts = {getattr(part, field) for part in parts for field in ("id", "name")}
        texts |= {project.name, project.source.name if project.source else ""}
        own = sorted(filter(_ISO_DAY.search, texts), key=len, reverse=True)
        kept = "|".join([*map(re.escape, own), _TO_TYPE])
        self._pattern = re.compile(rf"{kept}|(?<![\w-])(?P<day>{_ISO_DAY.pattern})(?![\w-])")

    def __call__(self, message: str) -> str:
        return printable(self._pattern.sub(_written_out, message) if _ISO_DAY.search(message) else message)


def _written_out(found: re.Match[str]) -> str:
    try:
        return show_date(date.fromisoformat(found["day"])) if found["day"] else found[0]
    except ValueError:
        return found[0]

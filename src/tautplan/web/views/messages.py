"""The library's messages as the page shows them."""

from tautplan import Notice, Project
from tautplan.report.sentences import Sentences
from tautplan.web.draft import Draft
from tautplan.web.words import option_named, without_flags

CHECK_OPTIONS = ("capacities", "level_resources", "skip_resources", "level_manual", "status_date")
"""The keywords of `read` whose controls are in the step Check. The others' are in Open."""


class Messages:
    """Rewrites a message about a draft: controls for flags, dates written out, and no path of the server."""

    def __init__(self, draft: Draft) -> None:
        self._upload = draft.upload
        self._sentence = Sentences(draft.as_read or Project())

    def __call__(self, message: str) -> str:
        return self._sentence(without_flags(self._upload.without_folder(message)))


def notices(draft: Draft) -> list[Notice]:
    """The warnings of the result, which include those of the reading."""
    found = draft.result.warnings if draft.result else draft.as_read.warnings if draft.as_read else ()
    return list(map(_with_option, found))


def _with_option(warning: str) -> Notice:
    """A warning that does not say which option answers it may still name one."""
    notice = warning if isinstance(warning, Notice) else Notice(warning)
    return (
        notice if notice.option else Notice(notice, option=option_named(notice), resources=notice.resources)
    )

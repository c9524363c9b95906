"""One open plan: its drafts, and the thread that makes the next."""

import logging
import secrets
import shutil
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import tautplan
from tautplan import InputError
from tautplan.report.chart import Chart, chart_of
from tautplan.report.load_series import Load, loads_of
from tautplan.web.draft import Draft
from tautplan.web.uploads import Upload

MOST_UNDOS = 50
MOST_PLANS = 40
BUG = "Tautplan met an error of its own. Your work is kept, and the terminal has the details."


@dataclass
class Activity:
    """What the server is doing for a plan, as the page shows it."""

    title: str = "Working"
    detail: str = ""
    done: float | None = None
    """From 0 to 1, where that is known."""
    stop_label: str = ""
    """What the button that ends it early says. Without one it runs to its end."""
    stopping: bool = False
    heard: float = field(default_factory=time.monotonic)
    """When the work last gave a sign of progress."""

    def report(self, detail: str, done: float | None = None) -> None:
        self.detail, self.done, self.heard = detail, done, time.monotonic()


class Written(NamedTuple):
    """A file that is ready to be downloaded."""

    path: Path
    warnings: list[str]


class Present:
    """The present draft, and what has been worked out for it. Earlier drafts do not keep these."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.key = secrets.token_hex(8)
        self.what_if: Any = None
        self.written: dict[str, Written] = {}

    @cached_property
    def chart(self) -> Chart | None:
        result, previous = self.draft.result, self.draft.previous
        return chart_of(result, previous.schedule if previous else None) if result else None

    @cached_property
    def unlevelled_loads(self) -> dict[str, Load] | None:
        """None if the links and dates cannot hold even with unlimited resources."""
        if self.draft.result:
            return self.chart.loads_before if self.chart else None
        schedule = tautplan.solve(self.draft.project, ignore_resources=True, schedules=1).schedule
        return None if schedule is None else loads_of(self.draft.project, schedule)


class Workspace:
    """One open plan. Its jobs run one at a time, in the order asked, whether or not a tab is watching."""

    def __init__(self, upload: Upload) -> None:
        self.upload = upload
        self.activity = Activity()
        self.complaint = ""
        """Why the last job was refused."""
        self.idle = threading.Event()
        self.resource_order: dict[str, int] = {}
        """Rows keep the place in which they were first shown, so that none jumps while it is edited."""
        self.present = Present(Draft(upload))
        self._earlier: deque[Draft] = deque(maxlen=MOST_UNDOS)
        self._jobs: deque[Callable[[], object]] = deque()
        self._lock = threading.Lock()
        self.idle.set()

    @property
    def draft(self) -> Draft:
        return self.present.draft

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    def advance(self, draft: Draft) -> None:
        if draft.change:
            self._earlier.append(self.draft)
        self.present = Present(draft)

    def undo(self) -> None:
        if self._earlier:
            self.present = Present(self._earlier.pop())

    def submit(self, job: Callable[[], object]) -> None:
        """A long search that is under way makes room, and keeps its best schedule."""
        with self._lock:
            self._jobs.append(job)
            if self.idle.is_set():
                self.idle.clear()
                self.activity, self.complaint = Activity(), ""
                # A daemon, so that Ctrl-C in the terminal does not wait for a search.
                threading.Thread(target=self._work, daemon=True).start()
            else:
                self.stop()

    def stop(self) -> None:
        self.activity.stopping = True

    def _work(self) -> None:
        while True:
            with self._lock:
                job = self._jobs.popleft()
            self._run(job)
            with self._lock:
                if not self._jobs:
                    self.idle.set()
                    return
                self.activity = Activity()

    def _run(self, job: Callable[[], object]) -> None:
        try:
            job()
        except InputError as error:
            self.complaint = self.upload.without_folder(error)
        except MemoryError:
            self.complaint = "There is not enough memory for this plan. Split it."
        except Exception:
            logging.getLogger("tautplan").exception("This is a bug in Tautplan.")
            self.complaint = BUG


class Workspaces:
    """The open plans, by random ids. Beyond the limit, the one that was left alone for longest is closed."""

    def __init__(self) -> None:
        self._open: dict[str, Workspace] = {}

    def add(self, workspace: Workspace) -> str:
        if len(self._open) >= MOST_PLANS:
            oldest = self._open.pop(next(iter(self._open)))
            oldest.stop()
            shutil.rmtree(oldest.upload.path.parent, ignore_errors=True)
        self._open[key := secrets.token_hex(8)] = workspace
        return key

    def find(self, key: str) -> Workspace | None:
        if (found := self._open.pop(key, None)) is not None:
            self._open[key] = found
        return found

    def stop_all(self) -> None:
        for workspace in self._open.values():
            workspace.stop()

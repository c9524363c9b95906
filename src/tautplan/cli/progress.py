"""A progress bar on standard error, shown only on a terminal and only once there is something to wait for."""

import time
from typing import TYPE_CHECKING, Self

from tautplan.cli.output import console
from tautplan.search.run import Progress
from tautplan.wording import show_number

if TYPE_CHECKING:
    from rich.live import Live

_QUIET_SECONDS = 0.3
_REDRAW_SECONDS = 0.1


class ProgressBar:
    """The line that shows a search's progress in a terminal."""

    def __init__(self) -> None:
        self._console = console(stderr=True)
        self._live: Live | None = None
        self._next_draw = time.monotonic() + _QUIET_SECONDS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def clear(self) -> None:
        """Take the bar away, to make room for a line of output."""
        if self._live is not None:
            self._live.stop()
            self._live = None

    def show_search(self, progress: Progress) -> None:
        if progress.value is not None:
            text = f"best {show_number(progress.value)}, bound {show_number(progress.value_bound)}"
        elif progress.makespan is not None:
            text = f"makespan {show_number(progress.makespan)}, bound {show_number(progress.lower_bound)}"
        else:
            text = f"no schedule yet, bound {show_number(progress.lower_bound)}"
        self.show(progress.done, f"{text}; Ctrl-C keeps the best")

    def show(self, done: float, text: str) -> None:
        """`done` runs from 0 to 1."""
        if not self._console.is_interactive or time.monotonic() < self._next_draw:
            return
        from rich import live, progress_bar, table

        self._next_draw = time.monotonic() + _REDRAW_SECONDS
        line = table.Table.grid(padding=(0, 1))
        line.add_row(progress_bar.ProgressBar(1, done, width=20), f"{done:4.0%}", text)
        if self._live is None:
            self._live = live.Live(
                console=self._console, transient=True, auto_refresh=False, redirect_stdout=False
            )
            self._live.start()
        self._live.update(line, refresh=True)

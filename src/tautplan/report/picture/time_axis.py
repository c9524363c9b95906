"""The time axis that a picture's Gantt chart and loads share."""

from datetime import datetime

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from tautplan.model.calendar import DAY
from tautplan.report.chart import Chart
from tautplan.report.picture.style import FREE, INK

_MARGIN = 60  # The axis runs past the plan by one part in this many.
_THINNEST_BREAK = 250  # Likewise: a shorter break would be only a stripe.
# For marks a year, a month, a day, an hour, a minute and a second apart; then where a larger unit opens.
_FORMATS = ["%Y", "%b %Y", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
_ZERO_FORMATS = ["%Y", "%b %Y", "%d %b", "%d %b", "%H:%M", "%H:%M"]


class TimeAxis:
    """A picture's axis of dates or periods."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        origin: datetime | None = chart.project.start
        self._origin = float(date2num(origin)) if origin else 0.0  # type: ignore[no-untyped-call]
        self._ticks_per_unit = DAY if origin else 1
        start, finish = chart.span
        self._length = max(1, finish - start)
        self.left = self.at(start - self._length / _MARGIN)
        self.right = self.at(start + self._length * (1 + 1 / _MARGIN))
        self._free = self._breaks()

    def at(self, tick: float) -> float:
        return self._origin + tick / self._ticks_per_unit

    def apply(self, axes: Axes) -> None:
        """Give the axes this range, its grid, the non-working time and the status date."""
        axes.set_xlim(self.left, self.right)
        if self._chart.project.dated:
            dates = AutoDateLocator(minticks=4, maxticks=9)  # type: ignore[no-untyped-call]
            axes.xaxis.set_major_locator(dates)
            axes.xaxis.set_major_formatter(
                ConciseDateFormatter(dates, formats=_FORMATS, zero_formats=_ZERO_FORMATS, show_offset=False)  # type: ignore[no-untyped-call]
            )
        else:
            axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
            axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.grid(axis="x")
        axes.tick_params(length=0, labelbottom=False)
        boxes = [[(start, 0), (end, 0), (end, 1), (start, 1)] for start, end in self._free]
        shading = PolyCollection(boxes, facecolor=FREE, zorder=0, transform=axes.get_xaxis_transform())
        axes.add_collection(shading, autolim=False)
        if (now := self._chart.status_tick) is not None:
            axes.axvline(self.at(now), color=INK, linewidth=0.6, linestyle="-.")

    def _breaks(self) -> list[tuple[float, float]]:
        """Nights show in a plan of a few days, and otherwise only whole free days."""
        breaks = [(self.at(start), self.at(end)) for start, end in self._chart.free_time(*self._chart.span)]
        if self._length > 10 * DAY:
            breaks = [(-(-start // 1), end // 1) for start, end in breaks]
        return [(start, end) for start, end in breaks if (end - start) * DAY * _THINNEST_BREAK > self._length]

"""Tasks and the ways in which they can be done."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from operator import attrgetter

from tautplan.errors import InputError
from tautplan.limits import MAX_MODES, MAX_NUMBER, MAX_SKILLS, MAX_TEAM
from tautplan.model.contours import NO_CONTOURS, as_contours, as_pauses, resized
from tautplan.model.lengths import as_length
from tautplan.model.link import Link, links_into
from tautplan.model.values import FrozenMap, Moment, as_id, as_mapping, as_moment, as_number, as_tuple, assign

NO_DEMANDS: FrozenMap[str, float] = FrozenMap()
NO_NEEDS: FrozenMap[str, int] = FrozenMap()
NORMAL_PRIORITY, HIGHEST_PRIORITY = 500, 1000
START_DATES = ("start_no_earlier", "start_no_later", "must_start", "actual_start", "resume", "saved_start")
FINISH_DATES = ("finish_no_earlier", "deadline", "must_finish", "actual_finish", "saved_finish", "due")
DATE_FIELDS = START_DATES + FINISH_DATES
dates_of = attrgetter(*DATE_FIELDS)
NO_DATES = (None,) * len(DATE_FIELDS)


@dataclass(frozen=True, slots=True)
class Mode:
    """One way to do a task: how long it takes, and the units it needs of each resource."""

    duration: float = 0
    demands: Mapping[str, float] = NO_DEMANDS

    def __post_init__(self) -> None:
        _normalise_work(self)


@dataclass(frozen=True, slots=True)
class Task:
    """A piece of work. Without a duration it is a milestone; as another's `parent`, a summary.

    Durations are whole periods in an undated project. In a dated one they are working days of the
    project's `hours_per_day`, kept to the minute, or days of 24 hours if the task is `elapsed`.
    """

    id: str
    duration: float = 0
    demands: Mapping[str, float] = NO_DEMANDS
    _: KW_ONLY
    name: str = ""
    modes: Sequence[Mode] = ()
    """Several ways to do the task, in place of `duration` and `demands`."""
    parent: str | None = None

    calendar: str | None = None
    """The task works when this calendar and those of its resources all do; with none, the project's."""
    ignore_resource_calendars: bool = False
    elapsed: bool = False
    """The task runs round the clock, whatever the calendars say."""
    start_milestone: bool = False
    """This milestone waits for the next working minute; others may close a shift."""
    level_of_effort: bool = False
    """The task spans those linked to it, holds nothing back and is not levelled."""

    start_no_earlier: Moment | None = None
    finish_no_earlier: Moment | None = None
    start_no_later: Moment | None = None
    """Like `deadline`, this can be missed, which makes the result `late`."""
    deadline: Moment | None = None
    must_start: Moment | None = None
    """Pins the task. Links into a pinned task become deadlines of its predecessors."""
    must_finish: Moment | None = None

    actual_start: Moment | None = None
    actual_finish: Moment | None = None
    remaining: float | None = None
    """The duration left of a started task. Without it the task runs on from its actual start."""
    resume: Moment | None = None
    """The remaining work starts here or at the status date, whichever is later."""

    saved_start: Moment | None = None
    """Where the plan had the task when it was saved. This constrains nothing."""
    saved_finish: Moment | None = None
    contours: Mapping[str, Sequence[tuple[float, float, float]]] = NO_CONTOURS
    """For a demand that varies: its stretches (start, finish, units), counted along the remaining work."""
    pauses: Sequence[tuple[float, float]] = ()
    """A saved split, as pairs (after, length): after so much of the remaining work, it rests so long."""
    splittable: bool = False
    """The task pauses wherever fixed work or a dip in capacity leaves no room for it."""
    independent_resources: bool = False
    """Each resource works on its own calendar from the task's start, and the task ends with the last."""
    as_late_as_possible: bool = False
    """The task uses up its total float, and so may push its successors."""
    just_in_time: bool = False
    """The task uses up its free float."""
    priority: int = NORMAL_PRIORITY
    """From 0 to 1000; higher goes first."""
    due: Moment | None = None
    """A soft date. Missing it does not make the result `late`."""
    weight: float = 1
    """What each period or working day past `due` costs."""
    needs: Mapping[str, int] = NO_NEEDS
    """Units by skill. The search chooses the resources."""
    predecessors: Sequence[Link] = field(default=(), compare=False)
    """A short way to give the links into the task. A project moves them to its own `links`."""

    def __post_init__(self) -> None:
        if type(self.id) is not str or not self.id:
            assign(self, "id", as_id(self.id, "A task's id"))
        if not isinstance(self.name, str) or not self.name:
            assign(self, "name", str(self.name or self.id))
        try:
            _normalise_work(self)
            if self.modes != ():
                self._normalise_modes()
            if self.parent is not None:
                assign(self, "parent", as_id(self.parent, "the parent"))
            if self.calendar is not None:
                assign(self, "calendar", as_id(self.calendar, "the calendar"))
            if self.remaining is not None or dates_of(self) != NO_DATES:
                self._normalise_dates()
            if self.contours is not NO_CONTOURS or self.pauses != () or self.independent_resources:
                self._normalise_shape()
            if self.priority != NORMAL_PRIORITY or self.weight != 1 or self.needs is not NO_NEEDS:
                self._normalise_aims()
            if self.predecessors != ():
                assign(self, "predecessors", links_into(self.id, self.predecessors))
        except InputError as error:
            raise InputError(f"Task {self.label}: {error}", self.id) from None

    @property
    def label(self) -> str:
        """The task as messages name it."""
        return self.id if self.name == self.id else f'{self.id} "{self.name}"'

    @property
    def all_modes(self) -> Sequence["Mode | Task"]:
        """The task's modes; a task with a plain duration is its own only mode."""
        return self.modes or (self,)

    @property
    def pinned(self) -> bool:
        return self.must_start is not None or self.must_finish is not None

    def with_duration(self, duration: float) -> "Task":
        """A copy with this much work left to do. The change is at the end of its contours and pauses."""
        if self.modes:
            raise InputError(f"Task {self.label} has several modes; change the duration of one of those.")
        duration = as_number(duration, f"The duration of task {self.label}")
        left = self.duration if self.remaining is None else self.remaining
        contours = {name: resized(each, left, duration) for name, each in self.contours.items() if duration}
        pauses = [pause for pause in self.pauses if pause[0] < duration]
        whole = duration if self.remaining is None else max(duration, self.duration + duration - left)
        remaining = None if self.remaining is None else duration
        return replace(self, duration=whole, remaining=remaining, contours=contours, pauses=pauses)

    def _normalise_modes(self) -> None:
        modes = as_tuple(self.modes, "the modes")
        if not all(isinstance(mode, Mode) for mode in modes):
            raise InputError("each mode must be a Mode(duration, demands).")
        if modes and (self.duration or self.demands):
            raise InputError("it has modes and a duration or demands of its own; give one or the other.")
        if len(modes) > MAX_MODES:
            raise InputError(f"it has {len(modes)} modes; the limit is {MAX_MODES}. Keep the best ones.")
        if len(modes) == 1:
            assign(self, "duration", modes[0].duration)
            assign(self, "demands", modes[0].demands)
        assign(self, "modes", modes if len(modes) > 1 else ())

    def _normalise_shape(self) -> None:
        left = self.duration if self.remaining is None else self.remaining
        contours = as_contours(self.contours, None if self.independent_resources else left)
        if self.modes and (contours or self.pauses):
            raise InputError("it has several modes, and contours or pauses; keep one or the other.")
        assign(self, "contours", contours)
        assign(self, "pauses", as_pauses(self.pauses, left))
        if contours:
            peaks = {resource: max(units for *_, units in each) for resource, each in contours.items()}
            assign(self, "demands", FrozenMap({**self.demands, **peaks}))

    def _normalise_aims(self) -> None:
        priority = as_number(self.priority, "the priority")
        if type(priority) is not int or priority > HIGHEST_PRIORITY:
            raise InputError(f"the priority is {priority}; give a whole number from 0 to {HIGHEST_PRIORITY}.")
        assign(self, "priority", priority)
        assign(self, "weight", as_number(self.weight, "the weight"))
        needs = {
            as_id(skill, "a skill"): as_number(units, f"the need for {skill}")
            for skill, units in as_mapping(self.needs, "the needs", '{"weld": 2}').items()
        }
        for skill, units in needs.items():
            if type(units) is not int:
                raise InputError(f"the need for {skill} is {units}; give whole units, or use a plain demand.")
        if len(needs) > MAX_SKILLS or sum(needs.values()) > MAX_TEAM:
            raise InputError(
                f"its needs are beyond the limit of {MAX_SKILLS} skills and {MAX_TEAM:,} units; "
                "make the largest a plain demand."
            )
        assign(self, "needs", FrozenMap((skill, units) for skill, units in needs.items() if units))

    def _normalise_dates(self) -> None:
        for name in DATE_FIELDS:
            if (value := getattr(self, name)) is not None:
                assign(self, name, as_moment(value, name, day_end=name in FINISH_DATES))
        if self.remaining is not None:
            assign(self, "remaining", as_length(self.remaining, "the remaining duration"))
        if self.must_start is not None and self.must_finish is not None:
            raise InputError("it has both must_start and must_finish; keep one.")
        if self.actual_start is None and (self.actual_finish, self.remaining, self.resume) != (None,) * 3:
            raise InputError("it has progress but no actual_start; add one.")
        if self.actual_start is not None and self.modes:
            raise InputError("it has started but still has several modes; keep the one in use.")


def _normalise_work(work: Mode | Task) -> None:
    if type(duration := work.duration) is not int or not 0 <= duration <= MAX_NUMBER:
        assign(work, "duration", as_length(duration, "the duration"))
    if work.demands is NO_DEMANDS:
        return
    demands: dict[str, float] = {}
    for resource, units in as_mapping(work.demands, "the demands", '{"crew": 2}').items():
        if type(units) is int and 0 < units <= MAX_NUMBER and type(resource) is str and resource:
            demands[resource] = units  # The usual case, which needs no message made ready.
        elif amount := as_number(units, f"the demand for {resource}"):
            demands[as_id(resource, "a demand's resource")] = amount
    assign(work, "demands", FrozenMap(demands))

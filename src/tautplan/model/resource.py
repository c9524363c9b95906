"""Resources: crews and machines that come back, budgets that do not."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import KW_ONLY, dataclass
from math import inf

from tautplan.errors import InputError
from tautplan.model.values import FrozenMap, Moment, as_id, as_mapping, as_moment, as_number, as_tuple, assign

NO_CHANGES: FrozenMap[Moment, float] = FrozenMap()


@dataclass(frozen=True, slots=True)
class Resource:
    """Something that tasks need. A capacity of None is unlimited: the resource is not levelled."""

    id: str
    capacity: float | None = 1
    _: KW_ONLY
    name: str = ""
    renewable: bool = True
    """If false, the capacity is a budget that the tasks use up for good."""
    calendar: str | None = None
    changes: Mapping[Moment, float] = NO_CHANGES
    """The capacity from each moment on; `capacity` holds before the first."""
    skills: Sequence[str] = ()
    """What its units can do."""
    rate: float = 0
    """The cost of a unit for a period or working day, or of a unit of a budget."""

    def __post_init__(self) -> None:
        assign(self, "id", as_id(self.id, "A resource's id"))
        assign(self, "name", str(self.name or self.id))
        try:
            if self.capacity == inf:
                raise InputError("the capacity is inf; give None (null in JSON) for no limit.")
            if self.capacity is not None:
                assign(self, "capacity", as_number(self.capacity, "the capacity"))
            if self.calendar is not None:
                assign(self, "calendar", as_id(self.calendar, "the calendar"))
            if self.changes and (self.capacity is None or not self.renewable):
                raise InputError("only a renewable resource with a capacity can have changes; remove them.")
            assign(self, "changes", _sorted_changes(self.changes))
            assign(self, "skills", _skills(self.skills))
            if self.skills and not self.renewable:
                raise InputError("a budget cannot have skills; remove them, or make it renewable.")
            assign(self, "rate", as_number(self.rate, "the rate"))
        except InputError as error:
            raise error.at(f"Resource {self.name}") from None

    @property
    def levelled(self) -> bool:
        """Whether tasks that run at once compete for it."""
        return self.renewable and self.capacity is not None

    @property
    def peak_capacity(self) -> float | None:
        return None if self.capacity is None else max([self.capacity, *self.changes.values()])


def limited_budgets(resources: Iterable[Resource]) -> list[Resource]:
    """The resources that can be used up."""
    return [each for each in resources if not each.renewable and each.capacity is not None]


def _skills(skills: object) -> tuple[str, ...]:
    """One text is one skill. A set has no order of its own, and a seeded search needs one."""
    listed = [skills] if isinstance(skills, str) and skills else as_tuple(skills or (), "the skills")
    names = [as_id(skill, "a skill") for skill in listed]
    return tuple(dict.fromkeys(sorted(names) if isinstance(skills, Set) else names))


def _sorted_changes(changes: Mapping[Moment, float]) -> FrozenMap[Moment, float]:
    steps = [
        (as_moment(moment, "the time of a change"), as_number(units, f"the capacity from {moment}"))
        for moment, units in as_mapping(changes, "the changes", "{10: 2}").items()
    ]
    if len({type(moment) for moment, _ in steps}) > 1:
        raise InputError("its changes mix dates and periods; use one kind.")
    return FrozenMap(sorted(steps))

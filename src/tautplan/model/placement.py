"""One task's place in a schedule."""

from collections.abc import Mapping
from typing import Any, NamedTuple, NoReturn

from tautplan.model.skills import NOBODY, Team
from tautplan.model.values import FrozenMap, Moment, as_id, as_mapping, as_tuple, assign


class _Times(NamedTuple):
    start: Moment
    finish: Moment
    mode: int = 1
    resume: Moment | None = None
    """Where the remaining work of a started task begins."""


class Placement(_Times):
    """When, in which mode and by whom a task is done.

    It unpacks and compares as the tuple (start, finish, mode, resume). `assigned` is an attribute only.
    """

    assigned: Mapping[str, tuple[str, ...]] = NOBODY
    """Resource ids by skill, with one entry for each unit that the task needs."""

    def __new__(
        cls,
        start: Moment,
        finish: Moment,
        mode: int = 1,
        resume: Moment | None = None,
        *,
        assigned: Team | None = None,
    ) -> "Placement":
        place = tuple.__new__(cls, (start, finish, mode, resume))
        if assigned:
            assign(place, "assigned", as_team(assigned))
        return place

    def __repr__(self) -> str:
        text = super().__repr__()
        return f"{text[:-1]}, assigned={self.assigned})" if self.assigned else text

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A Placement is read-only; use _replace to make a changed copy.")

    def _replace(self, **changes: Any) -> "Placement":
        return Placement(**{**self._asdict(), "assigned": self.assigned, **changes})

    __replace__ = _replace


def as_team(team: object) -> FrozenMap[str, tuple[str, ...]]:
    """One id can stand for a list of one."""

    def members(ids: object, skill: str) -> tuple[str, ...]:
        listed = [ids] if isinstance(ids, str | int) else as_tuple(ids, f"those assigned to {skill}")
        return tuple(as_id(each, f"a resource assigned to {skill}") for each in listed)

    by_skill = as_mapping(team, '"assigned"', '{"weld": ["kim", "lee"]}')
    return FrozenMap((as_id(skill, "a skill"), members(ids, skill)) for skill, ids in by_skill.items())

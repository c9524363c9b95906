"""A warning that knows what it is about, so that a program can show it beside its remedy."""

from collections.abc import Iterable

from tautplan.keywords import for_caller


class Notice(str):
    """The text of a warning, with the option that answers it and the resources and tasks that it concerns."""

    option: str | None
    """A keyword of `read`, such as "capacities"."""
    resources: tuple[str, ...]
    tasks: tuple[str, ...]
    """These two hold ids."""
    overload: str
    """Internal: if this is about an overload that levelling leaves, why it does, in a few words."""

    def __new__(
        cls,
        text: str,
        *,
        option: str | None = None,
        resources: Iterable[str] = (),
        tasks: Iterable[str] = (),
        overload: str = "",
    ) -> "Notice":
        notice = super().__new__(cls, for_caller(text))
        notice.option, notice.overload = option, for_caller(overload)
        notice.resources, notice.tasks = tuple(resources), tuple(tasks)
        return notice

    def answered_by(self, capacities: set[str]) -> bool:
        """Internal: whether this asks for nothing more than the capacities of these resources."""
        asks = self.option == "capacities" and self.resources and not self.tasks
        return bool(asks) and capacities.issuperset(self.resources)


def as_notices(warnings: Iterable[str]) -> tuple[Notice, ...]:
    return tuple(each if isinstance(each, Notice) else Notice(each) for each in warnings)

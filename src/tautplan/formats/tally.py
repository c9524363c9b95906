"""One counted message for each kind of thing that an import could not honour."""

from dataclasses import dataclass, field

from tautplan.model.notice import Notice
from tautplan.wording import counted, first_few

_MOST_NAMED = 3


@dataclass
class _Cases:
    """The cases of one kind. Each dict is an ordered set."""

    names: dict[str, None] = field(default_factory=dict)
    tasks: dict[str, None] = field(default_factory=dict)
    resources: dict[str, None] = field(default_factory=dict)
    option: str | None = None


class Tally:
    """Cases collected by kind. A kind is its message, which reads well before a count and some names."""

    def __init__(self) -> None:
        self._cases: dict[tuple[str, str], _Cases] = {}

    def add(
        self,
        message: str,
        name: str,
        noun: str = "task",
        *,
        option: str | None = None,
        task: str | None = None,
        resource: str | None = None,
    ) -> None:
        """Count a case, once however often it is added. The keywords go into the `Notice`."""
        if (cases := self._cases.get((message, noun))) is None:
            cases = self._cases[message, noun] = _Cases(option=option)
        cases.names[name] = None
        if task is not None:
            cases.tasks[task] = None
        if resource is not None:
            cases.resources[resource] = None

    def messages(self) -> list[str]:
        """Such as: Splits are not honoured (4 tasks: 7 "Dig", 8 "Pour", 9 "Cure" and 1 more)."""
        return [
            Notice(
                f"{message} ({counted(len(cases.names), noun)}: {first_few([*cases.names], _MOST_NAMED)}).",
                option=cases.option,
                resources=cases.resources,
                tasks=cases.tasks,
            )
            for (message, noun), cases in self._cases.items()
        ]

"""One counted message for each kind of thing that an import could not honour."""

from tautplan.wording import counted, first_few

_MOST_NAMED = 3


class Tally:
    """Collects cases by kind. A kind is its message, which reads well before a count and some names."""

    def __init__(self) -> None:
        self._cases: dict[tuple[str, str], dict[str, None]] = {}

    def add(self, message: str, name: str, noun: str = "task") -> None:
        """Count a case. One that was counted under this message before is not counted again."""
        self._cases.setdefault((message, noun), {})[name] = None

    def messages(self) -> list[str]:
        """Such as: Splits are not honoured (4 tasks: 7 "Dig", 8 "Pour", 9 "Cure" and 1 more)."""
        return [
            f"{message} ({counted(len(names), noun)}: {first_few(list(names), _MOST_NAMED)})."
            for (message, noun), names in self._cases.items()
        ]

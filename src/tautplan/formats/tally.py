"""One counted message for each kind of thing that an import could not honour."""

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
        return [_counted(message, noun, list(names)) for (message, noun), names in self._cases.items()]


def _counted(message: str, noun: str, names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    plural = noun if len(names) == 1 else f"{noun[:-1]}ies" if noun.endswith("ty") else f"{noun}s"
    return f"{message} ({len(names)} {plural}: {', '.join(names[:_MOST_NAMED])}{more})."

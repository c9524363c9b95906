"""Ids that are unique, although the codes in a file need not be."""

from collections import Counter


class Ids:
    """The ids that are taken."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._repeats: Counter[str] = Counter()

    def claim(self, wanted: str) -> str:
        """The wanted id if it is free, and otherwise that id with #2, #3 and so on."""
        given = wanted
        while given in self._taken:
            self._repeats[wanted] += 1
            given = f"{wanted}#{self._repeats[wanted] + 1}"
        self._taken.add(given)
        return given

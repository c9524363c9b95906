"""A text as a stream of whole numbers, so that wrapped lines and any white space are ordinary."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.text import decode_text
from tautplan.model.project import Source

_PIECE = 2**18
_SPACE = re.compile(r"\s")
_WORD = re.compile(r"\S+")


def plain_text(source: Source, options: ReadOptions) -> str:
    """The file with Unix line ends, and without the end mark of DOS."""
    text = decode_text(source.data, options.encoding).text
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\x1a", " ")


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


class Numbers:
    """Lines are counted only when an error needs one. `position` is the count of numbers taken."""

    def __init__(self, text: str, span: tuple[int, int] | None = None, *, signed: bool = False) -> None:
        self._text = text
        self._start, self._end = span or (0, len(text))
        self._signed = signed
        self._values = chain.from_iterable(self._pieces())
        self.position = 0

    def take(self, count: int, what: str, job: object = "") -> list[int]:
        """The next numbers. `what` and `job` name them if they are missing."""
        if not 0 <= count <= self._end:
            raise self.error(f"the count before {what}{job} is {count}, which cannot be; correct it.")
        values = list(islice(self._values, count))
        self.position += len(values)
        if len(values) < count:
            raise self.error(
                f"the numbers end before {what}{job}. The file is cut off, or a count in it is too high; "
                "fetch it again or correct the count."
            )
        return values

    def count(self, what: str, most: int) -> int:
        """A number that says how much follows."""
        (value,) = self.take(1, f"the number of {what}")
        if not 0 <= value <= most:
            raise self.error(f"it gives {value:,} {what}; the limit is 0 to {most:,}. Correct or split it.")
        return value

    def finish(self, after: str) -> None:
        if next(self._values, None) is not None:
            raise self.error(
                f"more numbers follow {after}; remove them or correct the counts.", self.position
            )

    def line(self, position: int) -> int:
        words = islice(_WORD.finditer(self._text, self._start, self._end), max(position, 0), None)
        return line_at(self._text, next((word.start() for word in words), self._start))

    def error(self, message: str, position: int | None = None) -> InputError:
        """An error at the number with this position; by default at the last one taken."""
        return InputError(f"line {self.line(self.position - 1 if position is None else position)}: {message}")

    def _pieces(self) -> Iterator[list[int]]:
        """A piece at a time, so that a count past a limit is refused before the memory is spent."""
        start = self._start
        while start < self._end:
            space = _SPACE.search(self._text, min(start + _PIECE, self._end), self._end)
            end = space.end() if space else self._end
            piece = self._text[start:end]
            try:
                values = list(map(int, piece.split()))
            except ValueError:
                values = None
            if values is None or "_" in piece or ("-" in piece and not self._signed):
                raise self._bad_word(start, end)
            yield values
            start = end

    def _bad_word(self, start: int, end: int) -> InputError:
        good = re.compile(r"[+-]?\d{1,100}" if self._signed else r"\+?\d{1,100}")
        word = next(each for each in _WORD.finditer(self._text, start, end) if not good.fullmatch(each[0]))
        negative = re.fullmatch(r"-\d+", word[0])
        fault = "is negative; give 0 or more" if negative else "is not a whole number; correct or remove it"
        return InputError(f'line {line_at(self._text, word.start())}: "{word[0][:40]}" {fault}.')

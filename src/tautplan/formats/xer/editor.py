"""Change single cells of an XER file, and leave every other byte as it was."""

from datetime import datetime

from tautplan.formats.xer.decoding import lossless_codec
from tautplan.formats.xer.tables import Row, Table, XerFile


class Editor:
    """All that is read or written here is ASCII, so the code page need not be known."""

    def __init__(self, data: bytes) -> None:
        self._codec = lossless_codec(data)
        self.file = XerFile(data.decode(self._codec, "surrogatepass"))
        self._changed: set[Row] = set()
        self._added: dict[Table, list[str]] = {}

    def update(self, row: Row, **values: str | float | datetime) -> None:
        """Set those of these fields that the table has."""
        for name, value in values.items():
            index, text = row.table.columns.get(name), self._text(value)
            if index is not None and row[name] != text:
                row.cells += [""] * (index + 1 - len(row.cells))
                row.cells[index] = text
                self._changed.add(row)

    def insist(self, row: Row, **values: str | datetime) -> None:
        """Set these fields, and add them to a table that lacks them."""
        table = row.table
        for name, value in values.items():
            if value and name not in table.columns:
                table.columns[name] = table.width
                table.width += 1
                self._added.setdefault(table, []).append(name)
                for each in table.rows:
                    each.cells += [""] * (table.width - len(each.cells))
                self._changed.update(table.rows)
        self.update(row, **values)

    def to_bytes(self) -> bytes:
        edits = [(row.start, row.end, "\t".join(row.cells)) for row in self._changed]
        for table, names in self._added.items():
            edits.append((table.header_end, table.header_end, "\t".join(["", *names])))
        pieces, copied = [], 0
        for start, end, text in sorted(edits):
            pieces += [self.file.text[copied:start], text]
            copied = end
        return "".join([*pieces, self.file.text[copied:]]).encode(self._codec, "surrogatepass")

    def _text(self, value: str | float | datetime) -> str:
        if isinstance(value, datetime):
            return value.isoformat(" ", "minutes")
        if isinstance(value, str):
            return value
        return f"{value:.8f}".rstrip("0").rstrip(".").replace(".", self.file.decimal)

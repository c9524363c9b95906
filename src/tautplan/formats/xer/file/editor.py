"""Change single cells and rows of an XER file, and leave every other byte as it was."""

from datetime import datetime

from tautplan.formats.xer.file.decoding import lossless_codec
from tautplan.formats.xer.file.tables import Row, Table, XerFile


class Editor:
    """A file with pending changes. Only ASCII is read or written, so the code page need not be known."""

    def __init__(self, data: bytes) -> None:
        self._codec = lossless_codec(data)
        self.file = XerFile(data.decode(self._codec, "surrogatepass"))
        self._changed: set[Row] = set()
        self._added: dict[Table, list[str]] = {}
        self._removed: set[Row] = set()
        self._appended: dict[tuple[str, str], list[dict[str, str]]] = {}
        self._last_keys: dict[str, int] = {}
        self._line_end = next(end for end in ("\r\n", "\n", "\r") if end in self.file.text)

    def update(self, row: Row, **values: str | float | datetime) -> None:
        """Set those of these fields that the table has."""
        for name, value in values.items():
            if name in row.table.columns and row[name] != (text := self.text(value)):
                row[name] = text
                self._changed.add(row)

    def set_or_add(self, row: Row, **values: str | datetime) -> None:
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

    def remove(self, row: Row) -> None:
        self._removed.add(row)

    def append(self, name: str, cells: dict[str, str], ahead_of: str = "") -> None:
        """Add a row. A table that the file lacks goes ahead of the one named, or else last."""
        self._appended.setdefault((name, ahead_of), []).append(cells)

    def new_key(self, table: str, name: str) -> dict[str, str]:
        """The cell that gives a new row a number of its own."""
        if table not in self._last_keys:
            keys = (row[name] for row in self.file.rows(table))
            self._last_keys[table] = max(
                (int(key) for key in keys if key.isdecimal() and len(key) < 19), default=0
            )
        self._last_keys[table] += 1
        return {name: str(self._last_keys[table])}

    def to_bytes(self) -> bytes:
        edits = [(row.start, row.end, "\t".join(row.cells)) for row in self._changed]
        for row in self._removed:
            edits.append((row.start, row.end + self._line_end_length(row.end), ""))
        edits += [self._insertion(*place, rows) for place, rows in self._appended.items()]
        for table, names in self._added.items():
            edits.append((table.header_end, table.header_end, "\t".join(["", *names])))
        pieces, copied = [], 0
        for start, end, text in sorted(edits):
            pieces += [self.file.text[copied:start], text]
            copied = end
        return "".join([*pieces, self.file.text[copied:]]).encode(self._codec, "surrogatepass")

    def _line_end_length(self, offset: int) -> int:
        return 2 if self.file.text.startswith("\r\n", offset) else 1

    def _insertion(self, name: str, ahead_of: str, rows: list[dict[str, str]]) -> tuple[int, int, str]:
        sections = self.file.sections
        self.file.rows(name)
        if table := self.file.tables.get(name):
            lines, offset = [], sections[name][-1][1]
            fields = {index: field for field, index in table.columns.items()}
            names = [fields.get(index, "") for index in range(1, table.width)]
        else:
            names = list(rows[0])
            lines = [f"%T\t{name}", "\t".join(["%F", *names])]
            last = max(end for spans in sections.values() for _, end in spans)
            offset = sections[ahead_of][0][0] if ahead_of in sections else last
        lines += ["\t".join(["%R", *(cells.get(field, "") for field in names)]) for cells in rows]
        return offset, offset, "".join(line + self._line_end for line in lines)

    def text(self, value: str | float | datetime) -> str:
        """A value as this file writes it."""
        if isinstance(value, datetime):
            return value.isoformat(" ", "minutes")
        if isinstance(value, str):
            return value
        return f"{value:.8f}".rstrip("0").rstrip(".").replace(".", self.file.decimal)

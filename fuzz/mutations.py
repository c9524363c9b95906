"""Mutations that keep a file's syntax, and so get further than changes to single bytes do."""

import io
import re
import zipfile

_DATE = re.compile(rb"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?")
_NUMBER = re.compile(rb"-?\d+(?:\.\d+)?")
_VALUE = re.compile(rb'(?<=[>\t",;])[^<>\t",;\r\n]+(?=[<\t",;\r\n])')
_JSON_VALUE = re.compile(rb'(?<=": )(?:"[^"]*"|[\w.-]+|\[[^][]*\]|\{[^{}]*\})')
_DATES = b"0001-01-01 1000-01-01 1899-12-30 1900-03-01 2027-02-29 2027-03-06 2226-12-31 8999-12-31 9999-12-31"
_NUMBERS = b"0 1 2 3 7 -1 0.5 1e-320 24 100 65535 -65535 2958466 999999999999 9223372036854775808 1e400 nan"
_JSON_VALUES = (
    b"null",
    b"true",
    b"[]",
    b"{}",
    b'""',
    b"-1",
    b"0.5",
    b"[[]]",
    b'{"a": []}',
    b"[null]",
    b'"1"',
)
_TEXTS = ("", " ", "²", "٣", "İ", "\0", "%", "=1", "-", "1,5", "9" * 5000)


def mutate(data, rng, mutate_bytes):
    """One change, or a few. In a workbook they are made to one of the files inside."""
    if zipfile.is_zipfile(io.BytesIO(data)) and rng.random() < 0.98:
        return _mutate_member(data, rng, mutate_bytes)
    for _ in range(rng.choice((1, 1, 2, 4))):
        data = mutate_bytes(data) if rng.random() < 0.25 else rng.choice(_MUTATIONS)(data, rng)
    return data


def _mutate_member(data, rng, mutate_bytes):
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
    except Exception:  # An earlier mutation damaged the archive itself.
        return mutate_bytes(data)
    if names := [name for name in members if re.search("sheet|Strings|styles|workbook", name)]:
        name = rng.choice(names)
        members[name] = mutate(members[name], rng, mutate_bytes)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _swap(pattern, data, rng, replace):
    """Replace one match, given that and another match."""
    if not (matches := list(pattern.finditer(data))):
        return data
    match = rng.choice(matches)
    return data[: match.start()] + replace(match[0], rng.choice(matches)[0]) + data[match.end() :]


def _edge_date(data, rng):
    return _swap(_DATE, data, rng, lambda old, _: rng.choice(_DATES.split()) + old[10:])


def _edge_number(data, rng):
    return _swap(_NUMBER, data, rng, lambda *_: rng.choice(_NUMBERS.split()))


def _odd_value(data, rng):
    if data.startswith(b"{"):
        return _swap(_JSON_VALUE, data, rng, lambda *_: rng.choice(_JSON_VALUES))
    return _swap(_VALUE, data, rng, lambda *_: rng.choice(_TEXTS).encode())


def _borrowed_value(data, rng):
    return _swap(rng.choice((_DATE, _NUMBER, _VALUE)), data, rng, lambda _, other: other)


def _shuffled_line(data, rng):
    """Drop a line, repeat it elsewhere, or move it."""
    if lines := data.splitlines(keepends=True):
        index = rng.randrange(len(lines))
        line = lines.pop(index) if rng.random() < 0.7 else lines[index]
        if rng.random() < 0.5:
            lines.insert(rng.randint(0, len(lines)), line)
    return b"".join(lines)


_MUTATIONS = (_edge_date, _edge_number, _edge_number, _odd_value, _borrowed_value, _shuffled_line)

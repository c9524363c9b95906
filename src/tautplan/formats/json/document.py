"""What the JSON formats share: the version, strict parsing, moments, and a layout of one item a line."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from datetime import date
from typing import Any

from tautplan.errors import InputError
from tautplan.formats.text import decode_text

FORMAT_VERSION = 2
_SCALARS = frozenset({str, int, float, bool, type(None)})


def parse(data: bytes, encoding: str | None = None) -> tuple[dict[str, Any], list[str]]:
    """The file's top object, without its version; and any note about its encoding."""
    decoded = decode_text(data, encoding)
    try:
        document = json.loads(decoded.text, object_pairs_hook=_without_repeats)
        if re.search(r"\\u[dD]", decoded.text):
            json.dumps(document, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        cut_off = not decoded.text[error.pos :].strip() or error.msg.startswith("Unterminated")
        hint = (
            "The file seems cut off"
            if cut_off
            else "Look for a comment, or a stray or missing comma or quote"
        )
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: this is not valid JSON ({error.msg}). {hint}.") from None
    except InputError:
        raise
    except UnicodeError:
        raise InputError("A text holds half of a \\u surrogate pair; correct it.") from None
    except (RecursionError, ValueError):
        raise InputError(
            "The JSON is nested too deeply, or holds far too long a number; correct it."
        ) from None
    if not isinstance(document, dict):
        raise InputError('The JSON must be one object, such as {"tasks": [...]}.')
    _check_version(document.pop("format_version", FORMAT_VERSION))
    return document, decoded.notes


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f"the object with the id {found['id']}" if "id" in found else "one object"
        raise InputError(f'The key "{key}" stands twice in {owner}; keep one.')
    return found


def _check_version(version: object) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"format_version is {show(version)}; give the number {FORMAT_VERSION}.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"The file has format_version {version}, and this Tautplan reads up to {FORMAT_VERSION}. "
            "Upgrade Tautplan."
        )


def show(value: object) -> str:
    """A value as the user typed it, cut short."""
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 60 else f"{text[:57]}..."


def plain(value: Any) -> Any:
    """The value in JSON's own types."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, dict):
        return {
            key if type(key) is str else str(plain(key)): each if type(each) in _SCALARS else plain(each)
            for key, each in value.items()
        }
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return value


def dump(document: Mapping[str, Any], *, ascii_only: bool = False) -> str:
    """One key a line, and in lists one item a line: short, and easy to read and to compare."""
    encode = json.JSONEncoder(ensure_ascii=ascii_only, allow_nan=False, check_circular=False).encode

    def laid_out(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]"
        return encode(value)

    return (
        "{\n" + ",\n".join(f"  {encode(key)}: {laid_out(value)}" for key, value in document.items()) + "\n}\n"
    )

"""What a user can tell a reader that the file does not say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    capacities: Mapping[str, float | None] = field(default_factory=dict)
    """--capacity NAME=N: by resource name or id."""
    encoding: str | None = None
    """--encoding"""

    # The rest apply to task lists only.
    start: date | None = None
    """--start"""
    workdays: str | None = None
    """--workdays: such as "mon-fri" or "sun-thu" or "mon,wed,fri"."""
    holidays: Sequence[date] = ()
    """--holiday DATE"""
    columns: Mapping[str, str] = field(default_factory=dict)
    """--column ROLE=HEADER"""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """--date-order"""
    decimal: Literal[".", ","] | None = None
    """--decimal"""
    sheet: str | None = None
    """--sheet"""

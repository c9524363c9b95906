"""How much effort a search may spend."""

import os
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal

from tautplan.errors import InputError

MOST_THREADS = 256
ENDLESS = 2**53


@dataclass(frozen=True)
class SearchBudget:
    """The effort that a search may spend. The search ends at whichever limit it meets first."""

    time_limit: float | None = None
    schedules: int | None = None
    iterations: int | None = None
    seed: int = 1
    threads: int | None = None
    proving: Literal["never", "if promising", "always"] | None = None
    """When the prover works. By default it keeps out of a user's count, which so stays a fair one."""
    by_default: bool = False
    """Whether the count is the method's own choice, or a part of it."""

    def __post_init__(self) -> None:
        if self.proving is None:
            object.__setattr__(self, "proving", "never" if self.counted else "if promising")
        seconds: object = self.time_limit
        if seconds is not None:
            if isinstance(seconds, bool) or not (isinstance(seconds, Real) and 0 < float(seconds) < ENDLESS):
                raise InputError(f"The time limit is {seconds!r}; give a finite number of seconds above 0.")
            object.__setattr__(self, "time_limit", float(seconds))
        for name, least, most in (
            ("schedules", 1, ENDLESS),
            ("iterations", 1, ENDLESS),
            ("threads", 1, MOST_THREADS),
            ("seed", 0, 2**63 - 1),
        ):
            value = getattr(self, name)
            if value is None and name != "seed":
                continue
            if isinstance(value, float) and value.is_integer():  # Such as 1e6.
                value = int(value)
            if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
                worth_naming = most < ENDLESS or (isinstance(value, int) and value > most)
                span = f"from {least} to {most}" if worth_naming else f"of {least} or more"
                raise InputError(f"{name} is {value!r}; give a whole number {span}.")
            object.__setattr__(self, name, int(value))

    @property
    def keywords(self) -> dict[str, Any]:
        """The arguments of `solve` that give this budget."""
        return {
            name: getattr(self, name) for name in ("time_limit", "schedules", "iterations", "seed", "threads")
        }

    @property
    def unlimited(self) -> bool:
        """No limit was given, so the method chooses a number of schedules."""
        return self.time_limit is None and self.schedules is None and self.iterations is None

    @property
    def counted(self) -> bool:
        """Work is counted, so the result must not depend on the clock or on the number of threads."""
        return self.schedules is not None or self.iterations is not None

    @property
    def workers(self) -> int:
        return self.threads or usable_cores()


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

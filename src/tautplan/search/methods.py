"""The methods that a user can ask for."""

from dataclasses import dataclass
from typing import Literal

from tautplan.errors import InputError

METHOD_NAMES = ("auto", "grasp", "lft", "wcs", "exact")
DESCENTS = ("none", "n1", "n2")


@dataclass(frozen=True)
class Grasp:
    """Kochetov and Stolyar's GRASP. `probability` is the paper's p, used from the second pass on."""

    descent: Literal["none", "n1", "n2"] = "n2"
    probability: float = 0.7

    def __post_init__(self) -> None:
        if self.descent not in DESCENTS:
            raise InputError(f"The descent is {self.descent!r}; use one of {', '.join(DESCENTS)}.")
        if not isinstance(self.probability, int | float) or not 0 <= self.probability <= 1:
            raise InputError(f"The probability is {self.probability!r}; give a number from 0 to 1.")


def method_name(method: str | Grasp) -> str:
    if isinstance(method, Grasp):
        return "grasp"
    if method not in METHOD_NAMES:
        raise InputError(f"There is no method {method!r}; use one of {', '.join(METHOD_NAMES)}.")
    return method

"""Literals and views, each of them one integer.

Variable 2k + 1 is the negative of variable 2k, so every bound is a lower bound. A literal says that a
variable is at least some value: it has the variable in its high half and the value, biased, in its low half.
Of two literals on one variable the greater is the stronger.

A view is a variable plus a constant. It is written as the literal "view >= 0", so `view + 3` is the literal
"view >= 3", and also the view "view - 3". Variable 0 is always 0, so its views are the constants.
"""

from typing import TypeVar

from tautplan.jit.kernels import routine
from tautplan.search.network import Integers

Code = TypeVar("Code", int, Integers)
"""A literal or a view, or in Python an array of them."""

SHIFT = 32
LARGEST = 2**29
"""No value, and no constant that is added to one, may be larger in size."""
_BIAS = 2**31 - 1
_NEGATION = 2**33 - 1

ZERO = _BIAS
"""The view of the constant 0."""
TRUE = ZERO
FALSE = TRUE ^ _NEGATION


def view_of(variable: Code) -> Code:
    return (variable << SHIFT) + _BIAS


@routine
def negated(literal: Code) -> Code:
    return literal ^ _NEGATION


@routine
def at_most(view: Code, value: int) -> Code:
    return (view + value + 1) ^ _NEGATION


def negative(view: Code) -> Code:
    """The view of minus this one."""
    return at_most(view, 0)

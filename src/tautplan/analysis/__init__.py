"""Why a schedule is as it is: reasons, float, the critical chain, and what more resources would buy."""

import weakref

from tautplan.analysis.analysis import Analysis, TaskAnalysis
from tautplan.analysis.reason import Reason
from tautplan.errors import InputError
from tautplan.model.values import collector_paused
from tautplan.result import Result

__all__ = ["Analysis", "Reason", "TaskAnalysis", "analyse"]

_by_result: dict[int, Analysis] = {}


def analyse(result: Result) -> Analysis:
    """The analysis of a result's schedule. It is made once, and kept for as long as the result is."""
    if not isinstance(result, Result):
        raise InputError(f"This needs the Result of tautplan.solve, not {result!r}.")
    if result.schedule is None:
        raise InputError(f"There is no schedule to explain. {result.reason}")
    if (key := id(result)) not in _by_result:
        with collector_paused():
            _by_result[key] = Analysis(
                result.staffed, result.schedule, result.unlevelled or result.schedule, result.objective
            )
        weakref.finalize(result, _by_result.pop, key, None)
    return _by_result[key]

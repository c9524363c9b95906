"""Resource-constrained project scheduling: short schedules, fast, with reasons."""

from tautplan import _startup  # noqa: F401 - first, since it covers the imports that follow
from tautplan.analysis import analyse
from tautplan.analysis.explanation import explain
from tautplan.analysis.scenarios.what_if import what_if
from tautplan.bench.many import solve_many
from tautplan.errors import InputError
from tautplan.examples import example
from tautplan.formats.column_reading import ColumnReading
from tautplan.formats.files import read, read_columns, write
from tautplan.formats.write_warning import WriteWarning
from tautplan.model.calendar import Calendar
from tautplan.model.checker import check
from tautplan.model.combine import combine
from tautplan.model.link import Link
from tautplan.model.notice import Notice
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Placement, Schedule
from tautplan.model.task import Mode, Task
from tautplan.precompile.compile import compile_kernels
from tautplan.result import Result
from tautplan.search.methods import Grasp
from tautplan.search.run import Progress
from tautplan.solve import solve
from tautplan.version import __version__

__all__ = [
    "Calendar",
    "ColumnReading",
    "Grasp",
    "InputError",
    "Link",
    "Mode",
    "Notice",
    "Placement",
    "Progress",
    "Project",
    "Resource",
    "Result",
    "Schedule",
    "Task",
    "WriteWarning",
    "__version__",
    "analyse",
    "check",
    "combine",
    "compile_kernels",
    "example",
    "explain",
    "read",
    "read_columns",
    "solve",
    "solve_many",
    "what_if",
    "write",
]

"""Messages name keywords in Python, and flags in a command."""

import ast
import inspect
import re
from pathlib import Path

import pytest

import tautplan
from tautplan.keywords import _KEYWORDS, for_caller
from tests.cli.running import run

SOURCE = Path(tautplan.__file__).parent
FOR_COMMANDS = ("cli", "web", "bench", "terminal.py", "executors.py", "keywords.py")


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ('give --capacity "Crew A=3".', 'give capacities={"Crew A": 3}.'),
        ('--column "duration=#3" gives', 'columns={"duration": "#3"} gives'),
        ('with --skip-resources "Crane".', 'with skip_resources=["Crane"].'),
        ("unless --level-manual lets them", "unless level_manual=True lets them"),
        ("--status-date file reschedules", 'status_date="file" reschedules'),
        ("see --holiday and --workdays", "see `holidays=` and `workdays=`"),
        ('Task "--start" and pre--start and --started', 'Task "--start" and pre--start and --started'),
    ],
)
def test_a_flag_becomes_its_keyword(written, said):
    assert for_caller(written) == said == for_caller(said)


def test_the_same_fault_is_worded_for_each_caller(tmp_path):
    (path := tmp_path / "plan.json").write_text('{"tasks": []}')
    with pytest.raises(tautplan.InputError, match="`sheet=` applies to task lists"):
        tautplan.read(path, sheet="Tasks")
    assert "--sheet applies to task lists" in run("solve", path, "--sheet", "Tasks").output


def test_each_flag_in_a_message_has_a_keyword_that_exists():
    functions = (tautplan.read, tautplan.solve, tautplan.write)
    assert set(_KEYWORDS.values()) <= {
        name for each in functions for name in inspect.signature(each).parameters
    }
    files = [
        path for path in SOURCE.rglob("*.py") if not set(path.relative_to(SOURCE).parts) & set(FOR_COMMANDS)
    ]
    nodes = [node for path in files for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = [str(node.value) for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    flags = {flag for text in texts for flag in re.findall(r"(?<![\w-])--([a-z][a-z-]+)", text)}
    assert "capacity" in flags and flags <= _KEYWORDS.keys()

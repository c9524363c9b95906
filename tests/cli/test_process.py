"""What only a process of its own can show: imports, signals, pipes and terminals."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import tautplan
from tautplan import Project, Task
from tests.bench.instances import crowded
from tests.cli.running import COMMAND

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Needs POSIX signals and terminals")


def test_help_imports_nothing_heavy():
    ran = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "numpy", "lxml", "plotly", "jinja2", "xlsxwriter", "distributed"}


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best(tmp_path):
    tautplan.write(crowded(1, 100), tmp_path / "hard.rcp")
    screen, terminal = os.openpty()
    arguments = ["solve", tmp_path / "hard.rcp", "--time-limit", "120", "--threads", "1", "--json"]
    with subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b", bound" not in shown.partition(b"best ")[2]:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    os.close(screen)
    assert (process.returncode, result["status"]) == (0, "feasible")
    assert "interrupted" in result["warnings"][0]


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_quiet(tmp_path, flags):
    (tmp_path / "starts.json").write_text('{"tasks": {"a": 0}}')
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["check", "example:small", tmp_path / "starts.json", *flags]
    ran = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (ran.returncode, len(ran.stderr.splitlines())) == (141, 1)


def test_a_terminal_without_unicode_gets_escapes(tmp_path):
    tautplan.write(Project([Task("기초", 2)]), tmp_path / "plan.json")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    ran = subprocess.run([*COMMAND, "solve", tmp_path / "plan.json"], capture_output=True, env=environment)
    assert ran.returncode == 0
    assert b"\\uae30" in ran.stdout


def test_a_write_that_the_system_cuts_short_leaves_the_old_file_whole(tmp_path):
    import resource

    (tmp_path / "house.json").write_text("old")
    ran = subprocess.run(
        [*COMMAND, "convert", "example:house", tmp_path / "house.json"],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert ran.returncode == 2
    assert "Cannot write" in ran.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


INTERRUPT_AN_IMPORT = """
import sys

class Interrupt:
    def find_spec(self, name, *_):
        if name == "tautplan.model.task":
            raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupt())
"""


@pytest.mark.parametrize(
    ("command", "quiet"),
    [
        (COMMAND, True),
        ([Path(sys.executable).with_name("tautplan")], True),
        ([sys.executable, "-c", "import tautplan"], False),
    ],
    ids=["module", "script", "library"],
)
def test_ctrl_c_while_the_command_starts_prints_no_traceback(tmp_path, command, quiet):
    (tmp_path / "sitecustomize.py").write_text(INTERRUPT_AN_IMPORT)
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    ran = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert ran.returncode == -signal.SIGINT
    assert (ran.stderr == "Interrupted.\n") == quiet

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tautplan
from tautplan.jit.compile_time import NOTICE

PROGRAM = """
import numpy as np
from tautplan.search.task_lists import tails
from tautplan.search.network import make_network
print(tails(make_network(2, [(0, 1)]), np.array([3, 4])).max())
"""


@pytest.fixture
def run(tmp_path):
    """Run a copy of the package, with a cache of its own. Gives the answer, and whether it compiled."""
    shutil.copytree(Path(tautplan.__file__).parent, tmp_path / "tautplan")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "TAUTPLAN_CACHE": str(tmp_path / "cache")}

    def run_once():
        done = subprocess.run(
            [sys.executable, "-c", PROGRAM], env=environment, capture_output=True, text=True, check=True
        )
        return int(done.stdout), NOTICE.format("the search") in done.stderr

    return run_once


def test_kernels_compile_once_and_again_after_damage_or_an_edit_to_what_they_import(run, tmp_path):
    assert run() == (7, True)
    assert run() == (7, False)
    for stored in (tmp_path / "cache").iterdir():
        stored.write_bytes(stored.read_bytes()[:-20])
    assert run() == (7, True)
    with (tmp_path / "tautplan/search/network.py").open("a") as imported:
        imported.write("# edited\n")
    assert run() == (7, True)


def test_importing_the_package_and_asking_for_help_leave_numba_alone():
    program = "import sys, tautplan.cli.app; assert 'numba' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0

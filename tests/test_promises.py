"""What has been released keeps working. Add to these lists, and take nothing from them."""

from pathlib import Path

import pytest

import tautplan
from tautplan.formats.json.document import FORMAT_VERSION
from tests.cli.running import run

SAMPLES = Path(__file__).parent / "formats" / "samples"
RELEASED_NAMES = {
    *("Calendar", "Link", "Mode", "Project", "Resource", "Task"),
    *("Grasp", "InputError", "Placement", "Progress", "Result", "Schedule"),
    *("analyse", "check", "combine", "example", "explain", "read", "solve", "solve_many", "what_if", "write"),
}


def test_every_released_name_is_still_public():
    assert set(tautplan.__all__) & set(vars(tautplan)) >= RELEASED_NAMES


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_format_version_has_samples_that_open(version):
    assert tautplan.read(SAMPLES / f"project-v{version}.json").tasks
    assert run("check", SAMPLES / "tiny.rcp", SAMPLES / f"result-v{version}.json").exit_code == 0

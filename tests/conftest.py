import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Compiling makes millions of objects, and collecting among them every few hundred slows it down.
gc.set_threshold(200_000, 20, 20)

# A shell's background job ignores Ctrl-C, and the tests that send it would then search without end.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Seeded and quick. The first example may have to wait for the compiler.
settings.register_profile(
    "tautplan",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("tautplan")


@pytest.fixture(scope="session")
def data():
    """The folder that holds benchmarks/ and plans/, which are other people's and not in this repository."""
    folder = os.environ.get("TAUTPLAN_DATA")
    if not folder:
        pytest.skip("TAUTPLAN_DATA does not name a folder of public benchmarks and plans")
    return Path(folder)

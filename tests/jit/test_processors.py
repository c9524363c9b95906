"""A counted budget gives the same schedule whatever instructions the kernels are compiled to."""

import json
import os
import platform
import subprocess
import sys

import pytest

import tautplan
from tautplan.bench.generate import generate_project

AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+bmi,+bmi2,+fma"}
GENERIC = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}


def has_avx2():
    from llvmlite.binding import get_host_cpu_features

    return platform.machine() in ("x86_64", "AMD64") and get_host_cpu_features().get("avx2", False)


@pytest.mark.parametrize("processor", [AVX2, GENERIC], ids=["avx2", "generic"])
def test_the_schedule_does_not_depend_on_the_processor(processor, tmp_path):
    if processor is AVX2 and not has_avx2():
        pytest.skip("this machine cannot run AVX2")
    project = generate_project(90, reach=40, resources=6, use=0.9, capacity=18)
    tautplan.write(project, tmp_path / "project.json")
    command = [
        sys.executable,
        "-m",
        "tautplan",
        "solve",
        tmp_path / "project.json",
        "--schedules",
        "70000",
        "--json",
    ]
    printed = subprocess.run(command, env=os.environ | processor, capture_output=True, check=True).stdout
    here = tautplan.solve(project, schedules=70_000).to_dict()
    assert json.loads(printed) | {"seconds": 0} == here | {"seconds": 0}

"""Fuzz each parser for a bounded time, in a process of its own."""

import argparse
import subprocess
import sys
import tempfile

from fuzz.targets import FINDINGS, ROOT, TARGETS


def fuzz(name, seconds, seed):
    """Whether the parser came through. libFuzzer's own log is shown only if the process died."""
    with tempfile.TemporaryDirectory() as corpus:
        command = [sys.executable, "-m", "fuzz.worker", name, str(seconds), str(seed), corpus]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace")
    print(done.stdout, end="", flush=True)
    if f"{name}: " not in done.stdout:
        print(f"{name}: the process died.\n{done.stderr[-3000:]}", flush=True)
    return done.returncode == 0


def main():
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"by default all: {', '.join(TARGETS)}")
    parser.add_argument("--seconds", type=float, default=20, help="CPU time for each target")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.targets if name not in TARGETS]:
        parser.error(f"there is no target {unknown[0]}; use {', '.join(TARGETS)}")
    FINDINGS.mkdir(exist_ok=True)
    passed = [fuzz(name, arguments.seconds, arguments.seed) for name in arguments.targets or TARGETS]
    return not all(passed)


sys.exit(main())

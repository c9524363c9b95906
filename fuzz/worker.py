"""Fuzz one parser until its CPU time is spent: python -m fuzz.worker TARGET SECONDS SEED CORPUS."""

import hashlib
import os
import random
import resource
import signal
import sys
import time
import traceback
from pathlib import Path

import atheris

from fuzz.mutations import mutate

MOST_BYTES = 40_000
MOST_MEMORY = 3 * 2**30
SECONDS_AN_INPUT = 5


class Round:
    """Goes on after a finding, and keeps the first input for each place that fails."""

    def __init__(self, name, target, seconds, findings):
        self.name, self.target, self.findings = name, target, findings
        self.end = time.process_time() + seconds
        self.inputs, self.places = 0, set()

    def __call__(self, data):
        self.inputs += 1
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS_AN_INPUT)
            self.target.run(data)
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # A panic in a Rust library is no Exception.
            self._keep(data, error)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        if time.process_time() > self.end:
            print(f"{self.name}: {self.inputs:,} inputs, {len(self.places)} findings", flush=True)
            os._exit(bool(self.places))  # libFuzzer's loop cannot be left in any other way.

    def _keep(self, data, error):
        frames = [each for each in traceback.extract_tb(error.__traceback__) if "tautplan" in each.filename]
        trail = " < ".join(f"{Path(each.filename).name}:{each.lineno}" for each in frames[:-4:-1])
        if (place := (type(error), trail)) not in self.places:
            self.places.add(place)
            path = self.findings / f"{self.name}.{hashlib.sha1(data).hexdigest()[:8]}{self.target.extension}"
            path.write_bytes(data)
            print(f"{path.name}: {type(error).__name__}: {str(error)[:100]!r} at {trail}", flush=True)


def _too_slow(*_):
    raise TimeoutError(f"one input took over {SECONDS_AN_INPUT} s")


def _mutator(data, most, seed):
    return mutate(data, random.Random(seed), lambda part: atheris.Mutate(part, len(part) + 100))[:most]


def main(name, seconds, seed, corpus):
    with atheris.instrument_imports(include=["tautplan"]):
        from fuzz.targets import FINDINGS, TARGETS

        target = TARGETS[name]
        for index, data in enumerate(target.seeds()):
            Path(corpus, f"seed-{index}").write_bytes(data)
            target.run(data)  # Imports the parser, which is instrumented only here.
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    signal.signal(signal.SIGVTALRM, _too_slow)
    flags = [
        f"-seed={seed}",
        f"-max_len={MOST_BYTES}",
        f"-artifact_prefix={FINDINGS}/{name}.",
        "-timeout=120",
    ]
    run = Round(name, target, float(seconds), FINDINGS)
    atheris.Setup([sys.argv[0], *flags, corpus], run, custom_mutator=_mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])

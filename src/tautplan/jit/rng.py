"""The kernels' random numbers: SplitMix64, the same on every machine."""

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, signed, unsigned

Rng = NDArray[np.uint64]


def make_rng(seed: int, stream: int = 0) -> Rng:
    """A generator's state. Each stream of a seed is a sequence of its own."""
    state = ((seed + 1) * 0xD1342543DE82EF95 + stream * 0xDA942042E4DD58B5) % 2**64
    return np.array([state], np.uint64)


@inline
def random_bits(rng: Rng) -> int:
    """32 random bits."""
    rng[0] += unsigned(0x9E3779B97F4A7C15)
    mixed = (rng[0] ^ (rng[0] >> unsigned(30))) * unsigned(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> unsigned(27))) * unsigned(0x94D049BB133111EB)
    return signed(mixed >> unsigned(32))


@inline
def below(rng: Rng, bound: int) -> int:
    """A whole number from 0 up to `bound`, which is below 2**31."""
    return (random_bits(rng) * bound) >> 32


@inline
def uniform(rng: Rng) -> float:
    """A number from 0 up to 1."""
    return random_bits(rng) / 2**32

"""Random numbers. Each purpose has its own stream, so that changing one setting disturbs nothing else."""

import zlib

import numpy as np


def stream(seed: int, purpose: str, number: int = 0) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(purpose.encode()), number])


def seed_for(seed: int, purpose: str) -> int:
    """Return a purpose's seed as a whole number, for libraries that take one."""
    return int(stream(seed, purpose).integers(2**31))

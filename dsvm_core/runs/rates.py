"""Reads a run's distance from the optimum: when it arrived, and how fast it fell."""

import math

import numpy as np

CLOSE = 1e-3  # a distance that counts as having arrived


def arrival_time(times: np.ndarray, distance: np.ndarray) -> float | None:
    """Return the time from which the distance stays within CLOSE."""
    outside = np.flatnonzero(distance > CLOSE)
    if not outside.size:
        return float(times[0])
    if (last := outside[-1]) == len(times) - 1:
        return None
    either_side = [last + 1, last]
    return float(np.interp(math.log(CLOSE), np.log(distance[either_side].clip(1e-300)), times[either_side]))


def decay_rate(times: np.ndarray, distance: np.ndarray) -> float:
    """Return how fast the distance's peaks fall over the later part of a run. Negative if they rise."""
    end = times[-1]
    if end == 0:
        return 0.0
    earlier, later = (
        np.interp(np.linspace(start, start + 0.3, 100) * end, times, distance).max() for start in (0.4, 0.7)
    )
    return math.log(max(earlier, 1e-300) / max(later, 1e-300)) / (0.3 * end)


def measured_rate(times: np.ndarray, distance: np.ndarray) -> float:
    """Return the decay rate, taken before rounding error puts a floor under the distance."""
    count = max(2, int(np.flatnonzero(distance > 1e-9).max(initial=0)) + 1)
    return decay_rate(times[:count], distance[:count])

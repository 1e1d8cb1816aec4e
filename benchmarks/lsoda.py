"""The printed equations in vectorised NumPy under SciPy's LSODA, restarted at each switch.

It shares no code with dsvm_core, so it serves the tests as a reference and the benchmarks as a peer.
"""

from typing import Any

import numpy as np
from scipy.integrate import odeint
from scipy.special import expit


def solve_by_lsoda(problem: dict[str, Any], tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """x and y for the keyword arguments of dsvm_core.solve."""
    alpha, C, mu, period = (problem[key] for key in ("alpha", "C", "mu", "period"))
    x0 = np.asarray(problem["x0"])
    times = np.asarray(problem["times"], dtype=float)
    n, m = x0.shape
    signed = np.zeros((n, max(len(labels) for _, labels in problem["shards"]), m))
    for agent, (features, labels) in enumerate(problem["shards"]):
        signed[agent, : len(labels)] = np.column_stack([features, np.ones(len(labels))]) * labels[:, None]
    transposed = signed.transpose(0, 2, 1).copy()
    ridge = np.append(np.full(m - 1, 2.0), 0)

    def slopes(x: np.ndarray) -> np.ndarray:
        return expit(mu * (1 - signed @ x[..., None]))

    def rates(state: np.ndarray, _: float, mix_x: np.ndarray, mix_y: np.ndarray) -> np.ndarray:
        x, y = state.reshape(2, n, m)
        dx = mix_x @ x - alpha * y
        s = slopes(x)
        bend = ridge * dx + C * mu * (transposed @ (s * (1 - s) * (signed @ dx[..., None])))[..., 0]
        return np.concatenate([dx, mix_y @ y + bend]).ravel()

    y0 = ridge * x0 - C * (transposed @ slopes(x0))[..., 0]
    state = np.concatenate([x0, y0 * (problem.get("tracker_start", "gradient") == "gradient")]).ravel()
    found = [state] * int((times == 0).sum())
    k = 0
    while len(found) < len(times):
        start = k * period
        end = min((k + 1) * period, times[-1])
        laplacians = tuple(M - np.diag(M.sum(axis=1)) for M in problem["networks"][k % len(problem["networks"])])
        wanted = [min(t, end) for t in times[len(found) :] if t <= end + 1e-12]
        path = odeint(rates, state, [start, *wanted, end], laplacians, rtol=tolerance, atol=tolerance, mxstep=10**7)
        found.extend(path[1:-1])
        state = path[-1]
        k = k + 1
    x, y = np.array(found).reshape(-1, 2, n, m).transpose(1, 0, 2, 3)
    return x, y

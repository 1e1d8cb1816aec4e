"""The same dynamics under SciPy's and diffrax's solvers, on a batched right-hand side. For the benchmark only."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import expit

from .lsoda import solve_by_lsoda

Problem = dict[str, Any]
Peer = Callable[[float], np.ndarray]  # from a tolerance to x at the output times
MAX_IMPLICIT = 500  # unknowns; above that a dense Jacobian by differences takes minutes


def _arrays(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Signed points, the ridge, each period's two Laplacians, and the start of x and q."""
    n, m = problem["x0"].shape
    signed = np.zeros((n, max(len(labels) for _, labels in problem["shards"]), m))
    for agent, (features, labels) in enumerate(problem["shards"]):
        signed[agent, : len(labels)] = np.column_stack([features, np.ones(len(labels))]) * labels[:, None]
    mixers = np.array([[M - np.diag(M.sum(axis=1)) for M in pair] for pair in problem["networks"]])
    return signed, np.append(np.full(m - 1, 2.0), 0), mixers, np.array([problem["x0"], 0 * problem["x0"]])


def _scipy(problem: Problem, method: str) -> Peer:
    signed, ridge, mixers, start = _arrays(problem)
    transposed = signed.transpose(0, 2, 1).copy()
    times = np.asarray(problem["times"])
    alpha, C, mu, period = (problem[key] for key in ("alpha", "C", "mu", "period"))

    def rates(_: float, flat: np.ndarray, mix: np.ndarray) -> np.ndarray:
        x, q = flat.reshape(start.shape)
        y = q + ridge * x - C * (transposed @ expit(mu * (1 - signed @ x[..., None])))[..., 0]
        return np.concatenate([mix[0] @ x - alpha * y, mix[1] @ y]).ravel()

    def run(tolerance: float) -> np.ndarray:
        found = [start.ravel()]
        state = start.ravel()
        for k, mix in enumerate(mixers):
            span = (k * period, (k + 1) * period)
            wanted = times[(times > span[0] + 1e-12) & (times <= span[1] + 1e-12)]
            path = solve_ivp(
                rates, span, state, method, args=(mix,), rtol=tolerance, atol=tolerance, dense_output=len(wanted) > 0
            )
            found += [path.sol(t) for t in wanted]
            state = path.y[:, -1]
        return np.reshape(found, (-1, *start.shape))[:, 0]

    return run


def _diffrax(problem: Problem, method: str) -> Peer:
    import diffrax
    import jax
    from jax import numpy as jnp

    jax.config.update("jax_enable_x64", True)
    signed, ridge, mixers, start = map(jnp.asarray, _arrays(problem))
    alpha, C, mu, period = (problem[key] for key in ("alpha", "C", "mu", "period"))
    switches = period * jnp.arange(1, len(mixers))
    times = jnp.asarray(problem["times"], dtype=float)

    def rates(t: Any, state: Any, _: None) -> Any:
        (x, q) = state
        mix = mixers[jnp.sum(t >= switches)]
        slopes = jax.nn.sigmoid(mu * (1 - jnp.einsum("ijk,ik->ij", signed, x)))
        y = q + ridge * x - C * jnp.einsum("ijk,ij->ik", signed, slopes)
        return jnp.stack([mix[0] @ x - alpha * y, mix[1] @ y])

    @jax.jit
    def run(tolerance: Any) -> Any:
        control = diffrax.ClipStepSizeController(diffrax.PIDController(tolerance, tolerance), jump_ts=switches)
        solver = getattr(diffrax, method)()
        saved = diffrax.SaveAt(ts=times)
        options: Problem = {
            "saveat": saved,
            "stepsize_controller": control,
            "max_steps": None,
            "adjoint": diffrax.ForwardMode(),
        }
        return diffrax.diffeqsolve(diffrax.ODETerm(rates), solver, 0.0, times[-1], None, start, **options).ys[:, 0]

    return lambda tolerance: np.asarray(run(tolerance))


def peers(problem: Problem, stiff: bool) -> Iterator[tuple[str, Peer]]:
    """On a stiff problem an explicit method takes many seconds, so only implicit ones try it."""
    implicit = 2 * problem["x0"].size <= MAX_IMPLICIT
    for method in [*([] if stiff else ["RK23", "RK45", "DOP853"]), *(["BDF", "Radau"] if implicit else [])]:
        yield f"SciPy {method}", _scipy(problem, method)
    if implicit:
        yield "SciPy LSODA", lambda tolerance: solve_by_lsoda(problem, tolerance)[0]
    for method in ["Kvaerno5"] if stiff else ["Bosh3", "Tsit5"]:
        yield f"diffrax {method}", _diffrax(problem, method)


def reference(problem: Problem) -> np.ndarray:
    if 2 * problem["x0"].size <= MAX_IMPLICIT:
        return solve_by_lsoda(problem, 1e-10)[0]
    return _scipy(problem, "DOP853")(1e-10)

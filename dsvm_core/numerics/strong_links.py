"""For a fixed network whose links are so strong that explicit steps crawl: SciPy's Radau, implicit in everything."""

import numpy as np
from scipy import sparse
from scipy.integrate import Radau

from ..networks.schedule import Schedule
from ..networks.structure import laplacian
from .costs import Costs

NEVER = 1e300


def step_seconds(costs: Costs, links: int) -> float:
    """Return about what one of its steps costs, besides its gradients."""
    return 5e-4 + 2e-8 * costs.m * (costs.n * costs.m**2 + 20 * links * costs.m)


def start_radau(
    costs: Costs, schedule: Schedule, alpha: float, t: float, state: np.ndarray, step: float, tolerance: float
) -> Radau:
    """Start SciPy's Radau on x and q, flattened into one vector."""
    mix_x, mix_y = (sparse.csr_array(laplacian(M)) for M in schedule.matrices_in(0, costs.n))
    spread_x, spread_y = (sparse.kron(mix, sparse.eye_array(costs.m)) for mix in (mix_x, mix_y))

    def rates(_: float, flat: np.ndarray) -> np.ndarray:
        x, q = flat.reshape(state.shape)
        y = q + costs.gradients(x)
        return np.ravel([mix_x @ x - alpha * y, mix_y @ y])

    def jacobian(_: float, flat: np.ndarray) -> sparse.sparray:
        H = sparse.block_diag(costs.hessians(flat.reshape(state.shape)[0]))
        return sparse.block_array(
            [[spread_x - alpha * H, -alpha * sparse.eye_array(H.shape[0])], [spread_y @ H, spread_y]], format="csc"
        )

    return Radau(rates, t, state.ravel(), NEVER, jac=jacobian, rtol=tolerance, atol=tolerance, first_step=step)

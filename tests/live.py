"""For the tests and the benchmark of a live class: its agents under Node, and the optimum that they must find."""

import json
import subprocess

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from components.live.messages import CLASS_KERNELS, kernels
from dsvm_core.data.kernels import KERNELS
from tests.servers import ROOT

C, MU, FULL_WEIGHT = 6, 3, 12


def node(script, *arguments, given=None):
    command = ["node", ROOT / "tests/js/class" / script, *map(str, arguments)]
    done = subprocess.run(command, input=json.dumps(given), capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def optimum(holdings, kernel="ovals"):
    """Of Σfᵢ, by SciPy, on the dashboard's own feature map."""
    points = np.array([point for own in holdings for point in own])
    numbers = {name: np.array(values) for name, values in kernels()[kernel].items()}
    mapped = KERNELS[CLASS_KERNELS[kernel][1]].apply(numbers, points[:, :2])
    signed = points[:, 2:] * np.column_stack([mapped, np.ones(len(points))])
    prices = np.array([C * min(1, FULL_WEIGHT / len(own)) for own in holdings for _ in own])
    ridge = np.append(np.full(mapped.shape[1], len(holdings)), 0)

    def cost(x):
        gaps = MU * (1 - signed @ x)
        return ridge @ x**2 + prices @ np.logaddexp(0, gaps) / MU, 2 * ridge * x - (prices * expit(gaps)) @ signed

    return minimize(cost, np.zeros(len(ridge)), jac=True, method="BFGS", tol=1e-9).x


def furthest(xs, best):
    return np.linalg.norm(np.array(xs) - best, axis=1).max()

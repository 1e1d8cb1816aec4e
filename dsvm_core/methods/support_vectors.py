"""Methods in which agents train an exact SVM and pass on its support vectors, which are raw points."""

import itertools
import math
import warnings
from collections import defaultdict
from collections.abc import Generator

import numpy as np

from ..base.errors import InputError
from ..numerics.costs import Costs
from ..numerics.exact_hinge import exact_svm
from .effort import Effort, Size
from .method import Method, Setup, Tick, Ticks
from .topologies import no_links, one_cycle

MAX_ROWS = 5000
FIT_SECONDS = 0.3  # the most work that libsvm gets, since it cannot be interrupted
OBJECTIVE = "It minimises the exact hinge, not the smoothed one, and counts each point once."
SHORTFALL = "this method aims at the exact hinge, and counts each point once"


def _train(
    costs: Costs, rows: set[int], x: np.ndarray, pause: Tick
) -> Generator[Tick, None, tuple[np.ndarray, set[int]]]:
    """Return the classifier and its support vectors. With one class there is no SVM, and one point is offered instead.

    It yields pause at each chance to stop.
    """
    from sklearn.exceptions import ConvergenceWarning  # slow to import, and the first view does without it
    from sklearn.svm import SVC

    yield pause
    chosen = np.array(sorted(rows), dtype=int)
    signed = costs.signed[chosen]
    if len(np.unique(signed[:, -1])) < 2:
        return x, set(chosen[:1].tolist())
    # With this C, and no point held twice, it is the limit of Σfᵢ as μ grows.
    C = costs.C * costs.holder_counts[costs.holder_counts > 0].mean() / (2 * costs.n)
    weights = dict(zip((-1, 1), costs.class_weights, strict=True))
    iterations = int(FIT_SECONDS / (1e-9 * len(chosen) * (10 + costs.m)))
    svm = SVC(kernel="linear", C=C, class_weight=weights, tol=1e-5, max_iter=iterations, cache_size=20)
    warnings.filterwarnings("ignore", category=ConvergenceWarning, module="sklearn.svm")
    svm.fit(signed[:, :-1] * signed[:, -1:], signed[:, -1])
    # An iteration updates every row's slope, and needs at most two new rows of the kernel matrix.
    rows_of_kernel = min(len(chosen), 2 * int(svm.n_iter_[0]))
    yield pause._replace(computed=len(chosen) * (svm.n_iter_[0] / costs.m + rows_of_kernel / 2))
    if not svm.fit_status_:
        return np.append(svm.coef_, svm.intercept_), set(chosen[svm.support_].tolist())
    steps = exact_svm(signed, C / costs.C * costs.prices[chosen])
    while True:
        yield pause._replace(computed=len(chosen) * (2 + costs.m / 4))
        try:
            next(steps)
        except StopIteration as done:
            return done.value[0], set(chosen[done.value[1]].tolist())


def _holdings(costs: Costs) -> list[set[int]]:
    if np.count_nonzero(costs.holder_counts) > MAX_ROWS:
        raise InputError(f"Support-vector exchange is limited to {MAX_ROWS:,} points: use fewer, or another method.")
    return [set(rows.tolist()) for rows in costs.holdings]


def _passed_on(setup: Setup) -> Ticks:
    costs = setup.costs
    x = setup.x0
    known = _holdings(costs)
    passed = defaultdict[tuple[int, int], set[int]](set)
    for count in itertools.count(1):
        pause = Tick((count - 1) * setup.round, x)
        x = x.copy()
        supports = []
        for agent in range(costs.n):
            x[agent], support = yield from _train(costs, known[agent], x[agent], pause)
            supports.append(support)
        source, target, _, _ = setup.schedule.links_in(setup.schedule.period_at(pause.t))
        news = {link: supports[link[0]] - passed[link] for link in zip(source.tolist(), target.tolist(), strict=True)}
        sent = costs.m * sum(map(len, news.values()))
        yield Tick(count * setup.round, x, sent, sorted(set().union(*news.values())))
        needed = set().union(*supports)
        if not sent and (math.isinf(setup.schedule.period) or all(needed <= own for own in known)):
            return
        for link, rows in news.items():
            passed[link] |= rows
            known[link[1]] |= rows


def _through_a_centre(setup: Setup) -> Ticks:
    costs = setup.costs
    x = setup.x0
    own = _holdings(costs)
    pooled = set[int]()
    returned = set[int]()
    for count in itertools.count(1, 2):
        pause = Tick((count - 1) * setup.round, x)
        x = x.copy()
        news = []
        for agent in range(costs.n):
            x[agent], support = yield from _train(costs, own[agent] | returned, x[agent], pause)
            news.append(support - pooled)
        yield Tick(count * setup.round, x, costs.m * sum(map(len, news)), sorted(set().union(*news)))
        pooled = pooled.union(*news)
        fresh = (yield from _train(costs, pooled, x[0], Tick(count * setup.round, x)))[1] - returned
        if not any(news) and not fresh:
            return
        returned |= fresh
        yield Tick((count + 1) * setup.round, x, costs.m * costs.n * len(fresh))


def _effort(size: Size) -> Effort:
    rounds = 20
    rows = min(size.rows, MAX_ROWS, size.held / size.n + size.rows / 4)
    fit = min(FIT_SECONDS + 5e-9 * rows * size.m**2, 1e-9 * rows**2 * (10 + size.m))
    return Effort(2 * rounds * size.n, (1.5e-3 + fit) / 2, 20 + 32e-6 * rows * size.m)


CYCLE = Method(
    "Support vectors passed on",
    "After DP-SVM (Lu and others), but an agent keeps all that it receives and sends each point once on a link. "
    "Their method needs only a strongly connected network.",
    _passed_on,
    "raw points: the support vectors",
    shortfall=SHORTFALL,
    objective=OBJECTIVE,
    effort=_effort,
    sends_points=True,
    uses_alpha=False,
    network=one_cycle,
    may_get_other_network=True,
    needs=("connected",),
    can_try_any_network=True,
    knob=None,
    equations="xᵢ ← SVM(Sᵢ),  Sᵢ ← Sᵢ ∪ the support vectors of each sender j",
)
CENTRE = Method(
    "Support vectors through a centre",
    "A centre trains on everyone’s support vectors and returns its own: P-SVM’s pattern, not its solver.",
    _through_a_centre,
    "raw points, which go to and from a centre",
    shortfall=SHORTFALL,
    objective=OBJECTIVE,
    effort=_effort,
    sends_points=True,
    uses_alpha=False,
    network=no_links,
    needs=("a centre",),
    knob=None,
    equations="xᵢ ← SVM(Sᵢ ∪ S),  S ← the support vectors of the SVM of everyone’s support vectors",
)

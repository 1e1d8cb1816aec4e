"""Whatever a public function is given, it works or raises ValueError."""

import numpy as np
import pytest

from dsvm_core import (
    Classifier,
    DataFile,
    DistributedSVC,
    Scenario,
    compare,
    simulate,
    solve,
    spectrum,
    stability,
    suggest,
    sweep,
)

W = [[0, 1], [1, 0]]
SHARDS = [([[0.0], [1.0]], [1, -1])] * 2
PROBLEM = {"period": 1, "alpha": 1, "C": 1, "mu": 1, "x0": np.zeros((2, 2)), "times": [1]}
X, Y = np.arange(8.0).reshape(4, 2), [0, 1, 0, 1]
CALLS = {
    "simulate": simulate,
    "suggest": suggest,
    "compare": compare,
    "stability": stability,
    "sweep": lambda bad: sweep(Scenario(), bad),
    "swept values": lambda bad: sweep(Scenario(), {"alpha": bad}),
    "open": DataFile.open,
    "load": Classifier.load,
    "from_json": Scenario.from_json,
    "shards": lambda bad: solve(bad, [(W, W)], **PROBLEM),
    "networks": lambda bad: solve(SHARDS, bad, **PROBLEM),
    "alpha": lambda bad: spectrum(SHARDS, W, W, alpha=bad, C=1, mu=1),
    "owners": lambda bad: DistributedSVC().fit(X, Y, owners=bad),
    "weights": lambda bad: DistributedSVC().fit(X, Y, sample_weight=bad),
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("bad", ["x", {"alpha": 1}, [None], 10**400], ids=["text", "dict", "list", "huge"])
def test_a_value_of_the_wrong_kind(name, bad):
    with pytest.raises(ValueError, match=r"."):
        CALLS[name](bad)


@pytest.mark.parametrize("owners", [["a", "b", "a", None], [1, 2, 1, np.nan], ["a", "b", "a", np.nan]])
def test_a_row_with_no_owner(owners):
    with pytest.raises(ValueError, match="an owner for every row"):
        DistributedSVC().fit(X, Y, owners=owners)


def test_a_number_too_large_for_a_float():
    model = DistributedSVC().fit(X, Y)
    for predict in (model.predict, model.classifier_.predict):
        with pytest.raises(ValueError, match=r"too large|not a usable number"):
            predict([[10**400, 1]])


@pytest.mark.parametrize("tiny", [{"step": 1e-12}, {"period": 1e-12}])
def test_more_steps_than_could_ever_be_taken(tiny):
    with pytest.raises(ValueError, match="would need over 1,000,000,000"):
        solve(SHARDS, [(W, W)] * 2, **PROBLEM | tiny)

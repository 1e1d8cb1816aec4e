"""The method as a scikit-learn classifier."""

import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_consistent_length, check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from ..advice.suggestion import find_suggestion
from ..advice.trials import rounded
from ..base.errors import InputError
from ..base.work import to_the_end
from ..data.dataset import MAX_CLASSES, Dataset
from ..data.mapping import MapSettings, feature_count
from ..runs.experiment import prepare
from ..scenario import SETTINGS, Scenario
from .simulation import Simulation

OWN_NAMES = ("random_state", "alpha", "link_strength")  # the other parameters are settings, as they stand


class DistributedSVC(ClassifierMixin, BaseEstimator):
    """An SVM that a simulated network of agents learns, each from its own rows, until they arrive.

    The parameters are the settings of Scenario. alpha and link_strength are tuned unless they are given. With n agents,
    C is that of scikit-learn's SVC times 2n. After fit, run_ is the whole run.
    """

    def __init__(
        self,
        *,
        agents: int = 5,
        C: float = 10.0,
        mu: float = 3.0,
        kernel: str = "linear",
        degree: int = 3,
        gamma: float = 2.0,
        fourier_features: int = 64,
        standardise: bool = True,
        class_weights: bool = False,
        topology: str = "paper",
        switching: str = "reshuffle",
        alpha: float | None = None,
        link_strength: float | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.agents = agents
        self.C = C
        self.mu = mu
        self.kernel = kernel
        self.degree = degree
        self.gamma = gamma
        self.fourier_features = fourier_features
        self.standardise = standardise
        self.class_weights = class_weights
        self.topology = topology
        self.switching = switching
        self.alpha = alpha
        self.link_strength = link_strength
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, owners: ArrayLike | None = None) -> Self:
        """Run the agents until they arrive.

        owners names the agent that holds each row; without it, rows are dealt equally.
        """
        inputs, labels = validate_data(self, X, y, dtype=float)
        check_classification_targets(labels)
        self.classes_, targets = np.unique(labels, return_inverse=True)
        if not 2 <= len(self.classes_) <= MAX_CLASSES:
            found = "one class" if len(self.classes_) == 1 else f"{len(self.classes_):,} classes"
            raise InputError(f"y must hold from 2 to {MAX_CLASSES} classes, and it has {found}.")
        settings = {name: value for name, value in self.get_params().items() if name not in OWN_NAMES}
        holders = None
        if owners is not None:
            check_consistent_length(inputs, owners)
            holders = np.unique(column_or_1d(owners), return_inverse=True)[1]
            settings["agents"] = max(2, int(holders.max()) + 1)
        names = getattr(self, "feature_names_in_", [f"Column {k + 1}" for k in range(inputs.shape[1])])
        sources = tuple((str(name), None) for name in names)
        data = Dataset(inputs, targets, sources, tuple(map(str, self.classes_)), measured=True, owners=holders)

        split = "equal" if holders is None else "column"
        scenario = Scenario.parse(settings | {"split": split, "finish": "arrival", "seed": self._seed()})
        self.run_ = Simulation(prepare(scenario.replace(**self._tuning(scenario, data)), data)).run()
        if self.run_.verdict.status != "converged":
            warnings.warn(self.run_.verdict.sentence, ConvergenceWarning, stacklevel=2)
        return self

    def _seed(self) -> int:
        seeds = SETTINGS["seed"]["maximum"] + 1
        if isinstance(self.random_state, int | np.integer):
            return int(self.random_state) % seeds
        return int(check_random_state(self.random_state).randint(seeds))

    def _tuning(self, scenario: Scenario, data: Dataset) -> dict[str, Any]:
        own = {name: value for name in ("alpha", "link_strength") if (value := getattr(self, name)) is not None}
        feature_count(data, scenario.part(MapSettings))  # too many is an error here, where a Pipeline can do the PCA
        if len(own) == 2:
            return own
        tuned = to_the_end(find_suggestion(scenario, data))
        if "link_strength" in own:  # the same balance of pulls, on another clock
            tuned["alpha"] = rounded("alpha", tuned["alpha"] * own["link_strength"] / tuned["link_strength"])
        return tuned | own

    def decision_function(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        return self.run_.classifier.decision_function(validate_data(self, X, dtype=float, reset=False))

    def predict(self, X: ArrayLike) -> np.ndarray:
        scores = self.decision_function(X)
        return self.classes_[scores.argmax(axis=1) if scores.ndim > 1 else (scores > 0).astype(int)]

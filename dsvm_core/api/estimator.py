"""The method as a scikit-learn classifier."""

import warnings
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_consistent_length, check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from ..advice.suggestion import find_suggestion
from ..base.arguments import finite
from ..base.errors import InputError
from ..base.work import to_the_end
from ..data.dataset import MAX_CLASSES, Dataset
from ..data.mapping import MapSettings, feature_count
from ..models.classifier import Classifier
from ..runs.experiment import prepare
from ..scenario import SETTINGS, Scenario
from .simulation import Run, Simulation

OWN_NAMES = ("random_state", "alpha", "link_strength")  # the other parameters are settings, as they stand


class DistributedSVC(ClassifierMixin, BaseEstimator):
    """An SVM that a simulated network of agents learns, each from its own rows, until they arrive.

    Parameters
    ----------
    agents, mu, kernel, degree, gamma, fourier_features, standardise, class_weights, topology, switching
        The settings of a Scenario.
    C : float
        The cost of mistakes. With n agents it is that of scikit-learn's SVC times 2n.
    alpha, link_strength : float, optional
        They are tuned unless they are given.
    random_state : int, RandomState or None
        It gives the scenario's seed.

    Returns
    -------
    DistributedSVC
        After ``fit``, ``run_`` is the whole run, training rows included, and ``classifier_`` is what was learnt.

    Examples
    --------
    >>> model = DistributedSVC(agents=2).fit([[0], [1], [4], [5]], ["low", "low", "high", "high"])
    >>> model.predict([[6]]).tolist()
    ['high']
    """

    run_: Run
    classifier_: Classifier

    def __init__(
        self,
        *,
        agents: int = 5,
        C: float = 10.0,
        mu: float = 3.0,
        kernel: str = "linear",
        degree: int = 3,
        gamma: float | Literal["scale"] = 2.0,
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

    def fit(
        self, X: ArrayLike, y: ArrayLike, owners: ArrayLike | None = None, *, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Run the agents until they arrive.

        owners names the agent that holds each row; without it, rows are dealt equally. sample_weight multiplies C.
        """
        if self.__sklearn_is_fitted__():  # if this fit fails, an earlier one must not answer for it
            del self.classifier_, self.run_
        inputs, labels = _inputs(self, X, y, reset=True)
        check_classification_targets(labels)
        weights = _weights(sample_weight, len(inputs))
        used = weights > 0
        self.classes_, targets = np.unique(labels[used], return_inverse=True)
        if not 2 <= len(self.classes_) <= MAX_CLASSES:
            found = "one class" if len(self.classes_) == 1 else f"{len(self.classes_):,} classes"
            raise InputError(f"y must hold from 2 to {MAX_CLASSES} classes, and it has {found}.")
        settings = {name: value for name, value in self.get_params().items() if name not in OWN_NAMES}
        holders = None
        holder_names: tuple[str, ...] = ()
        if owners is not None:
            owners = column_or_1d(np.asarray(owners, dtype=object))
            check_consistent_length(inputs, owners)
            distinct, holders = _distinct_owners(np.asarray(owners)[used])
            holder_names = tuple(map(str, distinct))
            settings["agents"] = max(2, int(holders.max()) + 1)
        names = getattr(self, "feature_names_in_", [f"Column {k + 1}" for k in range(inputs.shape[1])])
        sources = tuple((str(name), None) for name in names)
        classes = tuple(map(str, self.classes_))
        data = Dataset(
            inputs[used],
            targets,
            sources,
            classes,
            measured=True,
            owners=holders,
            owner_names=holder_names,
            weights=weights[used],
        )

        split = "equal" if holders is None else "column"
        scenario = Scenario.parse(settings | {"split": split, "finish": "arrival", "seed": self._seed()})
        simulation = Simulation(prepare(scenario.replace(**self._tuning(scenario, data)), data))
        self.run_ = simulation.run()
        self._kernel = self.kernel
        self.n_iter_ = simulation.driver.stepper.steps
        self.classifier_ = self.run_.classifier
        if self.run_.verdict.status != "converged":
            warnings.warn(self.run_.verdict.sentence, ConvergenceWarning, stacklevel=2)
        return self

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "classifier_")

    @property
    def coef_(self) -> np.ndarray:
        """The weight of each column of X, in its own units, with a row for each two-class problem."""
        return self._linear_form()[0]

    @property
    def intercept_(self) -> np.ndarray:
        return self._linear_form()[1]

    def _linear_form(self) -> tuple[np.ndarray, np.ndarray]:
        check_is_fitted(self)
        if self._kernel != "linear":
            raise AttributeError("coef_ and intercept_ exist only with the linear kernel.")
        return self.classifier_.linear_form()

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
        return own | to_the_end(find_suggestion(scenario.replace(**own), data, kept=own))

    def decision_function(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        return self.classifier_.decision_function(_inputs(self, X, reset=False))

    def predict(self, X: ArrayLike) -> np.ndarray:
        scores = self.decision_function(X)
        return self.classes_[scores.argmax(axis=1) if scores.ndim > 1 else (scores > 0).astype(int)]


def _distinct_owners(owners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the owners' names, and each row's place among them."""
    try:
        if not any(owner is None or owner != owner for owner in owners):
            return np.unique(owners, return_inverse=True)
    except TypeError:  # pandas' NA has no truth value, and text cannot be sorted among numbers
        pass
    raise InputError("owners must name an owner for every row: all in text, or all in numbers.")


def _inputs(model: DistributedSVC, *arrays: ArrayLike, reset: bool) -> Any:
    """Check X, and y if it is given, as scikit-learn does."""
    try:
        return validate_data(model, *arrays, dtype=float, reset=reset)
    except OverflowError:
        raise InputError("X holds a number that is too large.") from None


def _weights(sample_weight: ArrayLike | None, rows: int) -> np.ndarray:
    weights = finite("sample_weight", 1.0 if sample_weight is None else sample_weight)
    weights = weights if weights.ndim else np.full(rows, weights)
    if weights.shape != (rows,) or (weights < 0).any() or not weights.any():
        raise InputError(f"sample_weight must be {rows:,} weights, of which none is negative and not all are zero.")
    return weights

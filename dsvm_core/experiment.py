"""From a scenario to arrays."""

from dataclasses import dataclass, fields

import numpy as np

from .costs import Costs
from .data import reading
from .data.builtin import DATASETS
from .data.dataset import Dataset
from .data.mapping import FeatureMap, fit_map
from .data.splits import SPLITS, hold_out
from .errors import InputError
from .methods import METHODS
from .methods.method import Variant
from .networks.schedule import Schedule
from .networks.switching import Network, build_network
from .online import Stage, stages_of
from .scenario import FLOWS, Scenario


@dataclass(frozen=True)
class Experiment:
    scenario: Scenario
    data: Dataset
    train: np.ndarray  # rows of data
    test: np.ndarray
    feature_map: FeatureMap
    costs: Costs
    network: Network
    x0: np.ndarray
    stages: list[Stage]  # the last has the costs above
    given: Schedule  # the scenario's network, even if the method needs another
    network_note: str  # says so, if it does

    @property
    def round(self) -> float:
        return self.given.round_time(self.costs.n)

    @property
    def variant(self) -> Variant:
        """Only the flows have variants."""
        if self.scenario.method not in FLOWS["method"]:
            return Variant()
        return Variant(**{field.name: getattr(self.scenario, field.name) for field in fields(Variant)})

    def accuracy(self, x: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The share of these rows that each classifier in x (..., m) gets right."""
        flat, signed = x.reshape(-1, x.shape[-1]), self.costs.signed[rows].T
        pieces = np.array_split(flat, min(len(flat), 1 + len(flat) * len(rows) // 50_000))  # each fits the cache
        right = np.concatenate(
            [np.bitwise_count(np.packbits(piece @ signed > 0, axis=1)).sum(axis=1) for piece in pieces]
        )
        return right.reshape(x.shape[:-1]) / len(rows)


def load_data(scenario: Scenario) -> Dataset:
    if scenario.dataset == "file" and scenario.file:
        return reading.load(scenario.file)
    if scenario.dataset == "painted":
        points = np.array(scenario.painted, dtype=float).reshape(-1, 3)
        if len(np.unique(points[:, 2])) < 2:
            raise InputError("Paint at least one point of each class.")
        return Dataset(points[:, :2], points[:, 2])
    return DATASETS[scenario.dataset].load(scenario.points, scenario.noise, scenario.random("data"))


def prepare(scenario: Scenario, data: Dataset | None = None) -> Experiment:
    data = data or load_data(scenario)
    train, test = hold_out(data.labels, scenario.test_share, scenario.random("test"))
    feature_map = fit_map(data, train, scenario)
    with np.errstate(over="ignore", invalid="ignore"):
        features = feature_map(data.inputs)
    if not max(features.max(), -features.min()) < 1e12:
        raise InputError(
            "The features are too large to work with: turn on “Standardise columns”, or choose a simpler kernel."
        )
    holdings = SPLITS[scenario.split].deal(data, train, scenario, scenario.random("split"))
    costs = Costs(features, data.labels, holdings, scenario.C, scenario.mu)
    x0 = scenario.random("start").random((costs.n, costs.m))
    network, note = build_network(scenario), ""
    given, stages = network.schedule, stages_of(scenario, data, feature_map, costs)
    if change := METHODS[scenario.method].network(given, costs.n):
        network, note = network.replaced(change[0]), change[1]
    return Experiment(scenario, data, train, test, feature_map, costs, network, x0, stages, given, note)

"""What is to be learnt: the data, mapped to features and dealt to the agents. It has no network and no method."""

import hashlib
from dataclasses import dataclass, replace
from weakref import ref

import numpy as np

from ..base.errors import InputError
from ..base.memo import MEMO
from ..base.streams import stream
from ..base.wording import quoted
from ..data.builtin import DATASETS, PAINTED_CLASSES
from ..data.dataset import Dataset
from ..data.mapping import FeatureMap, MapSettings, filled, fit_map, gap_values
from ..data.splits import SPLITS, SplitSettings, hold_out
from ..numerics.costs import Costs
from ..numerics.many import AnyCosts, JointCosts, called
from ..scenario import Scenario
from ..tables import reading
from ..tables.table import Table
from .seats import seats_of

SCORED_AT_ONCE = 50_000  # pairs of a classifier and a row, which fit the processor's cache


@dataclass(frozen=True)
class CostSettings:
    C: float
    mu: float
    class_weights: bool


@dataclass(frozen=True, kw_only=True)
class Problem:
    data: Dataset
    train: np.ndarray  # rows of data
    test: np.ndarray
    feature_map: FeatureMap
    gap_values: np.ndarray | None  # what data has in place of its gaps, if it fills them
    first_costs: AnyCosts  # before any event
    weighs_classes: bool

    @property
    def scored_rows(self) -> np.ndarray:
        """The rows on which a result is reported: the test rows, if there are any."""
        return self.test if len(self.test) else self.train

    def predicted(self, x: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Return the class that one classifier gives to each of these rows."""
        return called(self.first_costs, x[None], self.first_costs.features(rows))[0].astype(int)

    def accuracy(self, x: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Return the share of these rows that each classifier in x (..., m) gets right."""
        classifiers = x.reshape(-1, x.shape[-1])
        features = self.first_costs.features(rows)
        truth = self.data.targets[rows]
        if self.data.problems == 1:
            truth = truth == 1
        pieces = min(len(classifiers), 1 + len(classifiers) * len(rows) // SCORED_AT_ONCE)
        counts = []
        for piece in np.array_split(classifiers, pieces):
            right = called(self.first_costs, piece, features) == truth
            counts.append(np.bitwise_count(np.packbits(right, axis=1)).sum(axis=1))  # quicker than summing booleans
        return np.concatenate(counts).reshape(x.shape[:-1]) / len(rows)


def load_data(scenario: Scenario, table: Table | None = None) -> Dataset:
    """Return the scenario's labelled points. table holds its file's columns, if they have been read already."""
    file = scenario.file
    key: tuple[object, ...]
    if scenario.dataset == "file" and file:
        digest = file.sha256 if file.content is None else hashlib.sha256(file.content).hexdigest()
        if not digest or (file.content is None and table is None):  # knowing a digest must not get anyone the points
            return _loaded(scenario, table)
        key = digest, file.model_dump_json(exclude={"content"})
    elif scenario.dataset == "painted":
        key = (np.array(scenario.painted).tobytes(),)
    else:
        key = scenario.dataset, scenario.points, scenario.noise, scenario.seed
    return MEMO.recall(("data", *key), lambda: _loaded(scenario, table), lambda data: data.size)


def data_after_change(scenario: Scenario, changed: Scenario, data: Dataset) -> Dataset:
    """Return the points of a changed scenario, given those of the first. No setting alters a table, so that is kept."""
    is_same_table = data.measured and changed.dataset == scenario.dataset
    return data if is_same_table else load_data(changed)


def _loaded(scenario: Scenario, table: Table | None) -> Dataset:
    if scenario.dataset == "file" and scenario.file:
        return reading.load(scenario.file, table)
    if scenario.dataset == "painted":
        points = np.array(scenario.painted, dtype=float).reshape(-1, 3)
        brushes, targets = np.unique(points[:, 2], return_inverse=True)
        if len(brushes) < 2:
            raise InputError("Paint points of at least two classes.")
        return Dataset(points[:, :2], targets, classes=tuple(PAINTED_CLASSES[brush] for brush in brushes))
    return DATASETS[scenario.dataset].load(scenario.points, scenario.noise, stream(scenario.seed, "data"))


@dataclass(frozen=True)
class DealSettings:
    """All that decides which rows each agent holds, and what their features are."""

    test_share: float
    split: str
    seed: int
    seats: tuple[int, ...]
    mapping: MapSettings
    shares: SplitSettings


@dataclass(frozen=True, eq=False)
class Deal:
    """A problem without its costs, which C and μ leave as it is."""

    data: Dataset
    train: np.ndarray
    test: np.ndarray
    gap_values: np.ndarray | None
    feature_map: FeatureMap
    features: np.ndarray
    holdings: list[np.ndarray]

    @property
    def size(self) -> int:
        """About how many bytes it takes."""
        return self.data.size + self.features.nbytes + sum(rows.nbytes + 120 for rows in self.holdings)


def build_problem(scenario: Scenario, data: Dataset) -> Problem:
    """Hold out the test rows, fill gaps, fit the feature map, and deal the training rows to the agents."""
    parts = scenario.part(MapSettings), scenario.part(SplitSettings)
    dealing = DealSettings(scenario.test_share, scenario.split, scenario.seed, seats_of(scenario, data), *parts)
    deal = MEMO.recall((ref(data), dealing), lambda: _deal(dealing, data), lambda deal: deal.size)
    pricing = scenario.part(CostSettings)
    return Problem(
        data=deal.data,
        train=deal.train,
        test=deal.test,
        feature_map=deal.feature_map,
        gap_values=deal.gap_values,
        first_costs=MEMO.recall((ref(deal), pricing), lambda: _costs(pricing, deal), _size_of_costs),
        weighs_classes=scenario.class_weights,
    )


def _deal(settings: DealSettings, data: Dataset) -> Deal:
    train, test = hold_out(data.strata, settings.test_share, stream(settings.seed, "test"), data.groups)
    gaps = gap_values(data, train) if data.fills_gaps else None
    data = replace(data, inputs=filled(data.inputs, gaps), seats=settings.seats)
    feature_map = fit_map(data, train, settings.mapping)
    features = feature_map.checked(data.inputs)
    holdings = SPLITS[settings.split].deal(data, train, settings.shares, stream(settings.seed, "split"))
    return Deal(data, train, test, gaps, feature_map, features, holdings)


def _size_of_costs(costs: AnyCosts) -> int:
    return sum(part.size for part in costs.parts)


def _costs(settings: CostSettings, deal: Deal) -> AnyCosts:
    """Return the agents' costs: of one two-class problem, or of each class against the rest."""
    data = deal.data
    train = deal.train
    holdings = deal.holdings

    def against_the_rest(target: int) -> Costs:
        member = data.targets == target
        if not any(member[rows].any() for rows in holdings) and data.problems > 1:
            raise InputError(f"No agent holds a point of {quoted(data.classes[target])}: give them a larger share.")
        share = np.average(member[train], weights=None if data.weights is None else data.weights[train])
        weights = (0.5 / (1 - share), 0.5 / share) if settings.class_weights and 0 < share < 1 else (1, 1)
        labels = np.where(member, 1.0, -1.0)
        return Costs(deal.features, labels, holdings, settings.C, settings.mu, weights, row_weights=data.weights)

    if data.problems == 1:
        return against_the_rest(1)
    return JointCosts([against_the_rest(target) for target in range(data.problems)])

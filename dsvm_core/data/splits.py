"""Who holds which training row. An agent may end up with one class, or with nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..base.errors import InputError
from .dataset import Dataset

Holdings = list[np.ndarray]


@dataclass(frozen=True)
class SplitSettings:
    agents: int
    share: float
    concentration: float


@dataclass(frozen=True)
class Split:
    label: str
    deal: Callable[[Dataset, np.ndarray, SplitSettings, np.random.Generator], Holdings]  # given the training rows
    goes_by: Literal["chance", "class", "place", "owner"] = "chance"  # what makes a row one of an agent's kind


def hold_out(
    targets: np.ndarray, share: float, random: np.random.Generator, groups: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Split the rows into training and test rows. Each class gives the same share, and keeps one for training.

    Rows with the same number in groups stay on one side, so the shares are then only as near as that allows.
    """
    tested = np.zeros(len(targets), dtype=bool)
    if groups is None:
        for target in range(targets.max() + 1):
            rows = random.permutation(np.flatnonzero(targets == target))
            tested[rows[: min(round(share * len(rows)), len(rows) - 1)]] = True
    elif share:
        tested = _tested_groups(targets, share, random, groups)[groups]
    return np.flatnonzero(~tested).astype(np.int32), np.flatnonzero(tested).astype(np.int32)


def _tested_groups(targets: np.ndarray, share: float, random: np.random.Generator, groups: np.ndarray) -> np.ndarray:
    """Take groups in a random order, each if it brings the test rows nearer to their share of every class."""
    members = _members(targets, groups)
    training = members.sum(axis=0)
    wanted = share * training
    tested = np.zeros(len(members), dtype=bool)
    for group in random.permutation(len(members)):
        own = members[group]
        is_nearer = own @ own < 2 * wanted @ own
        if is_nearer and (training > own).all():
            tested[group] = True
            wanted = wanted - own
            training = training - own
    return tested


def _members(targets: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Count the rows by group and class."""
    members = np.zeros((groups.max() + 1, targets.max() + 1))
    np.add.at(members, (groups, targets), 1)
    return members


def folds(data: Dataset, rows: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """Give each of these rows a fold from 0 to count − 1. Folds have like mixes of the classes, and whole groups."""
    groups = np.unique(rows if data.groups is None else data.groups[rows], return_inverse=True)[1]
    classes = _members(data.strata[rows], groups).argmax(axis=1)
    order = np.lexsort((random.random(len(classes)), classes))
    return (np.argsort(order) % count)[groups]


def share_size(rows: int, share: float) -> int:
    return max(1, round(share * rows))


def _shares(_: Dataset, rows: np.ndarray, settings: SplitSettings, random: np.random.Generator) -> Holdings:
    # Each agent takes its lowest draws, so a larger share only adds points.
    size = share_size(len(rows), settings.share)
    draws = (random.random(len(rows)) for _ in range(settings.agents))
    return [rows.compress(luck <= np.partition(luck, size - 1)[size - 1]) for luck in draws]


def _equal(_: Dataset, rows: np.ndarray, settings: SplitSettings, random: np.random.Generator) -> Holdings:
    return np.array_split(random.permutation(rows), settings.agents)


def region_of(inputs: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Return each row's angle round the centre of the known rows' first two inputs, or its place on the only one."""
    centre = known[:, :2].mean(axis=0)
    z = (inputs[:, :2] - centre) / np.maximum((known[:, :2] - centre).std(axis=0), 1e-300)
    return np.arctan2(z[:, 1], z[:, 0]) if z.shape[1] == 2 else z[:, 0]


def _region(data: Dataset, rows: np.ndarray, settings: SplitSettings, _: np.random.Generator) -> Holdings:
    """Deal the rows as equally full wedges, or as bands if there is only one input."""
    place = region_of(data.inputs[rows], data.inputs[rows])
    return np.array_split(rows[np.argsort(place, kind="stable")], settings.agents)


def _class(data: Dataset, rows: np.ndarray, settings: SplitSettings, random: np.random.Generator) -> Holdings:
    classes = [random.permutation(rows[data.targets[rows] == target]) for target in range(len(data.classes))]
    if len(classes) > 2:
        return np.array_split(np.concatenate(classes), settings.agents)
    negative, positive = classes
    holders = min(max(1, round(settings.agents * len(negative) / len(rows))), settings.agents - 1)
    return np.array_split(negative, holders) + np.array_split(positive, settings.agents - holders)


def _dirichlet(data: Dataset, rows: np.ndarray, settings: SplitSettings, random: np.random.Generator) -> Holdings:
    owners = np.zeros(len(rows), dtype=int)
    for target in range(len(data.classes)):
        members = data.targets[rows] == target
        chances = random.dirichlet(np.full(settings.agents, settings.concentration))
        owners[members] = random.choice(settings.agents, members.sum(), p=chances)
    return [rows[owners == agent] for agent in range(settings.agents)]


def _column(data: Dataset, rows: np.ndarray, settings: SplitSettings, _: np.random.Generator) -> Holdings:
    """Deal each row to its owner's agent."""
    holders = data.holders
    if holders is None:
        raise InputError(
            "Splitting by column needs a file with an owner column: choose one in the file’s preview, or another split."
        )
    return [rows[holders[rows] == agent] for agent in range(settings.agents)]


SPLITS = {
    "shares": Split("Overlapping shares (the paper)", _shares),
    "equal": Split("Equal, separate parts", _equal),
    "region": Split("By region", _region, "place"),
    "class": Split("By class", _class, "class"),
    "dirichlet": Split("Skewed (Dirichlet)", _dirichlet, "class"),
    "column": Split("By a column of my file", _column, "owner"),
}

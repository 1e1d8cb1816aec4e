"""Is it worth learning together? Scores each agent alone and with the others, on rows that neither has seen."""

from dataclasses import dataclass, replace
from typing import Literal
from weakref import ref

import numpy as np

from ..base.memo import MEMO
from ..base.work import Work
from ..data.mapping import FeatureMap, MapSettings, fit_map
from ..models.unseen_rows import UnseenRows, answers_on, turns, unseen_rows
from ..numerics.many import called
from ..numerics.scores import Features, learn_alone
from ..runs.experiment import Experiment

LEAST_DIFFERENCE = 0.01  # of accuracy, that is worth calling one
Effect = Literal["gains", "loses", "unclear"]


@dataclass(frozen=True)
class Site:
    """One agent's accuracies. They are None where it holds no row, or has no unseen row of its own kind."""

    name: str
    rows: int  # that it has, test rows included
    alone: float | None = None
    together: float | None = None
    alone_own: float | None = None
    together_own: float | None = None
    effect: Effect | None = None  # of learning together, on everybody's rows
    effect_own: Effect | None = None


@dataclass(frozen=True)
class Together:
    sites: list[Site]
    alone: float  # the mean over the agents, on everybody's rows
    together: float
    effect: Effect
    unseen: UnseenRows
    has_arrived: bool
    has_own_kinds: bool  # whether an agent's own rows differ from everybody's


def lone_classifiers(experiment: Experiment) -> Work[dict[int, np.ndarray]]:
    """Return what each agent that holds any row would learn alone."""
    costs = experiment.costs
    found = {}
    for agent in range(costs.n):
        if (own := learn_alone(costs, agent)) is not None:
            found[agent] = own
        yield None
    return found


def alone_and_together(
    experiment: Experiment, final: np.ndarray, lone: dict[int, np.ndarray], has_arrived: bool
) -> Work[Together]:
    """Compare the lone classifiers with the agents' final ones, which are a row each of final."""
    unseen = unseen_rows(experiment, has_arrived)
    agents = list(lone)
    if unseen.basis == "cross-validation":
        scoring = _alone_by_cross_validation(experiment, unseen, agents)
    else:
        scoring = _alone_on_unseen(experiment, unseen, lone)
    key = "alone", ref(experiment.costs), unseen.basis
    alone = yield from MEMO.recall_work(key, scoring, lambda right: right.nbytes)
    together = (yield from answers_on(experiment, unseen, final[agents])) == unseen.targets

    everybody = np.ones(len(unseen.targets))
    sites = [Site(experiment.agent_name(agent), size) for agent, size in enumerate(_sizes(experiment))]
    for agent, by_itself, with_others in zip(agents, alone, together, strict=True):
        first, second, effect = _compared(by_itself, with_others, everybody, unseen.groups)
        sites[agent] = replace(sites[agent], alone=first, together=second, effect=effect)
        if unseen.own[agent].any():
            first, second, effect = _compared(by_itself, with_others, unseen.own[agent], unseen.groups)
            sites[agent] = replace(sites[agent], alone_own=first, together_own=second, effect_own=effect)
    overall = _compared(alone.mean(axis=0), together.mean(axis=0), everybody, unseen.groups)
    return Together(sites, *overall, unseen, has_arrived, has_own_kinds=bool((unseen.own != 1).any()))


def are_right(experiment: Experiment, classifiers: np.ndarray, unseen: UnseenRows) -> np.ndarray:
    """Return a table (classifiers, rows) of the right answers."""
    return called(experiment.first_costs, classifiers, unseen.features) == unseen.targets


def _are_sites(experiment: Experiment) -> bool:
    return experiment.scenario.split == "column" and experiment.data.owners is not None


def _scales_alone(experiment: Experiment, agent: int) -> bool:
    """A site scales by its own rows, as units may differ. Rows that an event gave it exist only on the shared scale."""
    return _are_sites(experiment) and bool((experiment.costs.holdings[agent] < len(experiment.data)).all())


def map_alone(experiment: Experiment, agent: int) -> FeatureMap:
    """Return the map that an agent would use by itself."""
    if not _scales_alone(experiment, agent):
        return experiment.feature_map
    return fit_map(experiment.data, experiment.costs.holdings[agent], experiment.scenario.part(MapSettings))


def features_alone(experiment: Experiment, agent: int) -> Features:
    if not _scales_alone(experiment, agent):
        return experiment.costs.features
    own_map = map_alone(experiment, agent)
    return lambda rows: np.column_stack([own_map(experiment.data.inputs[rows]), np.ones(len(rows))])


def _alone_on_unseen(experiment: Experiment, unseen: UnseenRows, lone: dict[int, np.ndarray]) -> Work[np.ndarray]:
    """Return the right answers (agents, rows) of each agent by itself."""
    if not _are_sites(experiment):
        return are_right(experiment, np.array([*lone.values()]), unseen)
    right = []
    for agent in lone:
        features_of = features_alone(experiment, agent)
        own = learn_alone(experiment.costs, agent, features_of=features_of)
        assert own is not None
        right.append(called(experiment.costs, own[None], features_of(unseen.rows))[0] == unseen.targets)
        yield None
    return np.array(right)


def _sizes(experiment: Experiment) -> list[int]:
    holdings = experiment.first_costs.holdings
    holders = experiment.data.holders
    if holders is None or not _are_sites(experiment):
        return [len(rows) for rows in holdings]
    return np.bincount(holders, minlength=len(holdings)).tolist()


def _alone_by_cross_validation(experiment: Experiment, unseen: UnseenRows, agents: list[int]) -> Work[np.ndarray]:
    """Return the right answers (agents, rows) of each agent by itself, when it lacks each row's fold."""
    costs = experiment.costs
    random = np.random.default_rng(0)
    right = np.zeros((len(agents), len(unseen.rows)), dtype=bool)
    features_of = {agent: features_alone(experiment, agent) for agent in agents}
    for hidden, asked in turns(experiment, unseen):
        features = unseen.features[asked]
        for place, agent in enumerate(agents):
            own = learn_alone(costs, agent, hidden, features_of[agent])
            if own is None:  # with no row left, it can only guess
                answers = random.integers(len(experiment.data.classes), size=len(features))
            else:
                seen_alone = features_of[agent](unseen.rows[asked]) if _are_sites(experiment) else features
                answers = called(costs, own[None], seen_alone)[0]
            right[place, asked] = answers == unseen.targets[asked]
            yield None
    return right


def _compared(
    alone: np.ndarray, together: np.ndarray, weights: np.ndarray, groups: np.ndarray
) -> tuple[float, float, Effect]:
    """Return both accuracies, and whether their difference is beyond the noise, by McNemar's test at 5%."""
    weights = weights / weights.sum()
    gains = np.bincount(groups, weights * (together.astype(float) - alone))
    noise = 1.96 * np.sqrt(gains @ gains) + np.abs(gains).max()
    effect: Effect = "unclear"
    if abs(gains.sum()) > max(noise, LEAST_DIFFERENCE):
        effect = "gains" if gains.sum() > 0 else "loses"
    return min(1.0, float(weights @ alone)), min(1.0, float(weights @ together)), effect

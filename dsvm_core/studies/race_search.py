"""Searches for the settings at which one method does best in a race: its own, and the rate of mixing."""

import math
from dataclasses import dataclass, replace

from ..advice.rival_tuning import scale_of
from ..advice.search import DIVERGES, FALLS_SHORT, LogSearch, Rank, search_range
from ..advice.trials import Changes
from ..base.work import Work
from ..data.dataset import Dataset
from ..methods.method import Method
from ..runs.experiment import Experiment, prepare
from ..runs.rates import CLOSE
from ..scenario import SETTINGS, Scenario
from .race_trial import RaceTrial, run_race_trial

FINEST = 2 ** (1 / 8)  # a factor, of 9%
WITHIN_REACH = 100 * CLOSE  # from further off, no refinement would arrive
USUAL_TRIALS = 30


@dataclass(frozen=True)
class Choice:
    """Settings that were tried, and what came of them."""

    experiment: Experiment
    changes: Changes
    tuned: dict[str, float]
    trial: RaceTrial
    rank: Rank


class RaceSearch:
    """Runs one search for the method's own setting inside another, for the rate of mixing."""

    def __init__(self, scenario: Scenario, data: Dataset, method: Method, round_limit: int) -> None:
        self._scenario = scenario
        self._data = data
        self._method = method
        self._usual = self._prepared({})
        n = scenario.agents
        self.round_time = self._usual.chosen_schedule.step_time(n)
        self.round_limit = round_limit + math.ceil(self._usual.stages[-1].start / self.round_time)
        self._most_mixing = 1 / (self.round_time * self._usual.chosen_schedule.peak(n))  # an own weight is then zero
        self._best: Choice | None = None
        self._best_value: float | None = None  # of the method's own setting
        self._limits: dict[float, str] = {}  # by the rate of mixing

    def best(self) -> Work[tuple[Choice, str]]:
        """Return the best choice, and the end of a range at which it lies, if it does."""
        method = self._method
        limit = ""
        if method.knob is None:
            changes = self._changes_for(1 if method.takes_variants else None)
            yield from self._try(self._prepared(changes) if changes else self._usual, changes, {}, 0)
        elif method.takes_mixing or (method.takes_variants and method.uses_links):
            search = LogSearch("mixing", self._tune_at, 1, most=self._most_mixing)
            yield from search.widen(math.sqrt(2))
            limit = "the slowest mixing" if search.is_at_low else ""
        else:
            yield from self._tune_at(1 if method.takes_variants else None)
        assert self._best
        return self._best, self._limits.get(self._best.tuned.get("mixing", 0)) or limit

    def _prepared(self, changes: Changes) -> Experiment:
        return replace(prepare(self._scenario.replace(**changes), self._data), method=self._method)

    def _changes_for(self, mixing: float | None) -> Changes:
        """Return the changes that make a method go in rounds, and mix at this rate."""
        if mixing is None:
            return {}
        if self._method.takes_mixing:
            return {"mixing": mixing}
        strength = _within("link_strength", mixing * self._scenario.link_strength, digits=6)
        return {"scheme": "euler", "step": _within("step", self.round_time, digits=6), "link_strength": strength}

    def _tune_at(self, mixing: float | None) -> Work[Rank]:
        """Search the method's own setting at one rate of mixing, and return the rank of its best value."""
        method = self._method
        knob = method.knob
        assert knob
        if mixing is not None:
            mixing = math.floor(100 * mixing + 1e-6) / 100
        fixed = self._changes_for(mixing)
        experiment = self._prepared(fixed) if fixed else self._usual
        scale = replace(scale_of(experiment), step=self.round_time)
        guess = knob(scale, 1)[method.tunes]
        ranks = []

        def rank_of(value: float) -> Work[Rank]:
            own = {name: _within(name, each) for name, each in knob(scale, value / guess).items()}
            tuned = own | ({"mixing": mixing} if mixing and method.uses_links else {})
            ranks.append((yield from self._try(experiment, fixed | own, tuned, value)))
            return ranks[-1]

        # The first search is wide. Later ones start from its result, which moves little with the rate of mixing.
        is_first = self._best_value is None
        factor = 2 if is_first else math.sqrt(2)
        search = LogSearch(method.tunes, rank_of, self._best_value or guess)
        yield from search.widen(factor, each_side=2 if is_first else 1)
        if min(ranks) < (FALLS_SHORT, WITHIN_REACH):
            yield from search.refine(factor, FINEST)
        if search.is_at_low or search.is_at_high:
            end = "smallest" if search.is_at_low else "largest"
            self._limits[mixing or 0] = f"the {end} {SETTINGS[method.tunes]['label'].lower()}"
        kind, amount = min(ranks)
        return (kind, mixing or 0) if kind == DIVERGES else (kind, amount)

    def _try(self, experiment: Experiment, changes: Changes, tuned: dict[str, float], value: float) -> Work[Rank]:
        """Run one trial. It stops once it cannot beat the best so far."""
        experiment = replace(experiment, scenario=self._scenario.replace(**changes))
        to_beat = self._best.trial.rounds if self._best else None
        trial = yield from run_race_trial(experiment, to_beat or self.round_limit)
        rank = trial.rank(value)
        if self._best is None or rank < self._best.rank:
            self._best = Choice(experiment, changes, tuned, trial, rank)
            self._best_value = None if rank[0] == DIVERGES else value
        return rank


def _within(name: str, value: float, digits: int = 3) -> float:
    low, high = search_range(name)
    return min(max(float(f"{value:.{digits}g}"), low), high)

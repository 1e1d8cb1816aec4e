"""How much work a run may take. It is counted in steps, at their estimated cost, so it is the same on every machine."""

from ..data.dataset import Dataset
from ..scenario import Scenario
from .workload import effort_of

SMALL_AGENTS = 50
# Seconds of work, for a small problem and for any other.
RUN_SECONDS = (3.6, 20.0)
TRIAL_SECONDS = (0.8, 2.0)
CHECK_SECONDS = (0.3, 1.0)
NUDGE_SECONDS = (0.3, 1.0)
LOOK_AHEAD_SECONDS = 1.0
LEAST_STEPS = 2000  # for each two-class problem, however costly


class Budget:
    """The steps allowed to a run, and to the trials that explain or mend it."""

    def __init__(self, scenario: Scenario, data: Dataset) -> None:
        self.step_seconds = effort_of(scenario, data).step_seconds
        self._problems = data.problems
        # Somebody who is playing wants an answer now. Somebody who brings a file, or a crowd, will wait for one.
        self.is_small = scenario.agents <= SMALL_AGENTS and scenario.dataset != "file"
        size = 0 if self.is_small else 1
        self.run = self.steps_in(RUN_SECONDS[size], LEAST_STEPS)  # after its last event
        self.trial = self.steps_in(TRIAL_SECONDS[size], LEAST_STEPS)  # of a remedy
        self.check = self.steps_in(CHECK_SECONDS[1 if scenario.events else size], LEAST_STEPS)  # of a cause
        self.nudge = self.steps_in(NUDGE_SECONDS[size], LEAST_STEPS)
        self.before_doubt = self.steps_in(0.1, 300)  # for which even a hopeless run goes on
        self.look_ahead = self.steps_in(LOOK_AHEAD_SECONDS)

    def steps_in(self, seconds: float, at_least: int = 1) -> int:
        """Return how many steps take about this long, with at_least for each two-class problem."""
        return max(at_least * self._problems, int(seconds / self.step_seconds))

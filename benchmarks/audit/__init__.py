"""Holds verdicts, causes, remedies and races to the truth, on seeded random scenarios."""

import warnings
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from threadpoolctl import threadpool_limits

from ..table import Row
from .claims import Claim, cause_claims, remedy_claims, run_of, status_claims
from .scenarios import random_scenario
from .studies import stability_claims, sweep_claims, winner_claims

SCENARIOS = 1000
RACE_EVERY = 20
STUDY_EVERY = 5
# For each kind of statement: what it means for one to be false.
FAULTS = {
    "converged": "Called converged, but does not stay",
    "promise": "Called converging, but does not arrive",
    "no hope": "Said to level off or diverge, but arrives and stays",
    "stays level": "Said to level off, but goes ten times as far",
    "runs away": "Said to drift away, but does not",
    "no recovery": "Said to swing, but comes ten times as near",
    "too slow": "Stopped as too slow, but arrives within the budget",
    "useful": "No warning, at about half of unseen rows right",
    "causes help": "Causes whose removal does not help",
    "causes are all": "Causes without which it still levels off",
    "each cause matters": "One of several causes that does no harm",
    "reason for diverging": "Diverges, with no cause named",
    "reason for stalling": "Levels off, with no cause named",
    "remedy": "Remedies that fail",
    "remedy's cost": "Remedies whose cost is unsaid, or is not there",
    "remedy found": "Runs of the paper's method that need a remedy and get none",
    "method kept": "Remedies that drop a rival which a step size would mend",
    "stability": "Stability's badges that differ from the run's",
    "spectrum": "Unstable by the spectrum, but called converged",
    "sweep": "Cells of a sweep that play otherwise",
    "race": "Entrants scored past the limit, or that play otherwise",
    "rounds repeat": "Rounds in a race that its settings do not repeat",
    "tuned fully": "Entrants that another step size makes a fifth quicker",
    "winner": "Winners that another method beats",
}


def audit(seed: int) -> list[Claim]:
    """Return each statement that is made of this seed's scenario, with whether it is true."""
    threadpool_limits(1)
    scenario = random_scenario(seed)
    run = run_of(scenario)
    claims = [*status_claims(scenario, run), *cause_claims(scenario, run), *remedy_claims(scenario, run)]
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # random settings are often unused
        if seed % STUDY_EVERY == 1:
            claims += [*stability_claims(scenario, run), *sweep_claims(scenario)]
        if seed % RACE_EVERY == 0:
            claims += winner_claims(scenario)
    return [(kind, bool(is_true)) for kind, is_true in claims]


def rows(seeds: range = range(SCENARIOS)) -> Iterator[Row]:
    """Audit these seeds. Each false statement is printed with its seed, as it is found."""
    count = Counter[Claim]()
    with ProcessPoolExecutor() as pool:
        for seed, claims in zip(seeds, pool.map(audit, seeds), strict=True):
            count.update(claims)
            for kind in (kind for kind, is_true in claims if not is_true):
                print(f"Seed {seed}: {FAULTS[kind]}", flush=True)
    for kind, fault in FAULTS.items():
        wrong = count[kind, False]
        total = wrong + count[kind, True]
        yield Row(f"Audit: {fault}", f"{wrong} of {total}")

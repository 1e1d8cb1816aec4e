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
# For each kind of statement: what it means for one to be false, and the share of them that may be.
FAULTS = {
    "converged": ("Called converged, but does not stay", 0),
    "promise": ("Called converging, but does not arrive", 0),
    "no hope": ("Said to level off or diverge, but arrives and stays", 0),
    "stays level": ("Said to level off, but goes ten times as far", 0),
    "runs away": ("Said to drift away, but does not", 0),
    "no recovery": ("Said to swing, but comes ten times as near", 0),
    "too slow": ("Stopped as too slow, but arrives within the budget", 0.02),
    "useful": ("No warning, at about half of unseen rows right", 0),
    "causes help": ("Causes whose removal does not help", 0),
    "causes are all": ("Causes without which it still levels off", 0.02),
    "each cause matters": ("One of several causes that does no harm", 0),
    "reason for diverging": ("Diverges, with no cause named", 0.02),
    "reason for stalling": ("Levels off, with no cause named", 0.02),
    "remedy": ("Remedies that fail", 0),
    "remedy's cost": ("Remedies whose cost is unsaid, or is not there", 0),
    "remedy found": ("Runs of the paper's method that need a remedy and get none", 0.02),
    "method kept": ("Remedies that drop a rival which a step size would mend", 0),
    "stability": ("Stability's badges that differ from the run's", 0),
    "spectrum": ("Unstable by the spectrum, but called converged", 0),
    "sweep": ("Cells of a sweep that play otherwise", 0),
    "race": ("Entrants scored past the limit, or that play otherwise", 0),
    "rounds repeat": ("Rounds in a race that its settings do not repeat", 0),
    "tuned fully": ("Entrants that another step size makes a fifth quicker", 0),
    "winner": ("Winners that another method beats", 0),
}


def audit(seed: int) -> list[Claim]:
    """Return each statement that is made of this seed's scenario, with whether it is true."""
    threadpool_limits(1)
    scenario = random_scenario(seed)
    run = run_of(scenario)
    claims = [*status_claims(scenario, run), *cause_claims(scenario, run), *remedy_claims(scenario, run)]
    if seed % STUDY_EVERY == 1:
        claims += [*stability_claims(scenario, run), *sweep_claims(scenario)]
    if seed % RACE_EVERY == 0:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            claims += winner_claims(scenario)
    return [(kind, bool(is_true)) for kind, is_true in claims]


def rows(seeds: range = range(SCENARIOS)) -> Iterator[Row]:
    """Audit these seeds. Each false statement is printed with its seed, as it is found."""
    count = Counter[Claim]()
    with ProcessPoolExecutor() as pool:
        for seed, claims in zip(seeds, pool.map(audit, seeds), strict=True):
            count.update(claims)
            for kind in (kind for kind, is_true in claims if not is_true):
                print(f"Seed {seed}: {FAULTS[kind][0]}", flush=True)
    for kind, (fault, allowed) in FAULTS.items():
        wrong = count[kind, False]
        total = wrong + count[kind, True]
        yield Row(f"Audit: {fault}", f"{wrong} of {total}", f"{allowed:.0%}", total > 0 and wrong <= allowed * total)

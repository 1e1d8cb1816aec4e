"""Streams a run: the scene, frames in chunks, the verdict, and last the scores."""

import math

import numpy as np
from pydantic import Field

from dsvm_core import Scenario
from dsvm_core.advice.mends import mend_for
from dsvm_core.advice.verdict import badge_for
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.events.event import last_time
from dsvm_core.runs.experiment import Experiment, prepare
from dsvm_core.runs.frames import MAX_FRAMES, Frames
from dsvm_core.runs.terms import stage_numbers

from . import past
from .scene import parts_of, sample, scene, shown_rows
from .scores import scores
from .task import MayWait, OutOfTime, Steps, Task, meanwhile, one_run
from .wire import Packet

VERDICT_FIELDS = ("status", "sentence", "summary", "converged_at", "ending", "cause")
MAX_LINKS = 1200  # of each network, as drawn; a fixed one gets more
CHUNK_SECONDS = 0.1
CHUNK_NUMBERS = 50_000


class Options(Model):
    has_basis: str = Field(default="", max_length=16)  # the digest of the one that the page has


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    experiment = prepare(scenario, data)
    costly = past.is_worth_keeping(experiment)
    known = (yield from past.recall(experiment)) if costly and scenario.events else None
    for stage in experiment.stages[1:]:
        _ = stage.costs.optimum  # here, where it can be stopped
        yield 0.0
    simulation = Simulation(experiment, past=known)
    driver = simulation.driver
    costs = experiment.costs
    yield scene(experiment, driver.own_times, driver.first_frames, options.has_basis)

    # Chunks are cut by counted work, not by the clock, so that a restarted run writes the same ones.
    chunk_steps = driver.budget.steps_in(CHUNK_SECONDS)
    size = int(np.clip(min(chunk_steps, CHUNK_NUMBERS / (costs.n * costs.m)), 1, MAX_FRAMES))
    scored_rows = int(np.clip(2e6 / (costs.n * costs.m), 200, 2000))
    scored = {name: sample(rows, scored_rows) for name, rows in parts_of(experiment).items()}
    pending: list[list[Frames]] = []  # pieces, each with the frames of every two-class problem
    states: list[np.ndarray] = []
    # Up to the last event they are cut by frames alone, since that work may have been spared.
    resumes = int(driver.own_times.searchsorted(last_time(scenario.events), "right")) if scenario.events else 0
    due = chunk_steps
    try:
        while not driver.finished:
            pending.append(simulation.advance(size - _count(pending)))
            if costly:
                states.append(simulation.latest)
            ready = _count(pending)
            reached = driver.stepper.delivered
            overdue = reached == resumes or (reached > resumes and driver.stepper.steps >= due)
            if ready and (ready == size or overdue or driver.finished):
                packet = _frames(experiment, pending, scored)
                if costly:
                    yield past.keep(experiment, reached - ready, states)
                pending = []
                states = []
                due = driver.stepper.steps + chunk_steps
                yield packet
            yield driver.fraction_done
        run = yield from meanwhile(simulation.judged(), 1.0)
        mend = mend_for(run.caveats[0], scenario, data) if run.caveats else None
        yield {
            "kind": "verdict",
            **{name: getattr(run.verdict, name) for name in VERDICT_FIELDS},
            "badge": badge_for(run.verdict.outcome, run.caveats)._asdict(),
            "caveats": [{"kind": caveat.kind, "sentence": caveat.sentence} for caveat in run.caveats],
            "mend": mend and dict(zip(("label", "changes"), mend, strict=True)),
            "trouble": run.trouble and run.trouble.model_dump(),
            "accuracy": run.train_accuracy if run.test_accuracy is None else run.test_accuracy,
            "testScore": run.test_score and run.test_score.words,
            "revealed": simulation.revealed[shown_rows(experiment)],
            "sampled": scored_rows if len(experiment.train) > scored_rows else None,
        }
        yield MayWait()
        yield from scores(experiment, run)
    except OutOfTime:
        if _count(pending):
            yield _frames(experiment, pending, scored)


def _count(pieces: list[list[Frames]]) -> int:
    return sum(len(piece[0]) for piece in pieces)


def _series(frames: Frames) -> Packet:
    return {
        "x": frames.x,
        "loss": frames.loss.clip(max=1e38),
        "gradientSum": frames.gradient_sum,
        "distance": frames.distance,
        "lyapunov": frames.lyapunov.clip(max=1e38),
        "disagreement": frames.disagreement,
        "bias": np.linalg.norm(frames.q_sum, axis=1).round(9),
    }


def _some_links(links: tuple[np.ndarray, ...], count: int) -> tuple[np.ndarray, ...]:
    chosen = sample(np.arange(len(links[0])), count)
    return tuple(part[chosen] for part in links)


def _frames(experiment: Experiment, pieces: list[list[Frames]], scored: dict[str, np.ndarray]) -> Packet:
    problems = [Frames.join(own) for own in zip(*pieces, strict=True)]
    x = np.concatenate([frames.x for frames in problems], axis=-1)
    times = problems[0].times
    schedules = [stage.schedule for stage in experiment.stages]
    stages = stage_numbers(experiment, times)
    periods = np.empty(len(times), dtype=np.int64)
    for stage in np.unique(stages):
        periods[stages == stage] = schedules[stage].distinct_periods(times[stages == stage])
    numbers = dict[tuple[int, int], int]()
    places = [numbers.setdefault(key, len(numbers)) for key in zip(stages.tolist(), periods.tolist(), strict=True)]
    networks = [schedules[stage].links_in(period)[:3] for stage, period in numbers]
    most = MAX_LINKS if math.isfinite(experiment.network.schedule.period) else 3 * MAX_LINKS
    drawn = [links if len(links[0]) <= most else _some_links(links, most) for links in networks]
    source, target, weight = (np.concatenate(part) for part in zip(*drawn, strict=True))
    return {
        "kind": "frames",
        "series": [_series(frames) for frames in problems],
        "accuracy": {name: experiment.accuracy(x, rows) for name, rows in scored.items()},
        "network": np.array(places),
        "links": {
            "counts": [len(links[0]) for links in drawn],
            "totals": [len(links[0]) for links in networks],
            "source": source.astype(np.uint8),
            "target": target.astype(np.uint8),
            "weight": weight,
        },
    }


TASK = Task(one_run, _produce, Options)

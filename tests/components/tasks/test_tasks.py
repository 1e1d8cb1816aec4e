import contextlib
import json

import numpy as np
import pytest

from components.jobs.lanes import lane_for
from components.tasks import TASKS
from components.tasks.compare import entrant_in
from components.tasks.run import MAX_LINKS
from components.tasks.sweep import cells_in
from components.tasks.task import Note
from components.tasks.wire import decode, encode, unpacked
from dsvm_core import Scenario, compare, simulate, stability, sweep
from dsvm_core.numerics.integrator import Integrator
from dsvm_core.runs.problem import load_data
from dsvm_core.studies.stability import Scan, Spectrum

RING = Scenario(topology="ring", agents=8, switching="fixed", duration=20)


def packets(task, scenario, **options):
    arguments = (scenario, load_data(scenario), TASKS[task].options.parse(options))
    TASKS[task].estimate(*arguments)
    return decode(b"".join(encode(step) for step in TASKS[task].produce(*arguments) if isinstance(step, dict)))


def test_what_is_sent_is_bounded_however_fast_a_dense_network_switches():
    frames = packets("run", Scenario(topology="complete", agents=60, switch_rate=1000, duration=0.5))[1:-2]
    assert sum(len(packet["network"]) for packet in frames) == 400
    assert sum(len(packet["links"]["source"]) for packet in frames) <= 400 * MAX_LINKS
    assert frames[0]["links"]["totals"][0] == 60 * 59


def test_a_studys_packets_give_back_what_python_has():
    slow = RING.replace(alpha=0.1)
    spectrum, scan, conclusion = packets("stability", slow)
    study = stability(slow)
    np.testing.assert_array_equal(unpacked(Spectrum, spectrum).eigenvalues, study.eigenvalues)
    assert (unpacked(Scan, scan).best_alpha, conclusion["sentence"]) == (study.best_alpha, study.conclusion)
    assert conclusion["rate"] == pytest.approx(-study.growth_rate, rel=0.02)

    values = {"alpha": [0.3, 30], "topology": ["ring", "star"]}
    cells = sweep(RING, values, seeds=2, finish="duration").cells
    assert cells_in(packets("sweep", RING, values=values, seeds=2)) == cells

    (entrant,) = compare(Scenario(), ["push_pull"], seeds=2).entrants
    sent = entrant_in(packets("compare", Scenario(), methods=["push_pull"], seeds=2)[1])
    np.testing.assert_array_equal(sent.band("rounds"), entrant.band("rounds"))


def test_an_exported_chart_is_pythons_figure_with_the_pinned_run_named():
    scenario = Scenario(dataset="iris3", kernel="linear")
    own = json.loads(simulate(scenario).figure("loss", at=0.5).to_json())
    (sent,) = packets("figure", scenario, chart="loss", at=0.5, pinned=scenario.replace(alpha=3), pinned_name="α = 3")
    assert sent["figure"]["layout"]["title"] == own["layout"]["title"]
    assert [trace["name"] for trace in sent["figure"]["data"]] == ["α = 3", *(trace["name"] for trace in own["data"])]


def test_a_long_run_to_arrival_keeps_streaming_and_writes_the_same_chunks_each_time():
    scenario = Scenario(finish="arrival", link_strength=1)
    first, second = ([len(packet["network"]) for packet in packets("run", scenario)[1:-2]] for _ in range(2))
    assert first == second
    assert first[0] < sum(first) == len(simulate(scenario).times)
    assert max(first[-3:]) < 20  # the late frames are the costly ones


def test_a_remedy_comes_with_its_words_and_waits_in_a_slower_lane():
    trouble = packets("run", RING)[-2]["trouble"]
    (found,) = packets("remedy", RING, **trouble)
    assert found["offer"]["changes"] == simulate(RING).remedy
    assert found["offer"]["label"].startswith("Lower step size α to 0.")
    lanes = [lane_for(TASKS[task].estimate(RING, load_data(RING), None)) for task in ("run", "remedy")]
    assert lanes == ["light", "medium"]


def with_notes(scenario, notes):
    """A run's packets as bytes, with notes kept as the runner keeps them."""
    steps, sent, answer = TASKS["run"].produce(scenario, load_data(scenario), TASKS["run"].options()), [], None
    with contextlib.suppress(StopIteration):
        while True:
            step, answer = steps.send(answer), None
            if isinstance(step, dict):
                sent.append(encode(step))
            elif isinstance(step, Note) and step.content:
                notes[step.name] = step.content
            elif isinstance(step, Note):
                answer = notes.get(step.name)
    return sent


def test_a_costly_past_is_not_solved_again_and_the_packets_are_the_same(monkeypatch):
    scenario, notes, reached = Scenario(points=20_000, alpha=0.01, finish="arrival"), {}, []
    advance = Integrator.advance
    monkeypatch.setattr(
        Integrator, "advance", lambda self, *args: reached.append((self, self.t)) or advance(self, *args)
    )
    for frame, kind in ((60, "crash"), (130, "return")):
        at = decode(with_notes(scenario, notes)[0])[0]["times"][frame]
        scenario = scenario.replace(events=[*scenario.events, {"at": at, "kind": kind, "agent": 1}])
        reached.clear()
        spared = with_notes(scenario, notes)
        run = reached[0][0]  # any others are the verdict's trials
        assert min(t for integrator, t in reached if integrator is run) == at
        assert spared == with_notes(scenario, {})

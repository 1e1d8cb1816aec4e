import contextlib

import numpy as np
import pytest

from components.jobs.lanes import lane_for
from components.tasks import TASKS
from components.tasks.run import MAX_LINKS
from components.tasks.task import Note
from components.tasks.wire import decode, encode
from dsvm_core import Scenario, simulate
from dsvm_core.numerics.integrator import Integrator
from dsvm_core.runs.problem import load_data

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


def test_runs_bear_out_the_stability_figures():
    _, scan, _ = packets("stability", RING)
    assert simulate(RING.replace(alpha=0.7 * scan["lost"], duration=60)).verdict.status == "converged"
    assert simulate(RING.replace(alpha=1.3 * scan["lost"], duration=60)).verdict.status == "diverged"
    assert scan["best"]["growth"] <= scan["growths"].min() + 1e-3

    slow = RING.replace(alpha=0.1)
    assert packets("run", slow)[-2]["rate"] == pytest.approx(-packets("stability", slow)[0]["growth"], rel=0.02)


def test_stability_is_of_the_papers_method_whichever_is_chosen():
    assert packets("stability", Scenario(method="alone"))[0]["growth"] == packets("stability", Scenario())[0]["growth"]


def test_stability_states_its_size_limit():
    with pytest.raises(ValueError, match="1,600 rows, and this study stops at 800"):
        packets("stability", Scenario(agents=200))


def test_each_cell_of_a_sweep_is_the_median_of_its_runs():
    axes = [{"name": "alpha", "low": 0.3, "high": 30}, {"name": "agents", "low": 3, "high": 8}]
    scenario = RING.replace(test_share=0.2)
    grid, *rest = packets("sweep", scenario, axes=axes, steps=2, seeds=3)
    cells = [cell for packet in rest for cell in packet["cells"]]
    assert grid["values"] == [[0.3, 30], [3, 8]]
    runs = [simulate(scenario.replace(alpha=0.3, agents=8, seed=seed)) for seed in range(3)]
    assert cells[2]["time"] == pytest.approx(np.median([run.verdict.converged_at for run in runs]), rel=0.03)
    assert cells[2]["accuracy"] == np.median([run.test_accuracy for run in runs])
    assert [cell["diverged"] for cell in cells] == [0, 0, 0, 3]


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ([("mu", 1, 2), ("mu", 1, 2)], "two different ones"),
        ([("seed", 1, 2)], "Choose one setting"),
        ([("alpha", 5, 1)], "must run upwards"),
        ([("agents", 2, 999)], "within 2 to 200"),
        ([("switch_rate", 1, 2)], "no switching rate"),
    ],
)
def test_a_senseless_sweep_is_refused(axes, message):
    with pytest.raises(ValueError, match=message):
        packets("sweep", RING, axes=[dict(zip(("name", "low", "high"), axis, strict=True)) for axis in axes])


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

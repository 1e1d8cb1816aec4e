"""The sweep, held to single runs, and its sentences on made-up cells."""

import csv
import io
import warnings
from dataclasses import replace

import numpy as np
import pytest

from dsvm_core import Scenario, simulate, sweep
from dsvm_core.studies.sweep import Cell, plan_for
from dsvm_core.studies.sweep_wording import cell_words, conclusion_of, held_fixed, table_of, value_words
from tests.core.advice.test_verdict import PAIRS

RING = Scenario(topology="ring", switching="fixed", alpha=1)
SHAPES = {"topology": ["star", "grid", "complete"]}


@pytest.mark.parametrize(
    ("scenario", "values"),
    [
        (RING.replace(test_share=0.2), {"alpha": np.array([0.5, 9]), "agents": range(4, 6)}),
        (Scenario(test_share=0.2, alpha=1), {"method": ["alone", "penalty"], "dataset": ["moons", "iris"]}),
        (Scenario(test_share=0.2, events=[{"at": 0.3, "kind": "leave", "agent": 1}]), {"points": [40, 80]}),
        (Scenario(test_share=0.2), {"duration": [0.3, 3]}),
    ],
)
def test_a_cell_is_the_run_of_its_changes(scenario, values):
    for cell in sweep(scenario, values).cells:
        run = simulate(scenario.replace(**cell.changes))
        expected = (run.verdict.status, run.verdict.converged_at, run.distance[-1], run.test_accuracy)
        assert (cell.status, cell.converged_at, cell.distance, cell.accuracy) == expected
        apart = run.times[run.disagreement > 1e-3]
        if cell.agreed_at is None:
            assert apart[-1] == run.times[-1] or cell.status == "diverged"
        else:
            assert apart[-1] < cell.agreed_at <= run.times[run.times > apart[-1]][0]


def test_cells_run_to_their_ending_unless_told_otherwise():
    statuses = [sweep(Scenario(), {"alpha": [0.1]}, **more).cells[0].status for more in ({}, {"finish": "duration"})]
    assert statuses == ["converged", "converging"]


def test_several_seeds_give_medians_and_a_table():
    study = sweep(RING, {"alpha": [0.5, 9]}, seeds=3)
    times = [simulate(RING.replace(alpha=0.5, seed=seed, finish="arrival")).verdict.converged_at for seed in range(3)]
    first, second = csv.DictReader(io.StringIO(study.to_csv()))
    assert float(first["converged_at"]) == study.cells[0].converged_at == np.median(times)
    assert (second["status"], second["converged_at"], second["seeds_diverged"]) == ("diverged", "", "3")


def test_a_cell_that_cannot_be_run_says_why_and_the_others_go_on():
    study = sweep(Scenario(events=[{"at": 1, "kind": "kick", "agent": 0}]), {"method": ["tracking", "admm"]})
    assert [cell.status for cell in study.cells] == ["converged", "refused"]
    assert "cannot take events" in study.conclusion


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "Choose one setting"),
        ({"alpha": [1], "C": [1], "mu": [1]}, "Choose one setting"),
        ({"alpah": [1]}, "did you mean “alpha”"),
        ({"events": [[]]}, "not a setting"),
        ({"alpha": []}, "one value or more"),
        ({"alpha": [0, 1]}, "must be a number from"),
        ({"switch_rate": [1, 2]}, "no effect with the present “Switching”"),
        ({"degree": [2, 3]}, "no effect with the present “Kernel”"),
        ({"dataset": ["painted"]}, "Paint points"),
    ],
    ids=str,
)
def test_a_senseless_sweep_is_refused(values, words):
    with pytest.raises(ValueError, match=words):
        sweep(RING, values)


def said(values, times, scenario=RING, measure="converged_at"):
    """The conclusion on cells with these times. A list of times is one for each seed."""
    seeds = np.size(times[0])
    plan = plan_for(scenario, values, seeds, "arrival")

    def cell(changes, time):
        parts = tuple(cell(changes, each) for each in time) if np.ndim(time) else ()
        time = np.median(time) if parts else time
        return Cell(changes, "converged" if time else "diverged", time, time, 0, time, parts=parts)

    return conclusion_of(plan, [*map(cell, plan.grid, times)], measure)


@pytest.mark.parametrize(
    ("values", "times", "words"),
    [
        (SHAPES, [9, 5, 2], "The quickest is “Complete”, which converges at t = 2. That is with one seed. All 3"),
        (SHAPES, [9, 2.1, 2], "t = 2; “Grid” is about as good."),
        (
            SHAPES,
            [None, 5, None],
            "“Grid”, which converges at t = 5. That is with one seed. Of 3 cells, 1 converges and 2",
        ),
        (SHAPES, [[9] * 3, [5] * 3, [2] * 3], "The seeds agree: that choice is best, or nearly, with each of the 3."),
        (SHAPES, [[9] * 3, [5, 5, 1], [2] * 3], "The seeds disagree: that choice is best, or nearly, with 2 of the 3."),
        ({"agents": [4, 8, 16]}, [1, 4, 16], "grows about as n to the power 2.0. The quickest is n = 4"),
        ({"agents": [4, 8, 16]}, [[1, 1], [2, 4], [4, 16]], "(1.0 to 2.0 over the seeds)"),
        ({"agents": [2, 4, 8, 16]}, [5, 1, 8, 64], "to the power 3.0, from n = 4 on."),
        ({"agents": [2, 4, 8, 16, 32, 64]}, [1.1, 1, 4, 16, 64, 256], "to the power 2.0, from n = 4 on."),
        ({"alpha": [1, 2, 4]}, [4, 2, 1], "falls about as α to the power -1.0"),
        ({"alpha": [1, 2, 4]}, [4, 2, 1], "α = 4, the most that was tried, which"),
        ({"seed": [0, 1]}, [4, 2], "Over the seeds, the time to converge runs from 2 to 4."),
        ({"switching": ["failures"], "switch_rate": [0, 5]}, [1, 2], "switching rate “never”"),
        ({"alpha": [1, 2], "C": [1, 9]}, [5, 3, 1, 4], "The quickest is α = 2 for C = 1 and α = 1 for C = 9."),
    ],
)
def test_the_answer_in_a_sentence(values, times, words):
    assert words in said(values, times)


def test_it_warns_of_a_setting_that_no_cell_uses():
    with pytest.warns(UserWarning, match="degree=4 has no effect with kernel='linear'"):
        sweep(RING.replace(degree=4), {"kernel": ["linear", "quadratic"]})
    with warnings.catch_warnings(action="error"):
        sweep(RING.replace(degree=2), {"kernel": ["linear", "polynomial"]})


def test_no_slope_is_quoted_for_a_valley_and_no_best_if_all_diverge():
    assert "power" not in said({"alpha": [1, 2, 4]}, [4, 1, 4])
    assert "power" not in said({"alpha": [1, 2, 4, 8, 16, 32]}, [256, 64, 16, 4, 1, 1.1])
    assert said(SHAPES, [None] * 3) == "All 3 cells diverge."
    assert "most accurate is “Star”, which gets 90.0% right" in said(SHAPES, [0.9, 0.5, 0.6], measure="accuracy")


@pytest.mark.parametrize(("switching", "is_said"), [("reshuffle", True), ("fixed", False)])
def test_it_says_when_reshuffling_hides_the_shape(switching, is_said):
    assert ("Reshuffling hides" in said(SHAPES, [3, 2, 1], RING.replace(switching=switching))) == is_said


@pytest.mark.parametrize(
    ("values", "kind", "names"),
    [
        ({"kernel": ["linear", "quadratic"]}, "bar", ["Accuracy"]),
        ({"topology": ["star", "grid"], "agents": [3, 4]}, "scatter", ["Star", "Grid"]),
        ({"alpha": [0.1, 0.2], "C": range(1, 8)}, "heatmap", ["Time to converge", "Best in its row"]),
    ],
)
def test_the_chart_suits_the_settings(values, kind, names):
    figure = sweep(RING, values).figure()
    assert (figure.data[0].type, [trace.name for trace in figure.data]) == (kind, names)


def test_it_says_when_a_drawing_has_another_number_of_agents():
    scenario = RING.replace(drawing=PAIRS["drawing"])
    assert "The drawing has 3 agents" in said({"topology": ["drawn", "star"]}, [1, 2], scenario)


def test_one_winner_in_every_row_is_named_once():
    assert said({"topology": ["star", "grid"], "agents": [4, 8]}, [4, 5, 1, 2]).startswith(
        "For every n, the quickest is “Grid”."
    )


@pytest.mark.parametrize(
    ("scenario", "values", "measure", "words"),
    [
        (RING, SHAPES, "distance", "Every cell ends within 0.001 of the optimum"),
        (Scenario(), {"delay": [0, 0.02, 0.05]}, None, "The quickest is no delay on links, which"),
        (Scenario(switching="fixed"), {"method": ["tracking", "admm"]}, None, "For “Consensus ADMM”: It needs"),
        (Scenario(C=0.001, alpha=1), {"degree": [2, 3, 4]}, "accuracy", "calls every point “Outside”"),
        (Scenario(), {"dataset": ["circle", "blobs"]}, None, "For “Blobs”: The classifier does no better"),
        (Scenario(), {"C": [0.001, 0.01, 0.1, 1]}, None, "For C = 0.1: The classifier calls every point"),
    ],
)
def test_the_conclusion_claims_no_more_than_the_cells_show(scenario, values, measure, words):
    if "degree" in values:
        scenario = scenario.replace(kernel="polynomial")
    assert words in sweep(scenario, values, measure=measure).conclusion


def test_the_figure_names_what_was_held_fixed():
    note = sweep(RING.replace(agents=6, noise=0.1), SHAPES).figure().layout.title.subtitle.text.replace("<br>", " ")
    held = note.partition("Held fixed: ")[2]
    assert all(words in held for words in ("= 6", "“Fixed”", "α = 1", "noise = 0.1"))
    assert "shape" not in held


def test_a_tie_says_what_the_seeds_make_of_it_and_a_loop_of_one_is_named():
    def conclusion(seeds):
        return sweep(RING, {"alpha": [0.5, 0.501, 0.502]}, seeds=seeds).conclusion

    assert "That is with one seed." in conclusion(1)
    assert "The seeds agree: that is so with each of the 2." in conclusion(2)
    assert "the same as Fixed" in sweep(RING, {"switching": ["fixed", "loop"]}).conclusion


def test_averaging_is_judged_by_the_time_to_agree():
    study = sweep(Scenario(method="average", agents=20, switching="fixed"), {"topology": ["star", "complete"]})
    assert study.conclusion.startswith("The quickest to agree is “Complete”")


@pytest.mark.parametrize(
    ("values", "times", "words"),
    [
        (SHAPES, [2.1, 2.15, 2], "All are about as good as “Complete”, which converges at t = 2. That is with one"),
        (SHAPES, [9, 2.3, 2], "t = 2. That is"),
        (SHAPES, [[2, 2, 9], [2] * 3, [2] * 3], "that is so of the medians, but with only 2 of the 3."),
        ({"alpha": [1, 2, 3, 4]}, [1, 1, 9, 1], "α = 1, the least that was tried, which converges at t = 1; α = 2 and"),
        ({"alpha": [1, 2, 3, 4, 5]}, [9, 1, 1, 1, 1], "The quickest is α = 2, which converges at t = 1; 3 more are"),
        (
            {"alpha": [1, 2]},
            [1, 1],
            "α = 1, which converges at t = 1; α = 2 is about as good. That is with one seed. Both",
        ),
        ({"alpha": [1]}, [1], "The one cell converges."),
        ({"class_weights": [False, True]}, [2, 1], "” on, which"),
        ({"seed": [0, 1]}, [2, 2], "is always about 2."),
        ({"alpha": [1, 2], "C": [1, 9]}, [5, 3, 1, 4], "The quickest of all is α = 2 with C = 1, which"),
        (
            {"agents": [4, 8, 16], "topology": ["star", "grid"]},
            [1, 1, 2, 4, 4, 16],
            "with “Star” it grows about as n to the power 1.0; with “Grid” it grows about as n to the power 2.0.",
        ),
        (
            {"alpha": [1, 2], "C": range(1, 8)},
            [1] * 6 + [3] + [2] * 7,
            "is α = 1 for C = 1, α = 1 for C = 3, α = 1 for C = 5 and α = 2 for C = 7.",
        ),
        (
            {"alpha": [1, 2], "kernel": ["linear", "rbf"]},
            [1, 1, 2, 2],
            "For every value of “Kernel”, the quickest is α = 1.",
        ),
        ({"alpha": [1, 2], "C": [1, 2, 3]}, [1, 1, None, 2, 2, None], "is α = 1 for C = 1 and α = 1 for C = 2."),
        ({"method": ["tracking", "dgd"]}, [1, 2], "The methods share one step size here"),
    ],
)
def test_ties_edges_and_rows_in_the_sentence(values, times, words):
    assert words in said(values, times)


@pytest.mark.parametrize(
    ("values", "times", "unsaid"),
    [
        ({"alpha": [1, 2, 4]}, [1, 1.2, 1.44], "power"),
        ({"alpha": [1, 2]}, [1, 4], "power"),
        ({"alpha": [1, 2, 4, 8, 16, 32, 64]}, [90, 50, 30, 20, 1, 2, 4], "power"),
        ({"agents": [4, 8, 16]}, [1, 4, 16], "over the seeds"),
        ({"alpha": [1, 2], "C": [1, 2]}, [1, None, 2, None], "for C"),
        ({"alpha": [1, 2]}, [1, 4], "step size here"),
        ({"alpha": [1, 2]}, [1, 4], "fixed duration"),
        ({"switching": ["fixed", "reshuffle"]}, [1, 4], "loop"),
        (SHAPES, [1, 2, 3], "drawing"),
    ],
)
def test_what_the_cells_do_not_show_is_not_said(values, times, unsaid):
    assert unsaid not in said(values, times)


def test_the_notes_say_which_rows_and_which_duration_the_cells_had():
    def notes(scenario, values, measure="accuracy"):
        return said(values, [0.5, 0.6], scenario, measure)

    assert notes(RING.replace(test_share=0.2), {"C": [1, 2]}).endswith("Accuracy is on the test rows.")
    assert notes(RING.replace(test_share=0.2), {"test_share": [0, 0.1]}).endswith("rows that no agent has seen.")
    assert notes(RING.replace(switching="reshuffle"), {"agents": [3, 4]}).endswith("rows that no agent has seen.")
    assert "Reshuffling" in notes(RING.replace(switching="reshuffle"), {"agents": [3, 4]}, "converged_at")
    assert "Reshuffling" not in notes(Scenario(), {"agents": [3, 4]}, "converged_at")
    assert "Reshuffling" not in notes(Scenario(switch_rate=0), {"topology": ["star", "grid"]}, "converged_at")
    assert "fixed duration that is set, 2." in sweep(RING, {"alpha": [1]}, finish="duration").conclusion


@pytest.mark.parametrize(
    ("notes", "words"),
    [
        (["A.", "A.", "A."], "converge. A."),
        (["A.", "", "B."], "For “Complete”: B. For “Star”: A."),
        (["A.", "B.", "C."], "For “Complete”: C. 2 more cells have a warning, which the CSV gives."),
    ],
)
def test_the_best_cells_warning_comes_first(notes, words):
    plan = plan_for(RING, SHAPES, 1, "arrival")
    cells = [
        Cell(*each[:1], "converged", each[1], note=each[2]) for each in zip(plan.grid, [9, 5, 2], notes, strict=True)
    ]
    assert conclusion_of(plan, cells, "converged_at").endswith(words)


def test_a_cell_in_words_and_in_the_table():
    plan = plan_for(RING.replace(events=[{"at": 1, "kind": "kick", "agent": 0}]), {"alpha": [1]}, 2, "arrival")
    good, bad = Cell({"alpha": 1}, "converged", 2, distance=0.5), Cell({"alpha": 1}, "diverged", distance=9)
    cells = [
        replace(good, note="Careful."),
        replace(good, status="stalled", note="Careful."),
        bad,
        Cell({"alpha": 1}, "refused", note="No."),
        replace(good, parts=(good, bad)),
    ]
    assert [cell_words(plan, cell, "distance").removeprefix("α = 1: ") for cell in cells] == [
        "ends 0.5 from the optimum; has a warning",
        "ends 0.5 from the optimum; stalls or is too slow",
        "diverges",
        "No.",
        "ends 0.5 from the optimum; 1 of 2 seeds diverge",
    ]
    assert table_of(plan, cells[-1:]).splitlines()[1] == "1,converged,2,,0.5,,2,1,1,"
    assert held_fixed(plan).endswith("C = 1.5, 1 event.")
    assert [value_words("alpha", value) for value in (1234.5, 999.99)] == ["1,234.5", "1000"]

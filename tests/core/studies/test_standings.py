"""What is said and written of a race, on made-up results."""

import csv

import pytest

from dsvm_core import Scenario, compare
from dsvm_core.api.race import Race
from dsvm_core.studies.entrant import Entrant, over_seeds


def arrived(method, rounds, numbers_sent, computation, **more):
    return Entrant(method, arrived=True, rounds=rounds, numbers_sent=numbers_sent, computation=computation, **more)


def seeded(method, *rounds):
    """An entrant whose every cost is its rounds, for each seed. None is for no arrival."""
    return over_seeds(
        [
            arrived(method, each, each, each, distance=1e-4, accuracy=1) if each else Entrant(method, distance=0.5)
            for each in rounds
        ]
    )


BOTH = "Of the 2 that arrived and revealed no points,"
ALL = "numbers sent, rounds and computation"
NONE = "No method that keeps its points arrived within 2,000 rounds"


@pytest.mark.parametrize(
    ("entrants", "conclusion"),
    [
        (
            [Entrant("extra", stood_aside="No."), arrived("centre", 1, 1, 1)],
            "No method that keeps its points has run. EXTRA could not run here.",
        ),
        ([Entrant("extra", diverged=True, distance=1)], f"{NONE}. EXTRA diverged at every setting that was tried."),
        (
            [
                Entrant("admm", distance=0.5),
                Entrant("extra", distance=0.2),
                Entrant("dgd", distance=0.9),
                Entrant("push_pull", diverged=True, distance=0.1),
            ],
            f"{NONE}: EXTRA came closest, 0.2 away. Push-Pull diverged at every setting that was tried.",
        ),
        (
            [Entrant("admm", distance=0.5), arrived("extra", 1, 1, 1, own_network=True, links=1200)],
            "Of the methods that keep their points, only EXTRA (on its own network of 1,200 links) arrived.",
        ),
        (
            [arrived("extra", 50, 50, 50), arrived("push_pull", 10, 10, 10)],
            "Of the 2 that arrived and revealed no points, Push-Pull won on numbers sent, rounds and computation.",
        ),
        (
            [arrived("extra", 50, 10, 10), arrived("push_pull", 10, 50, 50)],
            "Of the 2 that arrived and revealed no points, EXTRA won on numbers sent and computation; "
            "Push-Pull won on rounds.",
        ),
        (
            [arrived("extra", 10, 10, 10), arrived("push_pull", 10, 50, 10), arrived("dgd", 90, 90, 90)],
            "Of the 3 that arrived and revealed no points, EXTRA won on numbers sent; "
            "EXTRA and Push-Pull tied on rounds and computation.",
        ),
        ([seeded("extra", 1791), seeded("push_pull", 1794)], f"{BOTH} EXTRA and Push-Pull tied on {ALL}."),
        ([seeded("extra", 100), seeded("push_pull", 109)], f"{BOTH} EXTRA and Push-Pull tied on {ALL}."),
        ([seeded("extra", 100), seeded("push_pull", 111)], f"{BOTH} EXTRA won on {ALL}."),
        (
            [Entrant("admm", distance=0.21), Entrant("extra", distance=0.2)],
            f"{NONE}: Consensus ADMM and EXTRA came closest, 0.2 away.",
        ),
        (
            [seeded("extra", 10, 30, 50), seeded("push_pull", 20, None, 60)],
            f"{BOTH} EXTRA won on {ALL} with all 3 seeds. Push-Pull arrived with only 2 of the 3 seeds.",
        ),
        (
            [seeded("extra", 10, 10, 50), seeded("push_pull", 20, 20, 40)],
            f"{BOTH} there is no winner on {ALL}, where EXTRA and Push-Pull each led or tied with some of the 3 seeds.",
        ),
        (
            [seeded("extra", 10, None), seeded("push_pull", None, None)],
            "Of the methods that keep their points, only EXTRA arrived, with 1 of 2 seeds.",
        ),
    ],
)
def test_the_conclusion(entrants, conclusion):
    assert Race(entrants, 2000).conclusion == conclusion


@pytest.mark.parametrize(
    ("rounds", "median", "spread"),
    [((30, 10, 80), 30, (10, 80)), ((30, 10, None), 30, (10, None)), ((10, None, None), None, (10, None))],
)
def test_a_seed_with_no_arrival_counts_as_the_slowest(rounds, median, spread):
    entrant = seeded("extra", *rounds)
    assert (entrant.rounds, entrant.range_of("rounds"), entrant.arrived) == (median, spread, None not in rounds)


def test_the_table_has_each_entrants_settings_and_what_became_of_it():
    entrants = [
        Entrant("saddle", tuned={"alpha": 2, "gain": 3}, diverged=True, note="A note."),
        Entrant("extra", stood_aside="It cannot."),
        Entrant("dgd"),
    ]
    rows = csv.DictReader(Race(entrants, 2000).to_csv().splitlines())
    assert [(row["alpha"], row["gain"], row["note"], row["arrived"], row["own_network"]) for row in rows] == [
        ("2", "3", "It diverged. A note.", "False", "False"),
        ("", "", "It cannot.", "False", "False"),
        ("", "", "", "False", "False"),
    ]


def test_methods_are_named_once_each_and_must_exist():
    for methods in ("centre", ["centre", "centre"]):
        assert [each.method for each in compare(Scenario(), methods).entrants] == ["centre"]
    with pytest.raises(ValueError, match=r"must be one of tracking, .* or a function, not “first”"):
        compare(Scenario(), ["centre", "first", "second"])

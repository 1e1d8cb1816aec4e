"""What is said and written of a race, on made-up results."""

import csv

import pytest

from dsvm_core import Scenario, compare
from dsvm_core.studies.race import Entrant
from dsvm_core.studies.standings import Race


def arrived(method, rounds, numbers_sent, computation, **more):
    return Entrant(method, arrived=True, rounds=rounds, numbers_sent=numbers_sent, computation=computation, **more)


NONE = "No method that keeps its points arrived within 2,000 rounds"


@pytest.mark.parametrize(
    ("entrants", "conclusion"),
    [
        ([Entrant("extra", stood_aside="No."), arrived("centre", 1, 1, 1)], "No method that keeps its points has run."),
        ([Entrant("extra", diverged=True, distance=1)], f"{NONE}."),
        (
            [
                Entrant("admm", distance=0.5),
                Entrant("extra", distance=0.2),
                Entrant("dgd", distance=0.9),
                Entrant("push_pull", diverged=True, distance=0.1),
            ],
            f"{NONE}: EXTRA came closest, 0.2 away.",
        ),
        (
            [Entrant("admm", distance=0.5), arrived("extra", 1, 1, 1, own_network=True, links=1200)],
            "Of the methods that keep their points, only EXTRA (on its own network of 1,200 links) arrived.",
        ),
        (
            [arrived("extra", 50, 50, 50), arrived("push_pull", 10, 10, 10)],
            "Of the 2 that arrived and kept their points, Push-Pull won on numbers sent, rounds and computation.",
        ),
        (
            [arrived("extra", 50, 10, 10), arrived("push_pull", 10, 50, 50)],
            "Of the 2 that arrived and kept their points, EXTRA won on numbers sent and computation; "
            "Push-Pull won on rounds.",
        ),
        (
            [arrived("extra", 10, 10, 10), arrived("push_pull", 10, 50, 10), arrived("dgd", 90, 90, 90)],
            "Of the 3 that arrived and kept their points, EXTRA won on numbers sent; "
            "EXTRA and Push-Pull tied on rounds and computation.",
        ),
    ],
)
def test_the_conclusion(entrants, conclusion):
    assert Race(entrants, 2000).conclusion == conclusion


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
    with pytest.raises(ValueError, match=r"must be one of tracking, .* not “first”"):
        compare(Scenario(), ["centre", "first", "second"])

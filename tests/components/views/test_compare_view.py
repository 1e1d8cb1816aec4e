"""The Compare view's callbacks, with no browser. What it shows is what Python gives."""

from dataclasses import replace

import pytest

from components.views.compare import _arrival, _cost
from dsvm_core import Scenario, compare
from dsvm_core.studies.entrant import Entrant

from .renderer import Renderer, rows_of, text_of

METHODS = ["tracking", "centre", "extra"]


def test_the_table_the_sentence_and_the_file_are_pythons(app):
    page = Renderer(app, "compare", {"methods": [*reversed(METHODS), "unknown"]})
    race = compare(Scenario(), METHODS)
    tracking = race.entrants[0]
    assert (page.line, page["entrants.value"]) == (("Done", race.conclusion), METHODS)
    assert not page["compare-save.disabled"]
    assert page.click("compare-save")["compare-file.data"]["content"] == race.to_csv()
    head, first, _, aside = rows_of(page["compare-table.children"])
    assert head[-2:] == ["Accuracy", "Tuned to"]
    costs = [f"{value:,}" for value in (tracking.rounds, tracking.numbers_sent, tracking.computation)]
    assert first[1:8] == ["Play", "yes", *costs, "0", f"{tracking.accuracy:.1%}"]
    assert first[8].startswith(f"α\u00a0{tracking.tuned['alpha']:g}, mixing")
    assert aside[1:] == ["", "not run", *[""] * 6]
    assert "Network needed: " in aside[0]
    assert aside[0].endswith(race.entrants[2].stood_aside)
    labels = {option["value"]: option["label"] for option in page["entrants.options"]}
    assert [labels[name]["props"]["className"] for name in ("tracking", "extra")] == ["", "unable"]
    assert "(needs a" in text_of(labels["extra"])
    assert page.text("compare-table-hint").startswith("Each gets 2,000 rounds, and the same search. Always")
    assert page.text("compare-curves-hint").endswith("Ringed points were revealed.")
    assert [page[f"compare-{name}-graph.figure"]["layout"]["showlegend"] for name in ("cost", "curves")] == [False] * 2
    assert page["compare-seeds.options"] == list(range(1, 11))


def test_seeds_own_networks_and_the_cost_reach_the_race(app):
    choices = {"methods": ["extra"], "own_networks": ["yes"], "seeds": 2, "cost": "computation"}
    page = Renderer(app, "compare", choices, test_share=0.2)
    (entrant,) = compare(Scenario(test_share=0.2), ["extra"], own_networks=True, seeds=2).entrants
    head, row = rows_of(page["compare-table.children"])
    assert (head[-2], row[0].endswith(f"★ On its own {entrant.links} links.")) == ("Test accuracy", True)
    assert row[3].startswith(f"{entrant.rounds:,}")
    assert "Medians of 2 seeds" in page.text("compare-table-hint")
    assert page.text("compare-curves-hint") == "The furthest agent’s."
    layout = page["compare-cost-graph.figure"]["layout"]
    assert (layout["showlegend"], layout["xaxis"]["title"]["text"][:11]) == (True, "computation")


def test_play_opens_a_methods_run_and_coming_back_shows_the_same_race(app):
    page = Renderer(app, "compare", {"methods": ["tracking"]})
    said = page.line
    assert page.set({"play": "tracking"}, "n_clicks", None)["open.data"] is None
    opened = page.click({"play": "tracking"})["open.data"]
    (entrant,) = compare(Scenario(), ["tracking"]).entrants
    assert Scenario.parse(opened["scenario"]) == Scenario().replace(**entrant.changes)
    played = opened["studies"]["compare"]["played"]
    assert (played["before"]["alpha"], "method" in played["after"]) == (10, False)
    back = Renderer(app, "compare", {"methods": ["tracking"], "played": played}, **entrant.changes)
    assert back.line == said
    assert back.text("compare-table-hint").startswith("This race is of the settings before Play.")
    back.set("scenario", "data", back["scenario.data"] | {"alpha": 7})
    assert back["compare-result.data"]["scenario"]["alpha"] == 7


def test_with_no_method_it_asks_for_one(app):
    page = Renderer(app, "compare", {"methods": []})
    assert (page.line, page["compare-save.disabled"]) == (
        ("Cannot run", "Tick at least one of the listed methods."),
        True,
    )


ARRIVED = Entrant("dgd", arrived=True, rounds=1000)
SHORT = Entrant("dgd", distance=0.25)


@pytest.mark.parametrize(
    ("entrant", "arrival", "rounds"),
    [
        (SHORT, "no, 0.25 away", "–"),
        (replace(SHORT, diverged=True), "diverged", "–"),
        (replace(SHORT, parts=(ARRIVED, SHORT, SHORT)), "1 of 3 seeds", "– 1,000 at best"),
        (replace(ARRIVED, parts=(ARRIVED, replace(ARRIVED, rounds=5))), "yes", "1,000 5–1,000"),
    ],
)
def test_a_row_says_how_far_a_method_got_and_the_range_of_its_seeds(entrant, arrival, rounds):
    cell = _cost(entrant, "rounds")
    said = cell if isinstance(cell, str) else f"{cell.children[0]} {cell.children[1].children}"
    assert (_arrival(entrant), said) == (arrival, rounds)

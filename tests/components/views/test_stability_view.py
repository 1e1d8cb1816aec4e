"""The Stability view's callbacks, with no browser. What it shows is what Python gives."""

import pytest

from components.views.parts import in_card
from dsvm_core import Scenario, stability
from dsvm_core.figures.style import Look, axis, chart

from .renderer import Renderer, rows_of


def figures_of(page):
    return [value for _, value in rows_of(page["figures.children"])[1:]]


def test_the_figures_are_pythons(app):
    page = Renderer(app, "stability", switching="fixed", agents=8, alpha=0.2)
    study = stability(Scenario(switching="fixed", agents=8, alpha=0.2))
    slowest, measured, best, lost, bound, euler = figures_of(page)
    assert (page.line[1], page["frozen-caveat.hidden"]) == (study.conclusion, True)
    assert float(slowest) == pytest.approx(-study.growth_rate, rel=0.01)
    assert float(measured) == pytest.approx(float(slowest), rel=0.2)
    best_alpha, best_rate = map(float, best.split(", with rate "))
    assert best_alpha == pytest.approx(study.best_alpha, rel=0.05)
    assert best_rate >= float(slowest)
    assert float(lost) == pytest.approx(study.unstable_from, rel=0.01)
    lead, power = bound.translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")).split(" × 10")
    assert (1 <= float(lead) <= 10, int(power) < 0) == (True, True)
    assert float(euler) == pytest.approx(min(-2 * z.real / abs(z) ** 2 for z in study.eigenvalues[4:]), rel=0.01)


def test_an_unstable_network_that_switches_has_the_caveat(app):
    page = Renderer(app, "stability", topology="ring", agents=12, alpha=30)
    slowest, *_, euler = figures_of(page)
    study = stability(Scenario(topology="ring", agents=12, alpha=30))
    assert (slowest, euler) == (f"grows at {study.growth_rate:.3g}", "none")
    assert page["frozen-caveat.hidden"] is False


def test_a_click_takes_its_alpha_and_the_playhead_counts_only_when_it_is_chosen(app):
    page = Renderer(app, "stability", topology="complete", switching="fixed")
    assert figures_of(page)[3] == "none up to 10,000"
    page.set("rates-graph", "clickData", {"points": [{"x": 0.1234}]})
    assert (page["scenario.data"]["alpha"], page["rates-graph.clickData"]) == (0.12, None)
    assert page.set("rates-graph", "clickData", None)["scenario.data"]["alpha"] == 0.12
    page.set("playhead", "data", {"t": 0.5, "x": [[0] * 20]})
    assert "frozen at the optimum" in str(page["spectrum-graph.figure"])
    assert "frozen at t = 0.5" in str(page.set("frozen-at", "value", "playhead")["spectrum-graph.figure"])


def test_a_chart_in_a_card_grows_with_the_type_and_keeps_its_whole_layout_for_export():
    whole = chart(Look(), "Title", "Note", [], xaxis=axis(Look(), "a"), yaxis=axis(Look(), "b"))
    small, large = (in_card(whole, Look(scale=scale))["layout"] for scale in (1, 2))

    def sizes(layout):
        fonts = [layout["font"], layout["legend"]["font"], layout["xaxis"]["title"]["font"]]
        return [*(font["size"] for font in fonts), *layout["margin"].values()]

    assert sizes(large) == [2 * size for size in sizes(small)]
    assert max(sizes(small)[:3]) < whole["layout"]["font"]["size"]
    assert all(small["margin"][side] < whole["layout"]["margin"][side] for side in "lrtb")
    assert ("title" in small, small["showlegend"], small["meta"]["whole"]) == (False, True, whole["layout"])

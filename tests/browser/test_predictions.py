"""From a spreadsheet to predictions, and many classes."""

import csv

import numpy as np
from playwright.sync_api import expect

from components.tasks.wire import encode
from dsvm_core import Classifier, Scenario, simulate
from tests.core.tables.test_spreadsheets import TABLES
from tests.problems import as_text, sample_rows


def test_a_guess_and_the_header_can_be_overruled_and_an_unticked_column_stays_so(dash, people):
    page, outcome = dash.page, dash.page.locator("#file-outcome")
    page.click("#open-file")
    dash.give_file("#file-choose", TABLES / "yes-y.csv")
    expect(outcome).to_contain_text("18 “No”, 18 “Yes”")
    page.locator("#file-guesses input").click()
    expect(outcome).to_contain_text("“Y”")
    page.locator("#file-guesses input").click()
    expect(outcome).to_contain_text("18 “No”, 18 “Yes”")
    dash.pick("file-header", "None")
    expect(page.locator("#file-preview")).to_contain_text("37 rows")

    dash.give_file("#file-choose", TABLES / "blanks.csv")
    expect(page.locator("#file-preview")).to_contain_text("Filled gaps")
    dash.pick("file-gaps", "Leave")
    expect(outcome.locator(".warning")).to_contain_text("% of the rows")

    dash.give_file("#file-choose", people)
    expect(outcome).to_contain_text("60 usable rows")
    dash.pick("file-features", "weight")
    page.click("#file-dialog-title")
    expect(outcome).to_contain_text("with 2 feature")
    dash.pick("file-label", "town")
    expect(outcome).to_contain_text("20 “Porto”), with 2 feature")
    page.click("#file-use")
    dash.until("state.scenario.dataset === 'file'")
    dash.solved()
    assert dash("player.run.scene.inputs") == ["länge", "health = well"]


def test_typed_pasted_and_uploaded_rows_are_classified(dash, people, tmp_path):
    page = dash.page
    dash.upload(people)
    dash.solved()
    assert dash("[player.run.scene.holdings, state.scenario.test_share]") == [[9] * 5, 0.25]
    expect(page.locator("#importance .ytick").last).to_have_text("länge")
    page.click("#open-classify")
    for column, value in {"länge": "8,5", "weight": "heavy"}.items():
        page.locator("#classify-fields").get_by_label(column).fill(value)
    page.keyboard.press("Enter")
    expect(page.locator("#classify-answer")).to_contain_text("The column “weight” holds “heavy”")
    page.locator("#classify-fields").get_by_label("weight").fill("-2")
    page.keyboard.press("Enter")
    expect(page.locator("#classify-answer")).to_contain_text("ill (score -")
    dash.excuse("400")

    page.fill("#classify-paste", "note\tweight\ttown\tlänge\n=1+1\t-2\tLyon\t8\n<b>x</b>\t1\t\t4\n")
    expect(page.locator("#classify-table tbody td:nth-child(2)")).to_have_text(["ill", "well"])
    expect(page.locator("#classify-table")).to_contain_text("<b>x</b>")
    first, _ = csv.DictReader(dash.download("#classify-save").read_text("utf-8-sig").splitlines())
    assert (first["note"], first["weight"], first["predicted"]) == ("'=1+1", "-2", "ill")

    header, *rows = sample_rows(200)
    (tmp_path / "more.csv").write_text(as_text([row[::-1] for row in [header, *rows]]), encoding="utf-8")
    dash.give_file("#classify-choose", tmp_path / "more.csv")
    expect(page.locator("#classify-note")).to_contain_text("Classified 200 rows")
    saved = list(csv.DictReader(dash.download("#classify-save").read_text("utf-8-sig").splitlines()))
    page.keyboard.press("Escape")
    dash.press("#open-export")
    classifier = Classifier.load(dash.download("#export-classifier"))
    assert [row["predicted"] for row in saved] == classifier.predict(
        [dict(zip(header, row, strict=True)) for row in rows]
    )


def test_three_classes_in_every_view(dash):
    page = dash.page
    dash.choose("dataset", "Iris, all three")
    assert dash.solved() == "converged"
    run = simulate(Scenario.parse(dash("state.scenario")))
    page.locator("#key").get_by_role("button", name="Virginica").click()
    expect(page.locator("#decision-note")).to_contain_text("“Virginica” against the rest")
    expected = np.linalg.norm((run.x - run.optimum)[..., 10:], axis=2).max(axis=1)
    dash.measure("distance")
    dash.until(f"Math.abs(document.querySelector('#distance .graph').data[0].y[0] / {expected[0]} - 1) < 1e-5")
    np.testing.assert_allclose(dash.traces("distance")[0]["y"], expected, rtol=1e-4)
    dash.measure("scores")
    counts = np.reshape([*map(int, page.locator("#scores td span").all_inner_texts())], (3, 3))
    assert counts.sum(axis=1).tolist() == [50, 50, 50]
    assert dash("scores.scrollWidth <= scores.clientWidth")

    dash.press("#dimension [value=space]")
    dash.until("document.querySelector('#space .graph').data?.[2].name === 'Virginica'")
    dash.press("#open-export")
    rows = list(csv.DictReader(dash.download("#export-csv").read_text().splitlines()))
    np.testing.assert_allclose(
        [float(row["nu"]) for row in rows if row["class"] == "2"], run.x[:, :, 9].ravel(), atol=1e-5
    )
    page.keyboard.press("Escape")
    dash.show("Stability")
    expect(page.locator("#stability-status")).to_contain_text("against the rest, which is the least stable")
    dash.show("Compare")
    expect(page.locator("#compare-table summary").first).to_be_visible()


def test_classifying_a_large_file_shows_its_progress_and_can_be_stopped(dash, people):
    page = dash.page
    dash.upload(people)
    dash.solved()
    page.click("#open-classify")
    assert page.locator("#classify-fields [inputmode], #act-place [inputmode]").count() == 0  # they may be negative
    under_way = encode({"name": "p" + "0" * 39, "state": "running", "progress": 0.4, "message": ""})
    page.route("**/api/classify?*", lambda route: route.fulfill(body=under_way))
    page.route("**/api/jobs/p000*", lambda _: None)
    dash.give_file("#classify-choose", people)
    expect(page.locator("#classify-progress")).to_have_attribute("value", "0.4")
    with page.expect_request(lambda request: request.method == "DELETE"):
        page.click("#classify-stop")
    expect(page.locator("#classify-note")).to_have_text("You stopped this.")
    expect(page.locator("#classify-save")).to_be_disabled()

import re

import pytest
from playwright.sync_api import expect

from tests.problems import as_text, sample_rows

MARKUP = '<a href="x" onclick=alert(1)>%{x}</a>'


def test_upload_choose_the_label_and_train(dash, people):
    page = dash.page
    page.click("#open-file")
    dash.give_file("#file-choose", people)
    expect(page.locator("#file-outcome")).to_contain_text("60 usable rows (24 “ill”, 36 “well”), with 3 feature")
    expect(page.locator("#file-preview")).to_contain_text("an ID or index")
    dash.pick("file-label", "weight")
    expect(page.locator("#file-outcome")).to_contain_text("choose another column")
    expect(page.locator("#file-use")).to_be_disabled()
    dash.pick("file-label", "town")
    expect(page.locator("#file-outcome")).to_contain_text("20 “Köln”, 20 “Lyon”, 20 “Porto”")
    dash.pick("file-positive", "Köln")
    expect(page.locator("#file-outcome")).to_contain_text("40 “the rest”")
    dash.pick("file-negative", "Porto")
    expect(page.locator("#file-outcome")).to_contain_text("40 usable rows")
    dash.pick("file-features", "weight")
    page.click("#file-dialog-title")
    expect(page.locator("#file-outcome")).to_contain_text("with 2 feature")
    page.click("#file-use")
    assert dash.solved() == "converged"
    assert dash("[player.run.scene.classes, player.run.scene.inputs]") == [
        ["Porto", "Köln"],
        ["länge", "health = well"],
    ]
    expect(page.locator("#status-text")).to_contain_text("Test accuracy")

    # The same file again starts from its own reading, and can be shared out by a column.
    page.click("#open-file")
    expect(page.locator("#file-outcome")).to_contain_text("40 usable rows")
    dash.give_file("#file-choose", people)
    expect(page.locator("#file-outcome")).to_contain_text("60 usable rows")
    dash.pick("file-owner", "town")
    expect(page.locator("#file-outcome")).to_contain_text("with 2 feature")
    page.click("#file-use")
    assert dash.solved() == "converged"
    assert (dash("state.scenario.split"), dash("player.run.scene.n")) == ("column", 3)
    assert sum(dash("player.run.scene.holdings")) == 45


def test_a_failed_upload_leaves_the_experiment_alone(dash, tmp_path):
    before = dash("state.scenario")
    dash.page.click("#open-file")
    for content, message in [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01", "neither text nor"),
        (b"1,0\n" * 5_000_001, re.compile("larger than 20 MB.* The preview is still of “bad”")),
    ]:
        (tmp_path / "bad").write_bytes(content)
        dash.give_file("#file-choose", tmp_path / "bad")
        expect(dash.page.locator("#file-result, #file-message").filter(has_text=message)).to_be_visible()
        expect(dash.page.locator("#file-use")).to_be_disabled()
    dash.page.keyboard.press("Escape")
    assert dash("state.scenario") == before


def test_pasted_cells_keep_the_settings_that_the_user_chose(dash):
    dash.type(alpha=1.7, duration=9)
    dash.page.click("#open-file")
    dash.page.fill("#file-paste", as_text(sample_rows(), "\t"))
    dash.page.click("#file-use")
    assert dash.solved() == "converged"
    assert dash("[state.scenario.dataset, state.scenario.alpha, state.scenario.duration]") == ["file", 1.7, 9]
    dash.page.click("#suggest")
    dash.until("state.scenario.duration < 9")


def test_markup_in_names_stays_text(dash, tmp_path):
    rows = [[MARKUP, "<b>w</b>", "class"], *([row[1], row[2], f"<i>{row[4]}</i>"] for row in sample_rows()[1:])]
    path = tmp_path / "<img src=x>.tsv"
    path.write_text(as_text(rows, "\t"))
    dash.upload(path)
    dash.solved()
    expect(dash.page.locator("#importance .ytick").filter(has_text="<b>w</b>")).to_be_visible()
    expect(dash.page.locator("#decision .xtitle")).to_have_text(MARKUP)
    expect(dash.page.locator("#decision .ytitle")).to_have_text("<b>w</b>")
    expect(dash.page.locator("#key")).to_contain_text("<i>ill</i>")
    expect(dash.page.locator("#file-preview h3")).to_contain_text("<img src=x>.tsv")
    dash.measure("scores")
    expect(dash.page.locator("#scores")).to_contain_text("<i>ill</i>")
    assert dash.page.locator("[onclick], img[src=x], #decision a[href]").count() == 0


def test_too_many_features_offers_pca_and_the_slice_can_be_turned(dash):
    page = dash.page
    dash.choose("dataset", "Breast cancer")
    dash.choose("kernel", "Quadratic")
    expect(page.locator("#status-text")).to_contain_text("465 features and the limit is 256")
    dash.excuse("400")
    page.get_by_role("button", name="Use 10 principal components").click()
    assert dash.solved() == "converged"
    expect(page.locator("#decision-note")).to_contain_text("of 30 inputs")
    dash.control("plot-x").select_option(label="mean area")
    expect(page.locator("#decision .xtitle")).to_have_text("mean area")
    expect(page.locator("#parameters .annotation")).to_have_count(4)
    page.select_option("#parameter", label="ω₇")
    expect(page.locator("#parameters .annotation")).to_have_text(["ω₇"])


def test_accuracy_confusion_and_margins(dash):
    page = dash.page
    dash.type(points=200, test_share=0.25)
    dash.solved()
    dash.measure("accuracy")
    expect(page.locator("#accuracy .chart-key")).to_contain_text("Central SVM")
    assert {"Agent 5", "Agent 5 alone"} < {trace["name"] for trace in dash.traces("accuracy")}
    dash.measure("scores")
    for part, rows in (("train", 150), ("test", 50)):
        page.select_option("#accuracy-part", part)
        assert sum(map(int, page.locator("#scores td span").all_inner_texts())) == pytest.approx(rows, abs=1)
    dash.control("margins").check()
    dash.scrub(-1)
    dash.until(
        "document.querySelector('#decision .graph').data.some(({ name, x }) => name === 'Support vectors' && "
        "x.length > 3)"
    )


@pytest.mark.parametrize("phone", [False, True])
def test_painting(visit, phone):
    dash = visit(phone=phone)
    page, stroke = dash.page, dash.swipe if phone else dash.drag
    dash.solved()
    page.click("#open-painter")
    dash.solved()
    page.click("#paint-clear")
    expect(page.locator("#status-text")).to_have_text("Paint points of at least two classes.")
    page.locator("#decision").scroll_into_view_if_needed()
    x, y = dash.centre("#paint-surface")
    stroke((x - 80, y - 80), (x - 80, y + 80))
    page.click("#brush [value='1']")
    x, y = dash.centre("#paint-surface")
    stroke((x + 80, y - 80), (x + 80, y + 80))
    (page.touchscreen.tap if phone else page.mouse.click)(x + 40, y)
    assert dash.solved() == "converged"
    dash.excuse("400")
    painted = dash("state.scenario.painted")
    assert len(painted) > 15
    assert all((u > 0) == (label > 0) for u, _, label in painted)
    assert abs(painted[-1][1]) < 0.02

    page.click("#brush [value=erase]")
    x, y = dash.centre("#paint-surface")
    stroke((x + 80, y - 80), (x + 80, y - 30))
    assert len(dash("state.scenario.painted")) < len(painted) - 2
    page.click("#paint-undo")
    assert dash("state.scenario.painted") == painted

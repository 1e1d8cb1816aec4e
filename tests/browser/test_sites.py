"""Several sites' files in the page, from the drop to the report."""

import re

from playwright.sync_api import expect

from dsvm_core import Scenario, from_files, simulate
from tests.core.tables.test_sites import write_sites
from tests.problems import paths_of
from tests.servers import ROOT

ANSWERS = ROOT / "tests/answers"
SITES = ROOT / "tests/sites"


def test_three_files_become_three_named_agents_with_a_report_and_a_scenario_file(dash, visit, tmp_path):
    page = dash.page
    paths = write_sites(tmp_path, names=["<b>north", "=south", "west"])
    page.click("#open-file")
    dash.give_file("#file-choose", paths)
    expect(page.locator("#file-preview h3")).to_contain_text("3 files: 180 rows")
    page.click("#file-use")
    dash.until("state.scenario.dataset === 'file'")
    assert dash.solved() == "converged"
    expect(page.locator("#network .site")).to_have_text(["<b>north", "=south", "west"])
    expect(page.locator("#together .ytick")).to_have_text(["<b>north", "=south", "west"], use_inner_text=False)

    assert dash("player.run.scores.reading.label")
    page.click("#open-share")
    saved = dash.download("#scenario-save")
    page.keyboard.press("Escape")
    run = simulate(Scenario.from_json(saved.read_text()))
    expect(page.locator("#together-hint")).to_have_text(run.gain)

    dash.press("#open-export")
    assert '"\'=south"' in dash.download("#export-csv").read_text()
    assert dash.download("#export-replay").read_text().count("<b>north") == 0
    report = dash.download("#export-report").read_text()
    assert "95% interval" in report
    assert "&lt;b&gt;north" in report
    assert re.search(r"may differ, since it is on \d+ rows, by cross-validation\.", report)
    cells = [line.split(",")[0] for line in paths[0].read_text().splitlines()[1:]]
    assert ("<script" in report, 'class="points"' in report, any(cell in report for cell in cells)) == (False,) * 3

    friend = visit()
    friend.page.click("#open-share")
    friend.give_file("#scenario-open", saved)
    friend.until("state.scenario.dataset === 'file'")
    friend.solved()
    assert friend("player.run.scores.together") == dash("player.run.scores.together")


def test_a_leaking_column_is_left_out_at_a_click(dash):
    dash.upload(ANSWERS / "leak.csv")
    dash.solved()
    expect(dash.page.locator("#status")).to_contain_text("Too good?“closing_letter” gives the label away")
    dash.page.get_by_role("button", name="Leave that column out").click()
    dash.solved()
    assert dash("player.run.scores.columns") == ["months", "fee"]


def test_a_sheet_a_group_and_an_offer_are_chosen_in_the_preview(dash):
    page = dash.page
    page.click("#open-file")
    dash.give_file("#file-choose", ANSWERS / "codebook-first.xlsx")
    expect(page.locator("#file-sheet")).to_contain_text("Data")
    dash.pick("file-sheet", "Codebook")
    expect(page.locator("#file-preview h3")).to_contain_text("2 columns")

    dash.give_file("#file-choose", ANSWERS / "repeats.csv")
    expect(page.locator("#file-group")).to_contain_text("patient_id")
    dash.pick("file-group", "No column")
    expect(page.locator("#file-preview")).to_contain_text("“patient_id” (an ID or index)")

    dash.give_file("#file-choose", ANSWERS / "near-class.csv")
    expect(page.locator("#file-outcome")).to_contain_text("3 “Iraq”")
    page.get_by_text("read “Iraq” as “Iran”").click()
    expect(page.locator("#file-outcome")).to_contain_text("303 “Iran”")


def test_the_page_gives_pythons_answer_whatever_came_before(visit):
    dash = visit()
    page = dash.page
    for paths in (paths_of(SITES / "label-reversed")[::-1], [SITES / "visits-by-code.csv"]):
        dash.give_files(paths)
        run = simulate(from_files(paths))
        assert dash("player.run.verdict.sentence") == run.verdict.sentence
        assert dash("player.run.verdict.accuracy") == run.test_accuracy
        expect(page.locator("#status-text")).to_contain_text(run.warnings[0])


def test_a_site_is_recoded_at_a_click_and_a_refused_file_keeps_the_preview(dash, tmp_path):
    page = dash.page
    dash.give_files(paths_of(SITES / "label-reversed"))
    page.get_by_role("button", name="Recode that site").click()
    dash.solved()
    assert dash("player.run.verdict.caveats") == []

    dash.until("history.state.scenario.file.accept.length")
    dash.reload()
    page.click("#open-file")
    expect(page.locator("#file-guesses input")).to_be_checked()
    dash.pick("file-features", "load")
    page.click("#file-dialog-title")
    expect(page.locator("#file-outcome")).to_contain_text("with 4 feature")
    (tmp_path / "bad.png").write_bytes(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01")
    dash.give_file("#file-choose", tmp_path / "bad.png")
    expect(page.locator("#file-outcome")).to_contain_text("still the earlier preview")
    page.click("#file-use")
    dash.until("state.scenario.file.ignore.length")
    dash.solved()
    assert dash("player.run.scores.columns") == ["depth", "width", "finish", "side"]

    page.click("#open-classify")
    dash("""(() => {
      const dataTransfer = new DataTransfer();
      for (const name of "ab") dataTransfer.items.add(new File(["depth\\n20"], name));
      document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    })()""")
    expect(page.locator("#classify-note")).to_contain_text("give one file at a time")

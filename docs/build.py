"""Makes the parts of the manual that come from the program: `python -m docs.build [--text]`."""

import io
import sys
import tempfile
import textwrap
from pathlib import Path

import networkx as nx
from PIL import Image
from playwright.sync_api import sync_playwright

from components.lessons import load_lessons
from components.panels.lessons import PLAN_AIM, PLAN_COLUMNS, plan_for
from dsvm_core.scenario import SETTINGS
from tests.browser.chromium import launch
from tests.browser.dashboard import Dashboard
from tests.problems import as_text, sample_rows
from tests.servers import Web

DOCS = Path(__file__).parent
HEADING = "### Settings\n\n"


def settings_table() -> str:
    lines = ["| Name | In the page | Values | Default |", "|---|---|---|---|"]
    for name, about in SETTINGS.items():
        values = ", ".join(f"`{choice}`" for choice in about.get("choices", ["true", "false"]))
        if "minimum" in about:
            values = " to ".join(f"{about[end]:,f}".rstrip("0").rstrip(".") for end in ("minimum", "maximum"))
        default = f"{about['default']:g}" if "minimum" in about else f"`{str(about['default']).lower()}`"
        lines.append(f"| `{name}` | {about['label']}. {about['help']} | {values} | {default} |")
    return "\n".join([*lines, ""])


def teaching_plan() -> str:
    rows = [PLAN_COLUMNS, ("---",) * len(PLAN_COLUMNS), *plan_for(load_lessons())]
    table = "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)
    where = "The same plan is in the page, under Questions, ready to print."
    return f"## A plan for 45 minutes\n\n{textwrap.fill(PLAN_AIM, 120)}\n\n{table}\n{where}\n"


def record() -> None:
    """Take a screenshot of the opening run, and record it frame by frame."""
    with tempfile.TemporaryDirectory() as folder, Web(Path(folder)) as web, sync_playwright() as playwright:
        dash = Dashboard(launch(playwright).new_page(viewport={"width": 1440, "height": 900}), web.url)
        dash.solved()
        pictures: list[Image.Image] = []
        for frame in [*range(10, 110, 4), *range(110, 200, 8), -1]:
            dash.scrub(frame)
            dash("document.activeElement.blur()")
            dash.page.wait_for_timeout(400 if pictures else 3000)
            shot = dash.page.screenshot(path=DOCS / "screenshot.png" if frame == 50 else None)
            pictures.append(Image.open(io.BytesIO(shot)).resize((1008, 630), Image.Resampling.LANCZOS))
    durations = [150] * (len(pictures) - 1) + [1500]
    pictures[0].save(
        DOCS / "demo.webp",
        save_all=True,
        append_images=pictures[1:],
        duration=durations,
        quality=60,
        minimize_size=True,
    )


def picture_tasks() -> None:
    """Take the guide's pictures of a verdict, the Act panel, the editor, who gains, Why, and a file's preview."""
    with tempfile.TemporaryDirectory() as folder, Web(Path(folder)) as web, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1280, "height": 800}, reduced_motion="reduce")
        dash = Dashboard(page, f"{web.url}#example=paper")
        dash.solved()
        page.click("#open-act")
        page.locator("#act").screenshot(path=DOCS / "act.png")
        page.keyboard.press("Escape")

        page.click("#open-editor")
        page.wait_for_selector("#editor-balance")
        page.locator("dialog[open]").screenshot(path=DOCS / "editor.png")
        families = Path(folder, "florentine-families.csv")
        nx.to_pandas_edgelist(nx.florentine_families_graph()).to_csv(families, index=False)
        dash.give_file("#editor-import", families)
        page.wait_for_selector("#editor-file-use:enabled")
        page.locator("dialog[open]").screenshot(path=DOCS / "network.png")
        page.keyboard.press("Escape")

        dash.example("opening")
        dash.solved()
        page.click("#open-together")
        page.wait_for_selector("#together .ytick")
        page.locator("#together-card").screenshot(path=DOCS / "together.png")
        page.click("#open-together")

        dash.example("line")
        dash.explained()
        dash.scrub(-1)
        page.wait_for_timeout(1000)
        page.locator("#view-watch").screenshot(path=DOCS / "why.png")

        dash.show("Questions")
        page.click(".lesson-tile[value='05-ring']")
        page.click("#lesson-edit")
        page.wait_for_selector("#maker-form")
        page.locator("#maker").screenshot(path=DOCS / "maker.png")
        page.keyboard.press("Escape")

        dash.example("paper")
        dash.choose("topology", "One-way ring")
        dash.choose("switching", "Fixed")
        page.get_by_role("button", name="Lower step size").wait_for()
        page.locator("#player").screenshot(path=DOCS / "verdict.png")

        table = Path(folder, "invented.csv")
        table.write_text(as_text([["id", "length", "weight", "town", "health"], *sample_rows()[1:]]), "utf-8")
        page.click("#open-file")
        dash.give_file("#file-choose", table)
        page.wait_for_selector("#file-use:enabled")
        page.locator("#file-dialog").screenshot(path=DOCS / "file.png")


def picture_class() -> None:
    """Take a picture of a rehearsed class, a moment after it starts."""
    with tempfile.TemporaryDirectory() as folder, Web(Path(folder)) as web, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1280, "height": 720})
        page.goto(f"{web.url}class")
        for button in ("start", "rehearse", "simulate", "simulate", "simulate"):
            page.click(f"#{button}")
        page.select_option("#rate", "2")
        page.wait_for_timeout(4000)
        page.click("#go")
        page.wait_for_timeout(4000)
        page.screenshot(path=DOCS / "class.png")


if __name__ == "__main__":
    reference = DOCS / "reference.md"
    reference.write_text(reference.read_text("utf-8").partition(HEADING)[0] + HEADING + settings_table(), "utf-8")
    page = (DOCS / "teaching.md").read_text("utf-8")
    before, after = page[: page.index("## A plan")], page[page.index("\n## The lessons") :]
    (DOCS / "teaching.md").write_text(before + teaching_plan() + after, "utf-8")
    if "--text" not in sys.argv:
        record()
        picture_tasks()
        picture_class()

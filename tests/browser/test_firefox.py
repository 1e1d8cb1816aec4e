"""The main path in a second browser."""

import pytest

from tests.browser.firefox import PROGRAM, Firefox
from tests.servers import wait_until

COUNT_ERRORS = """(window.errors = []) && ["error", "unhandledrejection"].forEach((name) =>
  addEventListener(name, (event) => errors.push(String(event.message ?? event.reason))))"""
ENTER = "\ue007"


@pytest.fixture
def firefox(tmp_path):
    if not PROGRAM:
        pytest.skip("This test needs Firefox (Debian: apt install firefox-esr).")
    with Firefox(tmp_path) as running:
        running.send("SetWindowRect", width=1366, height=860)
        yield running


def test_watching_changing_acting_and_the_tour(firefox, web):
    def read(selector, what):
        return firefox(f"document.querySelector('{selector}')?.{what}")

    def shown(selector):
        wait_until(lambda: read(selector, "checkVisibility()"))
        return next(iter(firefox(f"document.querySelector('{selector}')").values()))

    def click(selector):
        firefox.send("ElementClick", id=shown(selector))

    def says(selector, words):
        wait_until(lambda: words in (read(selector, "textContent") or ""))

    firefox.send("Navigate", url=f"{web.url}#example=paper")
    firefox(COUNT_ERRORS)
    click("#status-details")
    says("#status-text", "All 5 agents reached the optimum at t = 1.9")
    first = wait_until(lambda: read("#network .curve", "getAttribute('d')"))
    wait_until(lambda: read("#network .curve", "getAttribute('d')") != first)
    for chart in ("decision", "parameters", "loss", "gradient"):
        shown(f"#{chart} .scatterlayer .trace")
    assert read("main", "scrollHeight") <= read("main", "clientHeight")

    read("#set-agents", "focus()")
    read("#set-agents", "select()")
    firefox.send("ElementSendKeys", id=shown("#set-agents"), text=f"7{ENTER}")
    says("#status-text", "All 7 agents")
    click("#network .agent text")
    click("#act-crash")
    says("#status-text", "agent 1 crashed")

    click("#open-help")
    click("#help-tour")
    for step in range(1, 7):
        says("#lesson-title", f"{step} of 6")
        click("#lesson-try")
        says("#lesson-try", "Start again")
        wait_until(lambda: read("#status", "dataset.state") == "done")
        click("#lesson-next")
    says("#status-text", "agent 1 crashed")
    assert firefox("window.errors") == []

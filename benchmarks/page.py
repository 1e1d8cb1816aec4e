"""The page in headless Chromium at 1440×900, under gunicorn with two workers, on loopback."""

import itertools
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Browser, sync_playwright

from tests.browser.chromium import launch
from tests.browser.dashboard import Dashboard
from tests.servers import Web

from .table import Row

PROBES = Path(__file__).with_name("probes.js")


@contextmanager
def opened(browser: Browser, web: Web) -> Iterator[Dashboard]:
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        context.add_init_script(path=PROBES)
        dash = Dashboard(context.new_page(), f"{web.url}#example=paper")
        dash.solved()
        yield dash


def slider(dash: Dashboard) -> Row:
    delays = []
    for stop in range(52, 68):  # each is new to the cache
        dash.page.wait_for_timeout(400)
        delays.append(dash(f"probes.slide({stop})"))
    drawn, refitted = (median(column) for column in zip(*delays, strict=True))
    measured = f"{drawn:.0f} ms in every chart; axes refitted after {refitted:.0f} ms"
    return Row("Slider → new frames drawn", measured)


def events(dash: Dashboard) -> Row:
    delays = []
    for frame in range(40, 130, 10):
        dash.scrub(frame)
        delays.append(dash("probes.kick()"))
        dash.solved()
        dash.page.click("#undo-event")
        dash.solved()
        dash.page.wait_for_timeout(1000)
    return Row("An event → playback goes on", f"{median(delays):.0f} ms")


def playback(work: str, dash: Dashboard) -> Row:
    dash.solved()
    dash.page.wait_for_timeout(1000)
    gaps = dash("probes.play()")
    rate = 1000 * len(gaps) / sum(gaps)
    return Row(work, f"{rate:.0f} fps, longest stall {max(gaps):.0f} ms")


def stability(dash: Dashboard) -> Row:
    dash.show("Stability")
    dash.page.wait_for_selector("#stability-status[data-state=done]")
    delays = []
    for stop in range(30, 42):  # each is new to the cache
        dash.page.wait_for_timeout(800)
        delays.append(dash(f"probes.slideStability({stop})"))
    dash.type(alpha=10)
    dash.show("Watch")
    return Row("Slider → Stability's charts drawn", f"{median(delays):.0f} ms")


def sweep(dash: Dashboard) -> Row:
    start = time.perf_counter()
    dash.show("Sweep")
    dash.page.wait_for_selector("#sweep-status[data-state=done]")
    seconds = time.perf_counter() - start
    dash.show("Watch")
    return Row("The first sweep of the paper's example: 196 cells, each to its ending", f"{seconds:.1f} s")


def largest(dash: Dashboard, web: Web) -> Row:
    dash.type(agents=200)
    dash.solved()
    start = time.perf_counter()
    dash.type(points=100_000)
    dash.until("upToDate()")
    seconds = time.perf_counter() - start
    peak = 0.0
    workers = web.children()
    for _ in range(40):
        time.sleep(0.25)
        peak = max(peak, sum(worker.memory_full_info().pss for worker in workers) / 1e6)
    dash.page.get_by_role("button", name="Stop").click()
    stopped = time.perf_counter()
    while time.perf_counter() < stopped + 10 and _busy(workers):
        pass
    stopping = time.perf_counter() - stopped
    measured = f"first frames in {seconds:.1f} s; {peak:.0f} MB in all workers; idle {stopping:.1f} s after Stop"
    return Row("200 agents, 100,000 points", measured)


def _busy(processes: list[psutil.Process]) -> bool:
    before = sum(process.cpu_times().user for process in processes)
    time.sleep(0.2)
    return sum(process.cpu_times().user for process in processes) - before > 0.04


def soak(dash: Dashboard, minutes: float) -> Row:
    """Plays while settings change every second, and compares the page's memory a fifth of the way in and at the end."""
    device = dash.page.context.new_cdp_session(dash.page)
    device.send("Performance.enable")
    changes = itertools.count()

    def play_until(deadline: float) -> tuple[float, int]:
        while time.monotonic() < deadline:
            k = next(changes)
            name, value = [("alpha", 1 + k % 997 / 100), ("agents", 3 + k % 28), ("points", 40 + k % 211)][k % 3]
            dash.type(**{name: value})
            dash.press("#restart" if k % 5 else "#play")
            dash.page.wait_for_timeout(1000)
        dash.example("paper")
        dash.solved()
        dash.scrub(100)
        dash.page.wait_for_timeout(1000)
        device.send("HeapProfiler.collectGarbage")
        heap = device.send("Runtime.getHeapUsage")
        nodes = next(
            metric["value"] for metric in device.send("Performance.getMetrics")["metrics"] if metric["name"] == "Nodes"
        )
        return (heap["usedSize"] + heap["backingStorageSize"]) / 1e6, nodes

    start = time.monotonic()
    (early, early_nodes) = play_until(start + 12 * minutes)
    (late, late_nodes) = play_until(start + 60 * minutes)
    measured = f"{early:.1f} → {late:.1f} MB, {early_nodes:,} → {late_nodes:,} nodes, over {next(changes):,} changes"
    return Row(f"Page memory over {minutes:g} minutes", measured)


def rows(soak_minutes: float) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, Web(Path(folder)) as web, sync_playwright() as playwright:
        browser = launch(playwright)
        with opened(browser, web) as dash:
            yield playback("Playback, 5 agents", dash)
            dash.show("Why")
            dash.explained()
            dash.press("#restart")
            yield playback("Playback of the landscape", dash)
            dash.show("Watch")
            dash.press("#restart")
            yield slider(dash)
            dash.type(alpha=10)
            dash.solved()
            yield events(dash)
            dash.scrub(-1)
            yield stability(dash)
            yield sweep(dash)
            dash.type(agents=50, points=500)
            yield playback("Playback, 50 agents and 500 points", dash)
            yield largest(dash, web)
        if soak_minutes:
            with opened(browser, web) as dash:
                yield soak(dash, soak_minutes)

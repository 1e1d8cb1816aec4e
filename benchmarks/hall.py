"""What a hall of students meets: the first visit, the work around one run, and one relayed message.

The targets are ratios to release 0.2, so give a checkout of that, and the two take turns.
"""

import contextlib
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from tests.browser.chromium import find
from tests.client import User
from tests.servers import ROOT, Web

from .page import PROBES
from .plain_chromium import PlainChromium, plain_chromium
from .table import Row

ROUNDS = 5
RUNS = 40
MESSAGES = 400
CLASS_SIZE = 40
PLAN = {"phase": "learning", "round": 1, "kernel": "ovals", "network": "exponential", "rate": 8, "loss": 0}
PLAN |= {"split": False, "locked": False, "revealed": False, "shape": [0, 0, 1, 1, 0], "removed": []}
SIMULATE = """
import timeit
from dsvm_core import Scenario, simulate
print(min(timeit.repeat(lambda: simulate(Scenario(finish="arrival")), number=1, repeat=100)))
"""
Figures = dict[str, float]


def _processor_ms(web: Web, action: Callable[[int], object], count: int) -> float:
    """Return the server's processor time for each call of action."""

    def spent() -> float:
        return sum(sum(worker.cpu_times()[:2]) for worker in web.children())

    before = spent()
    for number in range(count):
        action(number)
    return 1000 * (spent() - before) / count


def _runs(web: Web) -> Figures:
    """Change α in the paper's example, as the page does."""
    user = User(web)
    digest = user.watch(finish="arrival").finish().packets[0]["plane"].get("digest")
    sizes: list[int] = []
    user.http.hooks["response"].append(lambda reply, **_: sizes.append(len(reply.content)))

    def run(_: int) -> None:
        alpha = 10 + secrets.randbelow(10**6) / 10**8
        user.watch(options=digest and {"has_basis": digest}, finish="arrival", alpha=alpha).finish()

    return {"run": _processor_ms(web, run, RUNS), "reply": sum(sizes) / RUNS / 1000}


def _relay(web: Web) -> Figures:
    teacher, *students = (User(web) for _ in range(CLASS_SIZE + 1))
    steering = {"tab": "a" * 8, "plan": PLAN}
    code = teacher.post("class/open", json=steering | {"address": web.url}).json()["code"]
    sender = {"code": code, "tab": "a" * 8}
    for student in students:
        student.post("class/join", json=sender | {"name": ""}).raise_for_status()
    teacher.post("class/steer", json=steering).raise_for_status()

    def say(number: int) -> None:
        seat = number % CLASS_SIZE
        others = [(seat + step) % CLASS_SIZE for step in (1, 2, 4, 8, 16, 32, 3, 5)]
        x = [0.123456789] * 6
        message = {"seat": seat, "round": 1, "x": x, "pull": 1, "totals": dict.fromkeys(others[:6], x)}
        students[seat].post("class/relay", json=sender | message | {"listen": others}).raise_for_status()

    relay = _processor_ms(web, say, MESSAGES)
    empty = _processor_ms(web, lambda _: teacher.http.get(f"{teacher.api}nothing", timeout=60), MESSAGES)
    return {"relay": relay, "empty": empty}


def _simulate(folder: Path) -> Figures:
    return {"simulate": 1000 * float(subprocess.check_output([sys.executable, "-c", SIMULATE], cwd=folder))}


def _measure(folder: Path, web: Web, chromium: PlainChromium) -> Figures:
    visit: dict[str, Any] = chromium.visit(web.url, PROBES.read_text(), "probes.firstVisit", as_at_school=True)
    time.sleep(0.5)  # for the page's last job
    return visit | _runs(web) | _relay(web) | _simulate(folder)


def _medians(folders: list[Path]) -> list[Figures]:
    with contextlib.ExitStack() as stack:
        with sync_playwright() as playwright:
            executable = find(playwright)
        chromium = stack.enter_context(plain_chromium(executable))
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        servers = [stack.enter_context(Web(scratch / str(k), cwd=folder)) for k, folder in enumerate(folders)]
        for web in servers * 8:  # new connections, to reach and warm both workers
            User(web).watch(seed=secrets.randbelow(10**6)).finish()
        rounds = [[_measure(*pair, chromium) for pair in zip(folders, servers, strict=True)] for _ in range(ROUNDS)]
    return [{name: median(each[name] for each in own) for name in own[0]} for own in zip(*rounds, strict=True)]


def rows(release: Path | None) -> Iterator[Row]:
    now, *others = _medians([ROOT, *([release] if release else [])])

    def row(work: str, form: str, target: str, is_met: Callable[[Figures], bool]) -> Row:
        before = "".join(f"; release 0.2: {form.format(**each)}" for each in others)
        return Row(work, form.format(**now) + before, target, all(map(is_met, others or [now])))

    yield row(
        "First visit on a school's network, to the first moving picture",
        "{moving:.1f} s, {requests:.0f} requests, {kilobytes:,.0f} kB",
        "3× sooner; 30 requests; 650 kB",
        lambda old: 3 * now["moving"] <= old["moving"] and now["requests"] <= 30 and now["kilobytes"] <= 650,
    )
    yield row(
        "The same, until every chart is drawn",
        "{drawn:.1f} s",
        "1.5× sooner",
        lambda old: 1.5 * now["drawn"] <= old["drawn"],
    )
    yield row(
        "A change of α in the paper's example: the server's processor time; its reply",
        "{run:.0f} ms, {reply:.0f} kB",
        "8 ms; 50 kB",
        lambda _: now["run"] <= 8 and now["reply"] <= 50,
    )
    yield row(
        '`simulate(Scenario(finish="arrival"))`',
        "{simulate:.1f} ms",
        "2× faster",
        lambda old: 2 * now["simulate"] <= old["simulate"],
    )
    yield row(
        "One relayed message", "{relay:.1f} ms (an empty request: {empty:.1f})", "1 ms", lambda _: now["relay"] <= 1
    )

"""What a hall of students meets: the first visit, the work around one run, and one relayed message."""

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
from dsvm_core.base.memo import MEMO
print(min(timeit.repeat(lambda: simulate(Scenario(finish="arrival")), lambda: MEMO.reset(64), number=1, repeat=100)))
"""
FORMS = {
    "First visit, to the first moving picture": "{moving:.1f} s, {requests:.0f} requests, {kilobytes:,.0f} kB",
    "The same, until every chart is drawn": "{drawn:.1f} s",
    "A change of α in the paper's example: the server's processor time; its reply": "{run:.0f} ms; {reply:.0f} kB",
    '`simulate(Scenario(finish="arrival"))`': "{simulate:.1f} ms",
    "One relayed message; an empty request": "{relay:.1f} ms; {empty:.1f} ms",
}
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


def _simulate() -> Figures:
    return {"simulate": 1000 * float(subprocess.check_output([sys.executable, "-c", SIMULATE], cwd=ROOT))}


def _measure(web: Web, chromium: PlainChromium) -> Figures:
    visit: dict[str, Any] = chromium.visit(web.url, PROBES.read_text(), "probes.firstVisit", as_at_school=True)
    time.sleep(0.5)  # for the page's last job
    return visit | _runs(web) | _relay(web) | _simulate()


def _medians() -> Figures:
    with contextlib.ExitStack() as stack:
        with sync_playwright() as playwright:
            executable = find(playwright)
        chromium = stack.enter_context(plain_chromium(executable))
        web = stack.enter_context(Web(Path(stack.enter_context(tempfile.TemporaryDirectory()))))
        for seed in range(8):  # new connections, to reach and warm both workers
            User(web).watch(seed=seed).finish()
        rounds = [_measure(web, chromium) for _ in range(ROUNDS)]
    return {name: median(each[name] for each in rounds) for name in rounds[0]}


def rows() -> Iterator[Row]:
    figures = _medians()
    for work, form in FORMS.items():
        yield Row(work, form.format(**figures))

"""Chromium as a visitor has it, with no inspector watching the page.

Under Playwright's inspector V8 records a stack for each caught exception, and parses plotly.js again to do so.
"""

import contextlib
import itertools
import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from typing import IO, Any

from tests.browser.chromium import FLAGS

SCHOOL_NETWORK = {"offline": False, "latency": 40, "downloadThroughput": 10e6 / 8, "uploadThroughput": 10e6 / 8}


class PlainChromium:
    def __init__(self, orders: IO[bytes], replies: IO[bytes]) -> None:
        self._orders = orders
        self._replies = replies
        self._numbers = itertools.count(1)

    def send(self, method: str, session: str = "", **parameters: Any) -> Any:
        order = {"id": next(self._numbers), "method": method, "params": parameters, "sessionId": session}
        self._orders.write(json.dumps(order).encode() + b"\0")
        self._orders.flush()
        while True:
            reply = self._reply()
            if reply.get("id") == order["id"]:
                return reply["result"]

    def _reply(self) -> Any:
        text = bytearray()
        while (byte := self._replies.read(1)) not in (b"\0", b""):
            text += byte
        return json.loads(text)

    def visit(self, url: str, script: str, promise: str, as_at_school: bool = False) -> Any:
        """Opens url with an empty cache, runs script before the page's own, and gives the promise's value."""
        context = self.send("Target.createBrowserContext")
        target = self.send("Target.createTarget", url="about:blank", **context)
        page = self.send("Target.attachToTarget", flatten=True, **target)["sessionId"]
        self.send("Emulation.setDeviceMetricsOverride", page, width=1440, height=900, deviceScaleFactor=1, mobile=False)
        if as_at_school:
            self.send("Network.enable", page)
            self.send("Network.emulateNetworkConditions", page, **SCHOOL_NETWORK)
            self.send("Emulation.setCPUThrottlingRate", page, rate=2)
        self.send("Page.enable", page)
        self.send("Page.addScriptToEvaluateOnNewDocument", page, source=script)
        self.send("Page.navigate", page, url=url)
        reply = self.send("Runtime.evaluate", page, expression=promise, awaitPromise=True, returnByValue=True)
        self.send("Target.disposeBrowserContext", **context)
        return reply["result"]["value"]


@contextlib.contextmanager
def plain_chromium(executable: str) -> Iterator[PlainChromium]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        flags = [*FLAGS, "--headless", "--no-first-run", "--disable-sync", "--disable-quic", "--remote-debugging-pipe"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        through_pipes = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]  # it talks on 3 and 4
        command = [*through_pipes, executable, *flags, f"--user-data-dir={profile}", "about:blank"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            assert process.stdin
            assert process.stdout
            try:
                yield PlainChromium(process.stdin, process.stdout)
            finally:
                process.terminate()

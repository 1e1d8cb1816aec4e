"""Follows jobs over HTTP as the page does, for the tests and the load benchmark."""

import secrets

import requests

from components.tasks.wire import decode
from tests.servers import wait_until

# Several seconds of work in the medium lane, and minutes in the heavy one.
SLOW = {"agents": 40, "points": 10_000}
HEAVY = {"agents": 50, "points": 30_000, "duration": 20}


class User:
    def __init__(self, web):
        self.api, self.http = f"{web.url}api/", requests.Session()
        self.http.trust_env = False  # no proxy, and looking for one would cost more than the request
        self.http.headers["X-Secret"] = secrets.token_hex(16)

    def post(self, path, **body):
        return self.http.post(self.api + path, timeout=60, **body)

    def watch(self, task="run", options=None, **scenario):
        return Watch(self, {"task": task, "scenario": scenario, "options": options or {}})


class Watch:
    def __init__(self, user, order):
        self.user, self.order, self.viewer = user, order, secrets.token_hex(4)
        self.name, self.status, self.packets, self.states, self.codes = None, {}, [], [], []
        self.come_back = 0  # seconds, as the server last asked

    def _url(self):
        return f"{self.user.api}jobs/{self.name}"

    def poll(self):
        query = {"viewer": self.viewer, "cursor": len(self.packets)}
        try:
            if self.name and self.codes[-1] != 404 and self.status["state"] != "reading":
                reply = self.user.http.get(self._url(), params=query, timeout=60)
            else:
                reply = self.user.post("jobs", params=query, json=self.order)
        except requests.ConnectionError:
            self.codes.append(0)
            return self
        self.codes.append(reply.status_code)
        self.come_back = float(reply.headers.get("Retry-After", 0))
        assert reply.status_code in (200, 404, 429, 503), reply.text
        if reply.ok:
            self.status, *packets = decode(reply.content)
            self.name = self.status["name"]
            self.come_back = self.status.get("come_back_seconds", 0)
            self.packets += packets
            self.states.append(self.status["state"])
        return self

    @property
    def frames(self):
        return [packet for packet in self.packets if packet.get("kind") == "frames"]

    @property
    def ended(self):
        return self.status.get("state") in ("done", "stopped", "failed")

    def until_frames(self):
        wait_until(lambda: self.poll().frames)
        return self

    def finish(self):
        wait_until(lambda: self.poll().ended, 120)
        return self

    def cancel(self):
        self.user.http.delete(self._url(), params={"viewer": self.viewer}, timeout=60)

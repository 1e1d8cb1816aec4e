"""Plays the part of Dash's renderer: it holds every property, and calls the server's callbacks when one changes."""

import json
import secrets

from dsvm_core import Scenario
from tests.servers import wait_until


def _key(id):
    return id if isinstance(id, str) else json.dumps(id, sort_keys=True, separators=(",", ":"))


def text_of(children):
    """Return what some components say."""
    if isinstance(children, list):
        return "".join(map(text_of, children))
    return text_of(children["props"].get("children")) if isinstance(children, dict) else str(children or "")


def rows_of(table):
    head, body = table["props"]["children"]
    rows = [head["props"]["children"], *body["props"]["children"]]
    return [[text_of(cell) for cell in row["props"]["children"]] for row in rows]


class Renderer:
    def __init__(self, app, view, choices=None, **settings):
        """Open a view, as a link with these choices would."""
        self.view, self.client, self.props = view, app.server.test_client(), {}
        self._register(self.client.get("/_dash-layout").json)
        self.callbacks = [
            each for each in self.client.get("/_dash-dependencies").json if not each["clientside_function"]
        ]
        self.props["scenario"]["data"] = Scenario(**settings).model_dump(mode="json")
        self.props["session"]["data"] = {"view": view, "secret": secrets.token_hex(16), "tab": "tab"}
        self.set(f"{view}-given", "data", {"choices": choices or {}})

    def __getitem__(self, place):
        id, name = place.split(".")
        return self.props[id].get(name)

    def text(self, id):
        return text_of(self[f"{id}.children"])

    @property
    def line(self):
        return self.text(f"{self.view}-status-badge"), self.text(f"{self.view}-status-text")

    def click(self, id):
        return self.set(id, "n_clicks", (self.props[_key(id)].get("n_clicks") or 0) + 1)

    def set(self, id, name, value):
        """Change a property, and wait until all that follows from it is done."""
        self.props[_key(id)][name] = value
        self._settle({(_key(id), name)})
        wait_until(lambda: not self._polled())
        return self

    def _polled(self):
        timer = self.props[f"{self.view}-poll"]
        if timer.get("n_intervals", 0) >= timer["max_intervals"]:
            return False
        timer["n_intervals"] = timer.get("n_intervals", 0) + 1
        self._settle({(f"{self.view}-poll", "n_intervals")})
        return True

    def _settle(self, changed, cause=None):
        for callback in self.callbacks:
            inputs = {(key, each["property"]) for each in callback["inputs"] for key in self._matching(each["id"])}
            if inputs & changed and callback is not cause:
                self._settle(self._call(callback, inputs & changed), callback)

    def _matching(self, id):
        return [key for key in self.props if key.startswith(id.partition(":")[0])] if id[0] == "{" else [id]

    def _values(self, place):
        found = [
            {
                "id": self.props[key]["id"],
                "property": place["property"],
                "value": self.props[key].get(place["property"]),
            }
            for key in self._matching(place["id"])
        ]
        return found if place["id"][0] == "{" else found[0]

    def _call(self, callback, changed):
        """Call a callback, and return the properties that it set."""
        places = callback["output"].strip(".").split("...")
        outputs = [dict(zip(("id", "property"), place.split(".", 1), strict=True)) for place in places]
        body = {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "inputs": [self._values(place) for place in callback["inputs"]],
            "state": [self._values(place) for place in callback["state"]],
            "changedPropIds": [f"{key}.{name}" for key, name in changed],
        }
        reply = self.client.post("/_dash-update-component", json=body)
        assert reply.status_code in (200, 204), reply.text
        answer = reply.json["response"] if reply.status_code == 200 else {}
        for id, props in answer.items():
            self.props[id] |= props
            self._register(props.get("children"))
        return {(id, name) for id, props in answer.items() for name in props}

    def _register(self, children):
        for child in children if isinstance(children, list) else [children]:
            if isinstance(child, dict):
                if "id" in child["props"]:
                    self.props[_key(child["props"]["id"])] = child["props"]
                self._register(child["props"].get("children"))

"""The JavaScript's named types have the fields that the server really sends."""

import re

from components.jobs.service import _status
from components.tasks.wire import decode
from dsvm_core import DataFile, Scenario
from tests.components.tasks.test_tasks import packets
from tests.servers import ROOT

DECLARED = "".join(path.read_text("utf-8") for path in (ROOT / "assets/js").rglob("*.d.ts"))


def declared(name, field=r"^  (\w+):"):
    """The fields that are always there."""
    return set(re.findall(field, re.search(rf"interface {name} {{\n(.*?)^}}", DECLARED, re.M | re.S)[1], re.M))


def test_packets():
    by_kind = {packet["kind"].title(): packet for packet in packets("run", Scenario())}
    (why,) = packets("why", Scenario())
    sent = by_kind | {
        "Why": why,
        **{name.title(): why[name] for name in ("landscape", "trackers", "hinge")},
        "Stage": [*by_kind["Scene"]["stages"][0], "points"],  # the page adds its points
        "Series": by_kind["Frames"]["series"][0],
        "Plane": by_kind["Scene"]["plane"],
        "Points": by_kind["Scene"]["points"],
        "PackedLinks": by_kind["Frames"]["links"],
        "Score": by_kind["Scores"]["parts"]["train"],
        "Overheard": packets("listen", Scenario(agents=10, points=10, split="equal"))[0],
        "JobStatus": list(decode(_status("name", "done"))[0]),
    }
    assert {name: set(packet) for name, packet in sent.items()} == {name: declared(name) for name in sent}


def test_state():
    assert declared("Scenario") == set(Scenario.model_fields)
    assert declared("DataFile", r"^  (\w+)\??:") == set(DataFile.model_fields)

"""The change that answers a warning about a table, where one does. Unlike a remedy, it needs no search."""

from typing import Any

from ..data.dataset import Caveat, Dataset
from ..networks.drawing import MAX_AGENTS
from ..scenario import SETTINGS, Scenario


def mend_for(caveat: Caveat, scenario: Scenario, data: Dataset) -> tuple[str, dict[str, Any]] | None:
    """Return the words for a button, and the changes to the scenario that it makes."""
    file = scenario.file
    if caveat.kind == "agents" and len(data.owner_names) <= MAX_AGENTS:
        agents = {"agents": max(2, len(data.owner_names))}
        if scenario.topology == "drawn":
            return "Use a shape with an agent for each site", agents | {"topology": SETTINGS["topology"]["default"]}
        return "Give each site an agent", agents
    if file and caveat.offer:
        label = "Recode that site"
        overruled = [key for key in file.overrule if key != caveat.offer]
        file = file.replace(accept=[*file.accept, caveat.offer], overrule=overruled)
    elif file and caveat.columns:
        label = "Leave those columns out" if len(caveat.columns) > 1 else "Leave that column out"
        file = file.replace(ignore=[*file.ignore, *caveat.columns])
    else:
        return None
    return label, {"file": file.model_dump(mode="json", exclude={"content"}), "plot_columns": None}

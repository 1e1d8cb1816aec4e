"""Assembles the panels, and starts the scripts once they are on screen."""

from typing import Any

from dash import Dash, Input, dcc, html

from dsvm_core import Scenario
from dsvm_core.data.builtin import DATASETS
from dsvm_core.data.table import MAX_BYTES
from dsvm_core.networks.drawing import MAX_AGENTS, MAX_NETWORKS, MAX_WEIGHT, MIN_WEIGHT
from dsvm_core.scenario import MAX_PAINTED, PAINT_REACH

from ..service.uploads import Uploads
from . import controls, file_dialog, header, network_editor, watch
from .header import TITLE

__all__ = ["TITLE", "install"]


def _configuration(app: Dash) -> dict[str, Any]:
    return {
        "script": app.get_asset_url("js/main.js"),
        "defaults": Scenario().model_dump(mode="json"),
        "settings": controls.descriptions(),
        "presets": {name: changes for name, (_, changes) in header.PRESETS.items()},
        "suits": {name: source.suits for name, source in DATASETS.items()}
        | {"file": {"kernel": "linear"}, "painted": {"kernel": "rbf", "C": 10}},
        "fileForm": file_dialog.form(),
        "limits": {
            "bytes": MAX_BYTES,
            "agents": MAX_AGENTS,
            "networks": MAX_NETWORKS,
            "weight": [MIN_WEIGHT, MAX_WEIGHT],
            "painted": MAX_PAINTED,
            "paintReach": PAINT_REACH,
        },
    }


def install(app: Dash, uploads: Uploads) -> None:
    app.layout = html.Div(
        [
            header.layout(),
            controls.layout(),
            html.Main([watch.layout(), controls.sheet_toggle()]),
            network_editor.layout(),
            file_dialog.layout(),
            dcc.Store("configuration", data=_configuration(app)),
        ],
        className="page",
    )
    file_dialog.install(app, uploads)
    app.clientside_callback(
        "async function (configuration) { (await import(configuration.script)).start(configuration); }",
        Input("configuration", "data"),
    )

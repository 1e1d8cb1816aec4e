"""The stores in which Dash and the page's scripts meet. assets/js/features/views/dash.js is their other side."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from flask import current_app

from dsvm_core import Scenario
from dsvm_core.base.errors import InputError
from dsvm_core.base.model import Model

from ..storage.uploads import Uploads, upload_key

RESTORING = "restoring"  # the class of a view until it has its link's choices, which would overwrite a click
Fields = Mapping[str, tuple[str, str]]  # a choice's name → the id and property that hold it


def stores() -> list[Component]:
    return [
        dcc.Store("scenario"),  # the settings. Either side may write them.
        dcc.Store("session"),  # which view is shown, to which browser and tab
        dcc.Store("look"),  # the theme's colours
        dcc.Store("open"),  # a whole scenario for the page to open, perhaps in another view
    ]


def install(app: Dash, uploads: Uploads) -> None:
    app.server.extensions["dsvm_uploads"] = uploads
    # Its first call tells the scripts that Dash has drawn the layout.
    app.clientside_callback(ClientsideFunction("dsvm", "scenarioWritten"), Input("scenario", "data"))
    app.clientside_callback(ClientsideFunction("dsvm", "open"), Input("open", "data"), prevent_initial_call=True)


def settings_in(data: Mapping[str, Any]) -> Scenario:
    """Return the store's scenario, in which a file is only named."""
    return Scenario.parse({name: value for name, value in data.items() if name != "secret"})


def scenario_from(data: Mapping[str, Any] | None) -> Scenario:
    """Return the page's scenario, in a callback of your own view.

    Parameters
    ----------
    data : dict or None
        The data of the store ``scenario``. It is None until a view is opened, and the callback then does nothing.

    Returns
    -------
    Scenario
        If its data set is a file, it holds the file that this user uploaded.

    Examples
    --------
    >>> scenario_from({"alpha": 3}).alpha
    3.0
    """
    if data is None:
        raise PreventUpdate
    if not isinstance(data, Mapping):
        raise InputError("scenario_from takes the data of the store “scenario”.")
    scenario = settings_in(data)
    file = scenario.file
    if file is None or file.content is not None:
        return scenario
    content = current_app.extensions["dsvm_uploads"].content(upload_key(data.get("secret", ""), file))
    return scenario.replace(file=file.replace(content=content))


def opening(scenario: Scenario, chosen: list[str], view: str, **studies: Mapping[str, Any]) -> dict[str, Any]:
    """Return data for the store "open". chosen are the settings to keep as they are, and studies are views' choices."""
    settings = scenario.model_dump(mode="json", exclude={"file": {"content"}})
    return {"scenario": settings, "chosen": chosen, "view": view, "studies": studies}


def choice_stores(view: str, fields: Fields) -> list[Component]:
    """Return the stores that keep_in_link needs."""
    return [dcc.Store(f"{view}-given"), dcc.Store(f"{view}-fields", data={"view": view, "names": list(fields)})]


def keep_in_link(
    app: Dash,
    view: str,
    fields: Fields,
    model: type[Model],
    also: tuple[Output, Callable[[Any, dict[str, Any]], Any]] | None = None,
) -> None:
    """Tell the scripts of each change to a view's choices, and take those of a link from them.

    also is one more output for a link, and a function of its choices and the scenario that gives the value.
    """
    values = [Input(*place) for place in fields.values()]
    function = ClientsideFunction("dsvm", "chosen")
    app.clientside_callback(function, *values, State(f"{view}-fields", "data"), prevent_initial_call=True)

    # `running` ends before the values land, so the view is released by an output, which lands with them.
    held = f"view {RESTORING}"

    @app.callback(
        Output(f"view-{view}", "className"),
        *(Output(*place, allow_duplicate=True) for place in fields.values()),
        *(also[:1] if also else []),
        Input(f"{view}-given", "data"),
        State("scenario", "data"),
        running=[(Output(f"view-{view}", "className"), held, held)],
        prevent_initial_call=True,
    )
    def restore(given: dict[str, Any], scenario: dict[str, Any]) -> Any:
        try:
            choices = model.parse(given["choices"])
        except InputError:  # the scenario in a link is worth more than its damaged choices
            choices = model()
        plain = choices.model_dump(mode="json")
        return ["view", *(plain[name] for name in fields), *([also[1](choices, scenario)] if also else [])]

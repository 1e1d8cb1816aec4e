"""All that Dash draws: the three studies, the file dialog, and any views of the host's own."""

import re
from collections.abc import Mapping

from dash import Dash, dcc, html
from dash.development.base_component import Component

from ..jobs.service import JobService
from ..panels import file_dialog
from ..panels.header import VIEWS
from ..storage.uploads import Uploads
from . import bridge, compare, stability, sweep

STUDIES = (compare, stability, sweep)


def names_for(views: Mapping[str, Component]) -> dict[str, str]:
    """Return each own view's title by the name that it has in a link, as "my-view" for "My view"."""
    if not isinstance(views, Mapping) or not all(isinstance(title, str) and title.strip() for title in views):
        raise ValueError("views must be a dict from titles to Dash components.")
    names: dict[str, str] = {}
    for title in views:
        if title in VIEWS.values():
            raise ValueError(f"There is a view called “{title}” already: choose another title.")
        name = re.sub(r"[^a-z0-9]+", "-", title.lower()).strip("-") or "view"
        names[f"{name}-{len(names) + 1}" if name in names or name in VIEWS else name] = title
    return names


def install(app: Dash, service: JobService, uploads: Uploads, views: Mapping[str, Component]) -> None:
    own = [
        html.Div(views[title], id=f"view-{name}", className="view own-view", hidden=True)
        for name, title in names_for(views).items()
    ]
    refusal = html.P(id="view-refusal", className="error", role="alert")  # of what a view wrote to the scenario
    # Tabs draws only its chosen tab. So the file dialog opens without waiting for the views and their charts.
    drawn = html.Div([refusal, *(study.layout() for study in STUDIES), *own], id="dash-views")
    tabs = [dcc.Tab(value="no"), dcc.Tab(drawn, value="yes")]
    later = dcc.Tabs(tabs, id="views-drawn", value="no", parent_className="unboxed", content_className="unboxed")
    app.layout = html.Div([later, file_dialog.layout(), *bridge.stores()], className="unboxed")
    bridge.install(app, uploads)
    file_dialog.install(app, service)
    for study in STUDIES:
        study.install(app, service)

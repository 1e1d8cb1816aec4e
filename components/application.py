"""Puts the page and the service together."""

import contextlib
import importlib
import json
import mimetypes
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from dash import Dash
from dash.development.base_component import Component
from flask import request

from dsvm_core import Scenario

from .jobs.fingerprint import code_fingerprint
from .jobs.helper import Helper
from .jobs.runner import Runner
from .jobs.service import Executor, JobService
from .jobs.threads import ThreadExecutor
from .lessons import OPENING, load_lessons, pictured_runs
from .panels import page
from .panels.markup import markup
from .settings import Settings
from .storage.backends import open_store
from .tasks.opening import whole_run
from .views import root
from .web import course_routes, network_routes
from .web.built_files import BuiltFiles, NotReady
from .web.class_routes import class_routes
from .web.classify_routes import classify_routes
from .web.connections import allow_connections
from .web.delivery import DASH_PART, install_delivery, under_prefix
from .web.guards import install_guards
from .web.job_routes import job_routes
from .web.picture_routes import picture_routes
from .web.scenario_routes import scenario_routes

HERE = Path(__file__).parent
ASSETS = HERE / "assets" if (HERE / "assets").is_dir() else HERE.parent / "assets"  # installed, or in a checkout
# Python takes these from the system, and some Windows machines say text/plain, which browsers refuse to run.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
LOADING_SECONDS = 5  # for the compiled solver. If it takes longer, it is being compiled.
INDEX = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>{title}</title>
<link rel="icon" href="{prefix}assets/icon.svg"><link rel="stylesheet" href="{prefix}built/{styles}">
<script type="module" src="{prefix}built/{script}"></script></head>
<body>{body}<noscript>This page needs JavaScript.</noscript>
<script id="configuration" type="application/json">{configuration}</script></body>
</html>"""


class Dashboard(Dash):
    """The page is sent as markup. It asks for Dash's own part when one of its views, or the file dialog, is opened."""

    page: str

    def index(self, *arguments: Any, **named: Any) -> str:
        # Dash puts a new token in its part for each visit. Without that, the page is always the same.
        return super().index(*arguments, **named) if request.path == DASH_PART else self.page

    def interpolate_index(self, *_: Any, **parts: Any) -> str:
        return "".join(parts[name] for name in ("app_entry", "config", "scripts", "renderer"))


def create_app(settings: Settings | None = None, views: Mapping[str, Component] | None = None) -> Dash:
    """Return the dashboard, as a Dash app to which you can add callbacks.

    Parameters
    ----------
    settings : Settings, optional
        The host's settings. By default they are read from the environment.
    views : dict, optional
        Views of your own, from a title to Dash components. Each gets a tab, and can read or write the store
        ``scenario``.

    Returns
    -------
    dash.Dash
        ``app.server`` is what gunicorn serves.

    Examples
    --------
    >>> from dash import dcc
    >>> create_app(views={"My view": dcc.Graph(id="mine")}).layout["mine"].id
    'mine'
    """
    views = {} if views is None else views
    own_views = root.names_for(views)
    settings = settings or Settings.from_environment()
    allow_connections()
    # Plotly's encoder uses pandas as soon as any thread has begun to import it, as networkx may, and then fails.
    with contextlib.suppress(ImportError):
        importlib.import_module("pandas")
    for ending, kind in MEDIA_TYPES.items():
        mimetypes.add_type(kind, ending)
    app = Dashboard(
        __name__,
        title=page.TITLE,
        update_title=None,
        assets_folder=str(ASSETS),
        include_assets_files=False,
        requests_pathname_prefix=settings.prefix,
        routes_pathname_prefix="/",
        enable_mcp=False,
    )
    runner = Runner(settings, open_store(settings))
    executor = _executor(runner)
    service = JobService(runner, executor)
    course = load_lessons(settings.lessons_dir)
    built = BuiltFiles(ASSETS)
    root.install(app, service, runner.uploads, views)
    class_link = f"{settings.prefix}class" if settings.class_rooms else None
    names = {"title": page.TITLE, "prefix": settings.prefix, "styles": built.styles, "script": built.script}
    configuration = page.configuration(course) | {"plotly": built.plotly, "opening": _opening(built, runner)}
    inert = json.dumps(configuration, separators=(",", ":")).replace("<", "\\u003c")
    app.page = INDEX.format(**names, body=markup(page.layout(course, class_link, own_views)), configuration=inert)
    built.compressed(built.plotly)  # now, so that no visitor waits for it

    server = app.server
    install_guards(server, runner.memory)
    server.register_blueprint(job_routes(service, runner))
    server.register_blueprint(network_routes.routes)
    server.register_blueprint(scenario_routes(runner.uploads))
    server.register_blueprint(course_routes.routes)
    server.register_blueprint(classify_routes(service))
    server.register_blueprint(class_routes(settings, runner.jobs.store))
    server.register_blueprint(picture_routes(pictured_runs(course)))
    server.register_blueprint(built.routes())
    install_delivery(server)
    server.wsgi_app = under_prefix(server.wsgi_app, settings.prefix)

    server.extensions["dsvm_runner"] = runner
    server.extensions["dsvm_wake"] = wake = _waker(runner, executor)
    server.before_request(wake)
    return app


def _waker(runner: Runner, executor: Executor) -> Callable[[], None]:
    """Return what starts the process's threads, once. That must wait, since gunicorn may yet fork the process."""
    first_call = threading.Lock()

    def wake() -> None:
        if not first_call.acquire(blocking=False):
            return
        runner.heartbeat.start()
        if isinstance(executor, ThreadExecutor):
            runner.warmup.start()
            threading.Thread(target=Helper(runner, executor.has_light_work).work, name="helper", daemon=True).start()

    return wake


def _executor(runner: Runner) -> Executor:
    if not runner.settings.redis_url:
        return ThreadExecutor(runner)
    from .jobs.cluster import CeleryExecutor  # Celery is an optional extra

    return CeleryExecutor(runner)


def _opening(built: BuiltFiles, runner: Runner) -> str | None:
    """Offer the opening run as a file, and return its name. With Redis the web processes solve nothing."""
    if runner.settings.redis_url:
        return None
    scenario = Scenario.parse(OPENING | {"finish": "arrival"})

    def solve() -> bytes:
        if not runner.warmup.wait(LOADING_SECONDS):
            raise NotReady
        return whole_run(scenario)

    return built.add("opening.bin", code_fingerprint() + scenario.to_json().encode(), solve)

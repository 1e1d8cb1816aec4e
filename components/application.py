"""Puts the page and the service together."""

import mimetypes
import re
from pathlib import Path
from typing import Any

from dash import Dash
from dash.fingerprint import build_fingerprint
from plotly.offline import get_plotlyjs_version

from .jobs.runner import Runner
from .jobs.service import Executor, JobService
from .jobs.threads import ThreadExecutor
from .lessons import load_lessons, pictured_runs
from .panels import page
from .settings import Settings
from .storage.backends import open_store
from .web import network_routes
from .web.class_routes import class_routes
from .web.classify_routes import classify_routes
from .web.connections import allow_connections
from .web.delivery import install_delivery, under_prefix
from .web.guards import install_guards
from .web.job_routes import job_routes
from .web.picture_routes import picture_routes
from .web.scenario_routes import scenario_routes

HERE = Path(__file__).parent
ASSETS = HERE / "assets" if (HERE / "assets").is_dir() else HERE.parent / "assets"  # installed, or in a checkout
# Python takes these from the system, and some Windows machines say text/plain, which browsers refuse to run.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class LeanDash(Dash):
    def interpolate_index(self, *args: Any, **parts: Any) -> str:
        """Build the page without Dash's table, which is unused, and its polyfills, which slow down current browsers."""
        parts["scripts"] = re.sub(
            r'<script src="[^"]*/(deps/polyfill@|dash_table/)[^>]*></script>', "", parts["scripts"]
        )
        return super().interpolate_index(*args, **parts)


def create_app(settings: Settings | None = None) -> Dash:
    settings = settings or Settings.from_environment()
    allow_connections()
    for ending, kind in MEDIA_TYPES.items():
        mimetypes.add_type(kind, ending)
    app = LeanDash(
        __name__,
        title=page.TITLE,
        update_title=None,
        assets_folder=str(ASSETS),
        assets_path_ignore=["^js$", "^live$"],  # modules, which the page imports, and the class's own styles
        requests_pathname_prefix=settings.prefix,
        routes_pathname_prefix="/",
        index_string=_index(settings.prefix),
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        enable_mcp=False,
        suppress_callback_exceptions=True,  # the file dialog's form arrives late
    )
    runner = Runner(settings, open_store(settings))
    service = JobService(runner, _executor(runner))
    course = load_lessons(settings.lessons_dir)
    page.install(app, service, course, classes=settings.class_rooms > 0)

    server = app.server
    install_guards(server)
    server.register_blueprint(job_routes(service, runner))
    server.register_blueprint(network_routes.routes)
    server.register_blueprint(scenario_routes(runner.uploads))
    server.register_blueprint(classify_routes(service))
    server.register_blueprint(class_routes(settings, runner.jobs.store))
    server.register_blueprint(picture_routes(pictured_runs(course)))
    install_delivery(server, app.csp_hashes())
    server.wsgi_app = under_prefix(server.wsgi_app, settings.prefix)

    @server.before_request
    def wake() -> None:
        # On a request, not now: gunicorn may yet fork this process.
        runner.heartbeat.start()
        if not settings.redis_url:
            runner.warmup.start()

    return app


def _executor(runner: Runner) -> Executor:
    if not runner.settings.redis_url:
        return ThreadExecutor(runner)
    from .jobs.cluster import CeleryExecutor  # Celery is an optional extra

    return CeleryExecutor(runner)


def _index(prefix: str) -> str:
    plotly = build_fingerprint("package_data/plotly.min.js", get_plotlyjs_version(), 0)
    # Named up front, the modules load side by side, not one import after another.
    modules = "".join(
        f'<link rel="modulepreload" href="{prefix}assets/{path.relative_to(ASSETS).as_posix()}">'
        for path in sorted(ASSETS.glob("js/**/*.js"))
        if path.parent.name != "live"
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>{{%metas%}}<title>{{%title%}}</title><link rel="icon" href="{prefix}assets/icon.svg">{{%css%}}
<script id="plotly-script" async src="{prefix}_dash-component-suites/plotly/{plotly}"></script>{modules}</head>
<body>{{%app_entry%}}<noscript>This page needs JavaScript.</noscript>{{%config%}}{{%scripts%}}{{%renderer%}}</body>
</html>"""

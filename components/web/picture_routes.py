"""Serves the thumbnails. Each is drawn once in each process."""

from collections.abc import Mapping, Sequence
from functools import cache

from flask import Blueprint, Response
from werkzeug.exceptions import NotFound

from dsvm_core import Scenario

from ..pictures import PICTURED, run_picture, setting_picture

KEEP_SECONDS = 24 * 3600
Runs = Mapping[tuple[str, str], tuple[Scenario, Sequence[str]]]  # by kind and name: a scenario and its charts


def picture_routes(runs: Runs) -> Blueprint:
    routes = Blueprint("pictures", __name__)

    @cache
    def drawn(kind: str, name: str) -> str:
        if name in PICTURED.get(kind, ()):
            return setting_picture(kind, name)
        if (kind, name) in runs:
            return run_picture(*runs[kind, name])
        raise NotFound("There is no such picture.")

    @routes.get("/pictures/<kind>/<name>.svg")
    def picture(kind: str, name: str) -> Response:
        response = Response(drawn(kind, name), mimetype="image/svg+xml")
        response.cache_control.max_age = KEEP_SECONDS
        return response

    return routes

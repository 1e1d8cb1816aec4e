"""The routes that the page's scripts call. They are private to the page, and change with it."""

import os
import re

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import NotFound

from dsvm_core.base.errors import InputError

from ..jobs.runner import Runner
from ..jobs.service import JobService
from ..storage.store import StoreError
from ..storage.uploads import checked_secret
from ..tasks import Request
from .guards import json_body


def secret() -> str:
    return checked_secret(request.headers.get("X-Secret"))


def viewer() -> str:
    """Return one tab's name for one watch of a job."""
    name = request.args.get("viewer", "")
    if not re.fullmatch(r"[0-9a-z]{1,32}", name):
        raise InputError("The request needs a viewer of up to 32 letters and digits.")
    return name


def cursor() -> int:
    """Return how many of a job's chunks the page has already."""
    digits = request.args.get("cursor", "0")
    if not re.fullmatch(r"[0-9]{1,6}", digits):
        raise InputError("The cursor must be a whole number, from 0.")
    return int(digits)


def binary(body: bytes) -> Response:
    return Response(body, mimetype="application/octet-stream")


def job_routes(service: JobService, runner: Runner) -> Blueprint:
    routes = Blueprint("jobs", __name__)

    @routes.post("/api/jobs")
    def start() -> Response:
        return binary(service.start(Request.parse(json_body()), secret(), viewer(), cursor()))

    @routes.get("/api/jobs/<name>")
    def poll(name: str) -> Response:
        return binary(service.poll(name, secret(), viewer(), cursor()))

    @routes.delete("/api/jobs/<name>")
    def cancel(name: str) -> Response:
        service.cancel(name, secret(), viewer())
        return jsonify({})

    @routes.post("/api/uploads")
    def upload() -> Response:
        return jsonify(sha256=runner.uploads.put(secret(), request.get_data()))

    @routes.get("/api/<path:_>")
    def unknown(_: str) -> Response:
        raise NotFound("There is no such route.")  # Dash would answer with the page

    @routes.get("/health")  # Cloud Run keeps /healthz for itself
    @routes.get("/healthz")
    def health() -> tuple[Response, int]:
        key = f"health:{os.getpid()}"
        try:
            runner.jobs.store.set(key, b"1", 10)
            reachable = runner.jobs.store.has(key)
        except StoreError:
            reachable = False
        return jsonify(status="ok" if reachable else "failing", store=reachable), 200 if reachable else 503

    return routes

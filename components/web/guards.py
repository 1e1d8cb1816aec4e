"""Refuses bad requests early, and turns every refusal into one plain sentence."""

import contextlib
import json
import logging
from typing import Any

from flask import Flask, Response, g, jsonify, request
from werkzeug.exceptions import HTTPException, LengthRequired, RequestEntityTooLarge

from dsvm_core.base.errors import InputError
from dsvm_core.data.mapping import TooManyFeatures
from dsvm_core.events.checks import ImpossibleEvents
from dsvm_core.tables.sheet import LIMITS

from ..jobs.concurrency import ConcurrencyLimit
from ..jobs.lanes import Busy
from ..jobs.memory import MemoryBudget
from ..jobs.service import NoWorker, UnknownJob
from ..storage.store import StoreError
from ..storage.uploads import UploadMissing

log = logging.getLogger(__name__)
MAX_JSON_BYTES = 4_000_000
MAX_JSON_VALUES = 1_500_000  # eight drawings with every link have 1.3 million
LARGE_BODY_BYTES = 100_000
MAX_CLASS_BYTES = 50_000
WITH_A_FILE = ("/api/uploads", "/api/networks/import", "/api/classify", "/api/classify/row")
# Times a body's size, in memory.
WHILE_RECEIVED = 3
WHILE_PARSED = 25
MEMORY_WAIT_SECONDS = 20


def _body_limit(path: str) -> int:
    if path == "/api/scenarios":
        return LIMITS.bytes * 3 // 2 + MAX_JSON_BYTES
    if path in WITH_A_FILE:
        return LIMITS.bytes
    return MAX_CLASS_BYTES if path.startswith("/api/class/") else MAX_JSON_BYTES


def json_text() -> bytes:
    """Return the request's body, unless it has so many values that parsing it would hold up other users."""
    body = request.get_data()
    if body.count(b",") + body.count(b"[") + body.count(b"{") > MAX_JSON_VALUES:
        raise RequestEntityTooLarge("This holds more values than any scenario can have.")
    return body


def json_body() -> Any:
    text = json_text()
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("The request is not valid JSON.") from None


def _refusal(code: int, sentence: str, **more: Any) -> tuple[Response, int]:
    return jsonify(error=sentence, **more), code


def install_guards(server: Flask, memory: MemoryBudget) -> None:
    @server.before_request
    def limit_body() -> None:
        request.max_content_length = limit = _body_limit(request.path)
        if (request.content_length or 0) > limit:
            size = f"{limit // 10**6} MB" if limit >= 10**6 else f"{limit // 1000} kB"
            raise RequestEntityTooLarge(f"This is larger than {size}, which is the limit.")
        if request.content_length is None and "Transfer-Encoding" in request.headers:
            raise LengthRequired("The request must state its length.")

    large_requests = ConcurrencyLimit(working=1, waiting=32)

    @server.before_request
    def await_turn() -> None:
        """Let requests that may take a second or two be handled one at a time, so that the others stay quick."""
        if (request.content_length or 0) <= LARGE_BODY_BYTES:
            return
        is_parsed = request.path != "/api/uploads"
        megabytes = (request.content_length or 0) / 1e6 * (WHILE_PARSED if is_parsed else WHILE_RECEIVED)
        g.turn = contextlib.ExitStack()
        # Half at most, since opening a file may then need more.
        g.turn.enter_context(memory.holding(min(megabytes, memory.total / 2), MEMORY_WAIT_SECONDS))
        if is_parsed:
            request.get_data()  # first, or a slow connection would hold the turn
            g.turn.enter_context(large_requests.turn())

    @server.teardown_request
    def end_turn(_: BaseException | None) -> None:
        if "turn" in g:
            g.pop("turn").close()

    @server.errorhandler(InputError)
    def bad_input(error: InputError) -> tuple[Response, int]:
        if isinstance(error, TooManyFeatures):
            offer = {
                "label": f"Use {error.components} principal components",
                "changes": {"components": error.components},
            }
            return _refusal(400, str(error), offer=offer)
        if isinstance(error, ImpossibleEvents):
            label = "Remove that event" if error.count == 1 else f"Remove those {error.count} events"
            events = [event.model_dump(mode="json") for event in error.possible]
            return _refusal(400, str(error), offer={"label": label, "changes": {"events": events}})
        if request.path.startswith("/_dash-"):  # Dash's renderer reads the body of a 400 twice, and fails
            return _refusal(422, str(error))
        return _refusal(410 if isinstance(error, UploadMissing) else 400, str(error))

    @server.errorhandler(UnknownJob)
    def unknown_job(_: UnknownJob) -> tuple[Response, int]:
        return _refusal(404, "There is no such job: start it again.")

    @server.errorhandler(Busy)
    def busy(error: Busy) -> tuple[Response, int]:
        response, code = _refusal(429, "The server is busy.")
        response.headers["Retry-After"] = str(error.come_back_seconds)
        return response, code

    @server.errorhandler(NoWorker)
    def no_worker(error: NoWorker) -> tuple[Response, int]:
        return _refusal(503, str(error))

    @server.errorhandler(StoreError)
    def no_store(_: StoreError) -> tuple[Response, int]:
        return _refusal(503, "The server’s store is full or out of reach.")

    @server.errorhandler(Exception)
    def anything_else(error: Exception) -> tuple[Response, int]:
        if isinstance(error, HTTPException):
            return _refusal(error.code or 400, error.description or error.name)
        log.error("A request failed", exc_info=error)
        # Dash trusts the shape of what its own page sends, and raises whatever follows from anything else.
        if request.path.startswith("/_dash-"):
            return _refusal(400, "The request is not one that the page makes.")
        return _refusal(500, "The server met an unexpected error, which is in its log.")

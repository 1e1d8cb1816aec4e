"""The two pages of a live class, and the routes that their scripts call."""

import contextlib
import ipaddress
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import segno
from flask import Blueprint, Response, jsonify, render_template, request
from pydantic_core import to_json

from ..live.limits import Refused
from ..live.messages import NAME_LENGTH, SEATS, Joining, Message, Opening, Steering, kernels
from ..live.rooms import CODE_LENGTH, LIFE_SECONDS, Record, Rooms, code_of
from ..settings import Settings
from ..storage.store import Store
from .guards import json_body
from .job_routes import secret

TURNED_OFF = "Live classes are turned off on this server."
_lookups = ThreadPoolExecutor(1)


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def _reach() -> dict[str, Any]:
    """Return whether phones could connect and, to someone at the server itself, the addresses that they might use."""
    addresses: set[str] = set()
    listens = not _is_loopback(request.environ.get("SERVER_NAME"))  # the servers put their own address there
    if listens and _is_loopback(request.remote_addr) and _is_loopback(request.host.rpartition(":")[0]):
        with contextlib.suppress(OSError):  # which a timeout is too: some machines take seconds over their own name
            _, _, found = _lookups.submit(socket.gethostbyname_ex, socket.gethostname()).result(timeout=0.5)
            addresses = {each for each in found if not _is_loopback(each)}
    return {"listens": listens, "addresses": sorted(addresses)}


def _answer(record: Record) -> Response:
    """Answer in JSON, several times more quickly than jsonify does."""
    return Response(to_json(record), mimetype="application/json")


def class_routes(settings: Settings, store: Store) -> Blueprint:
    routes = Blueprint("class", __name__, template_folder="templates")
    rooms = Rooms(store, settings.class_rooms)
    # Hundreds of threads would spend their time taking turns at the interpreter, and starve the dashboard's.
    relaying = threading.Semaphore(4 if settings.redis_url else 1)

    def page(name: str, **more: Any) -> str:
        facts = {"kernels": kernels(), "seats": SEATS, "lifeSeconds": LIFE_SECONDS, **more}
        sizes = {"code_length": CODE_LENGTH, "name_length": NAME_LENGTH}
        return render_template(f"class/{name}.html", script=name, prefix=settings.prefix, facts=facts, **sizes)

    @routes.before_request
    def check_turned_on() -> Response | None:
        if settings.class_rooms:
            return None
        if request.path.startswith("/api/"):
            raise Refused(403, TURNED_OFF)
        return Response(TURNED_OFF, 404, mimetype="text/plain")

    @routes.errorhandler(Refused)
    def refuse(error: Refused) -> tuple[Response, int]:
        return jsonify(error=str(error)), error.status

    @routes.get("/class/", strict_slashes=False)
    def teacher() -> str:
        return page("teacher")

    @routes.get("/class/<code>", strict_slashes=False)
    def student(code: str) -> str:
        return page("student", code=code.upper()[:20])  # joining tells whether there is such a class

    @routes.post("/api/class/open")
    def open_room() -> Response:
        opening = Opening.parse(json_body())
        code = code_of(secret())
        link = f"{opening.address}class/{code}"
        fresh = rooms.open(secret(), request.remote_addr or "", opening)
        picture = segno.make(link, error="m", micro=False).svg_data_uri(light="white", omitsize=True)
        return jsonify(code=code, fresh=fresh, link=link, qr=picture, **_reach())

    @routes.post("/api/class/steer")
    def steer() -> Response:
        return _answer(rooms.steer(secret(), Steering.parse(json_body())))

    @routes.post("/api/class/join")
    def join() -> Response:
        return jsonify(seat=rooms.join(secret(), request.remote_addr or "", Joining.parse(json_body())))

    @routes.post("/api/class/relay")
    def relay() -> Response:
        body = json_body()
        with relaying:
            return _answer(rooms.relay(secret(), Message.parse(body)))

    return routes

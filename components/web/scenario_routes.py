"""Opens links and saved files. Each passes through Scenario, which checks it and brings it up to date."""

import zlib

from flask import Blueprint, Response, jsonify, request

from dsvm_core import Scenario
from dsvm_core.base.errors import InputError

from ..storage.uploads import Uploads
from .guards import MAX_JSON_BYTES, json_text
from .job_routes import binary, secret


def scenario_routes(uploads: Uploads) -> Blueprint:
    routes = Blueprint("scenarios", __name__)

    @routes.post("/api/scenarios")
    def open_scenario() -> Response:
        scenario = Scenario.from_json(json_text())
        if scenario.file and scenario.file.content is not None:
            digest = uploads.put(secret(), scenario.file.content)
            scenario = scenario.replace(file=scenario.file.replace(content=None, sha256=digest))
        return jsonify(scenario.model_dump(mode="json", exclude={"file": {"content"}}))

    # These two make and open links for Safari before 16.4, which cannot compress.

    @routes.post("/api/links/deflate")
    def deflate() -> Response:
        return binary(zlib.compress(request.get_data()))

    @routes.post("/api/links/inflate")
    def inflate() -> Response:
        inflater = zlib.decompressobj()
        try:
            text = inflater.decompress(request.get_data(), MAX_JSON_BYTES)
        except zlib.error:
            text = b""
        if not inflater.eof:
            raise InputError("This link is damaged or cut short: ask for it again.")
        return binary(text)

    return routes

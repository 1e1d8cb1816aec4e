"""How responses leave: compressed, under the host's path prefix, and with a policy that bars other hosts."""

import gzip
from collections.abc import Iterable
from functools import lru_cache
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request

DASH_PART = "/_dash-part"
STATIC = ("/assets/", "/pictures/", "/_dash-component-suites/", "/_dash-layout", "/_dash-dependencies")


@lru_cache(maxsize=256)
def _compressed(body: bytes) -> bytes:
    """Compress a file. The result is cached, since Dash's largest take a tenth of a second."""
    return gzip.compress(body, 7, mtime=0)


def install_delivery(server: Flask) -> None:
    # Plotly writes inline styles, and its 3-D view compiles code.
    policy = (
        "default-src 'self'; script-src 'self' 'unsafe-eval'; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'"
    )

    @server.after_request
    def finish(response: Response) -> Response:
        response.headers["X-Content-Type-Options"] = "nosniff"
        if response.mimetype == "text/html":
            response.headers["Content-Security-Policy"] = policy
        if request.path.startswith(("/api/", "/health", DASH_PART)):
            response.cache_control.no_store = True
        elif (request.path == "/" or request.path.startswith(STATIC)) and response.status_code == 200:
            response.vary.add("Accept-Encoding")
            if request.accept_encodings["gzip"]:
                response.direct_passthrough = False
                response.set_data(_compressed(response.get_data()))
                response.content_encoding = "gzip"
        if response.mimetype == "text/html" and response.status_code == 200 and not response.cache_control.no_store:
            response.cache_control.no_cache = True
            response.add_etag()
            response.make_conditional(request)
        return response


def under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Answer with or without the prefix, since some proxies strip it and some do not."""

    def strip_prefix(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(prefix):
            environ["PATH_INFO"] = "/" + path[len(prefix) :]
        return application(environ, start_response)

    return strip_prefix

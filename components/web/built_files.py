"""The files that a first visit needs, joined and compressed once. Their names hold a hash, so browsers keep them."""

import gzip
import hashlib
import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path

from flask import Blueprint, Response, request
from plotly.offline import get_plotlyjs_version
from werkzeug.exceptions import NotFound

from .bundler import Bundler

A_YEAR = 365 * 24 * 3600
MEDIA_TYPES = {"js": "text/javascript", "css": "text/css", "bin": "application/octet-stream"}


class NotReady(Exception):
    """A file cannot be made yet. The page gets an empty answer, and does without."""


class BuiltFiles:
    def __init__(self, assets: Path) -> None:
        self._makers: dict[str, Callable[[], bytes]] = {}
        self.compressed = cache(self._compress)
        styles = "".join(path.read_text(encoding="utf-8") for path in sorted(assets.glob("css/*.css")))
        self.styles = self._add_text("page.css", re.sub(r"/\*.*?\*/", "", styles, flags=re.DOTALL))
        self.script = self._add_text("page.js", Bundler(assets / "js", "../assets/js/").joined("page.js"))
        library = files("plotly") / "package_data/plotly.min.js"
        self.plotly = self.add("plotly.js", get_plotlyjs_version().encode(), library.read_bytes)

    def add(self, name: str, version: bytes, make: Callable[[], bytes]) -> str:
        """Offer a file that is made when it is first needed. Return its name in the folder built/."""
        stem, ending = name.split(".")
        name = f"{stem}.{hashlib.sha256(version).hexdigest()[:12]}.{ending}"
        self._makers[name] = make
        return name

    def _add_text(self, name: str, text: str) -> str:
        return self.add(name, text.encode(), text.encode)

    def _compress(self, name: str) -> bytes:
        return gzip.compress(self._makers[name](), 7, mtime=0)

    def routes(self) -> Blueprint:
        routes = Blueprint("built", __name__)

        @routes.get("/built/<name>")
        def built(name: str) -> Response:
            if name not in self._makers:
                raise NotFound("There is no such file: reload the page.")
            try:
                body = self.compressed(name)
            except NotReady:
                return Response(status=204, headers={"Cache-Control": "no-store"})
            takes_gzip = request.accept_encodings["gzip"]
            response = Response(
                body if takes_gzip else gzip.decompress(body), mimetype=MEDIA_TYPES[name.split(".")[-1]]
            )
            if takes_gzip:
                response.content_encoding = "gzip"
            response.vary.add("Accept-Encoding")
            response.headers["Cache-Control"] = f"public, max-age={A_YEAR}, immutable"
            return response

        return routes

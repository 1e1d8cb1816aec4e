"""Joins the page's JavaScript modules into one file, so that no build step is needed.

It knows only the forms that these modules use: named imports and exported declarations.
"""

import posixpath
import re
from collections.abc import Iterator
from pathlib import Path

IMPORT = re.compile(r'^import \{([^}]*)\} from "([^"]+)";$', re.MULTILINE)
EXPORT = re.compile(r"^export ((?:const|class|function|async function) (\w+))", re.MULTILINE)
OTHER_FORM = re.compile(r"^(import|export)\b.*", re.MULTILINE)
COMMENT = re.compile(r"^[ \t]*(/\*(?s:(?!\*/).)*\*/|//.*)\n", re.MULTILINE)  # only those on lines of their own


class Bundler:
    """A module is named by its path from the folder. In the browser, its exports are dsvmModules[name]."""

    def __init__(self, folder: Path, folder_url: str) -> None:
        self._folder = folder
        self._folder_url = folder_url  # as seen from a bundle

    def modules(self, entry: str, seen: set[str]) -> Iterator[str]:
        """Yield the modules that entry needs, each after those that it imports. Those in seen are left out."""
        if entry not in seen:
            seen.add(entry)
            for _, path in IMPORT.findall(self._source(entry)):
                yield from self.modules(_resolved(entry, path), seen)
            yield entry

    def joined(self, entry: str) -> str:
        """Return one script that runs this module."""
        return "globalThis.dsvmModules ??= {};\n" + "".join(map(self._wrapped, self.modules(entry, set())))

    def _source(self, name: str) -> str:
        source = (self._folder / name).read_text(encoding="utf-8")
        return re.sub(r"/\*\* @type \{.*?\} \*/ ", "", COMMENT.sub("", source))

    def _wrapped(self, name: str) -> str:
        def imported(found: re.Match[str]) -> str:
            return f'const {{{found[1].replace(" as ", ": ")}}} = dsvmModules["{_resolved(name, found[2])}"];'

        source = self._source(name)
        exports = ", ".join(exported for _, exported in EXPORT.findall(source))
        body = EXPORT.sub(r"\1", IMPORT.sub(imported, source))
        if other := OTHER_FORM.search(body):
            raise ValueError(f"{name} has a line that cannot be bundled: {other[0]}")
        body = body.replace("import.meta.url", f'new URL("{self._folder_url}{name}", import.meta.url)')
        return f'dsvmModules["{name}"] ??= (() => {{\n{body}return {{ {exports} }};\n}})();\n'


def _resolved(importer: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(importer), path))

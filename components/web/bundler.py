"""Joins the page's JavaScript modules into few files, so that no build step is needed.

It knows only the forms that these modules use: named imports, exported declarations and import() of a fixed path.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from pathlib import Path

IMPORT = re.compile(r'^import \{([^}]*)\} from "([^"]+)";$', re.MULTILINE)
LATER_IMPORT = re.compile(r'\bimport\("([^"]+)"\)')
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

    def later_entries(self, names: list[str]) -> list[str]:
        """Return the modules that these load only when they are needed."""
        return [_resolved(name, path) for name in names for path in LATER_IMPORT.findall(self._source(name))]

    def joined(self, names: list[str], url_of: Callable[[str], str]) -> str:
        """Return one script. url_of gives the bundle for a module that is loaded later."""
        return "globalThis.dsvmModules ??= {};\n" + "".join(self._wrapped(name, url_of) for name in names)

    def _source(self, name: str) -> str:
        source = (self._folder / name).read_text(encoding="utf-8")
        return re.sub(r"/\*\* @type \{.*?\} \*/ ", "", COMMENT.sub("", source))

    def _wrapped(self, name: str, url_of: Callable[[str], str]) -> str:
        def imported(found: re.Match[str]) -> str:
            return f'const {{{found[1].replace(" as ", ": ")}}} = dsvmModules["{_resolved(name, found[2])}"];'

        def imported_later(found: re.Match[str]) -> str:
            target = _resolved(name, found[1])
            # A browser remembers that an import failed, so each try has an address of its own.
            return f'import("./{url_of(target)}#" + Date.now()).then(() => dsvmModules["{target}"])'

        source = self._source(name)
        exports = ", ".join(exported for _, exported in EXPORT.findall(source))
        body = EXPORT.sub(r"\1", LATER_IMPORT.sub(imported_later, IMPORT.sub(imported, source)))
        if other := OTHER_FORM.search(body):
            raise ValueError(f"{name} has a line that cannot be bundled: {other[0]}")
        body = body.replace("import.meta.url", f'new URL("{self._folder_url}{name}", import.meta.url)')
        return f'dsvmModules["{name}"] ??= (() => {{\n{body}return {{ {exports} }};\n}})();\n'


def _resolved(importer: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(importer), path))

"""Joins the page's JavaScript modules into one file, so that no build step is needed.

It knows named imports, and exported declarations of one name each. It refuses any other form, a cycle of imports,
and a name that is not exported.
"""

import posixpath
import re
from pathlib import Path

from .script_text import without_comments

IMPORT = re.compile(r"^import \{([\w\s,$]*)\} from (~+);", re.MULTILINE)
EXPORT = re.compile(r"^(export )(const|class|function|async function) ([\w$]+)", re.MULTILINE)
OWN_URL = re.compile(r"\bimport\.meta\.url\b")
KEYWORD = re.compile(r"(?<![\w$.])(import|export)(?![\w$]|\s*:)")
BLANK_LINES = re.compile(r"\n\s*\n")


class Bundler:
    """A module is named by its path from the folder. In the browser, its exports are dsvmModules[name]."""

    def __init__(self, folder: Path, folder_url: str) -> None:
        self._folder = folder
        self._folder_url = folder_url  # as seen from a bundle
        self._exports: dict[str, list[str]] = {}
        self._scripts: list[str] = []

    def joined(self, entry: str) -> str:
        """Return one script that runs this module, after those that it imports."""
        self._add(entry, ())
        return "globalThis.dsvmModules ??= {};\n" + "".join(self._scripts)

    def _add(self, name: str, importers: tuple[str, ...]) -> list[str]:
        """Wrap a module, unless that has been done. Return the names that it exports."""
        if name in importers:
            raise _refusal(name, f"it imports itself, through {importers[-1]}")
        if name not in self._exports:
            body, self._exports[name] = self._rewritten(name, (*importers, name))
            returned = ", ".join(self._exports[name])
            self._scripts.append(f'dsvmModules["{name}"] ??= (() => {{\n{body}\nreturn {{ {returned} }};\n}})();\n')
        return self._exports[name]

    def _rewritten(self, name: str, importers: tuple[str, ...]) -> tuple[str, list[str]]:
        """Return a module's code as the body of a function, and the names that it exports."""
        try:
            text, mask = without_comments((self._folder / name).read_text(encoding="utf-8"))
        except ValueError as error:
            raise _refusal(name, str(error)) from None
        edits = {found.span(): "\n" for found in BLANK_LINES.finditer(mask)}
        for found in IMPORT.finditer(mask):
            path = posixpath.normpath(posixpath.join(posixpath.dirname(name), text[slice(*found.span(2))][1:-1]))
            wanted = [part.split() for part in found[1].split(",") if part.strip()]
            if missing := {words[0] for words in wanted} - set(self._add(path, importers)):
                raise _refusal(name, f"{path} does not export {min(missing)}")
            names = ", ".join(": ".join(words[::2]) for words in wanted)
            edits[found.span()] = f'const {{ {names} }} = dsvmModules["{path}"];'
        exports = []
        for found in EXPORT.finditer(mask):
            if found[2] == "const" and not _declares_one(mask, found.end()):
                raise _refusal(name, f"{found[3]} is not declared alone, with a semicolon after it")
            exports.append(found[3])
            edits[found.span(1)] = ""
        for found in OWN_URL.finditer(mask):
            edits[found.span()] = f'new URL("{self._folder_url}{name}", import.meta.url)'
        starts = {start for start, _ in edits}
        if other := next((found for found in KEYWORD.finditer(mask) if found.start() not in starts), None):
            raise _refusal(name, text[other.start() :].partition("\n")[0])
        return _edited(text, edits), exports


def _refusal(name: str, reason: str) -> ValueError:
    return ValueError(f"{name} cannot be bundled: {reason}")


def _declares_one(mask: str, start: int) -> bool:
    """Return whether the statement from here on ends before any comma outside its brackets."""
    depth = 0
    for found in re.compile(r"[(\[{}\]),;]").finditer(mask, start):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        if not depth and found[0] in ",;":
            return found[0] == ";"
    return False


def _edited(text: str, edits: dict[tuple[int, int], str]) -> str:
    """Replace these spans of a text. One that lies inside another is left out."""
    pieces = []
    done = 0
    for (start, end), new in sorted(edits.items()):
        if start >= done:
            pieces += [text[done:start], new]
            done = end
    return "".join([*pieces, text[done:]])

"""The joined scripts behave as the modules do."""

import json
import shutil
import subprocess

import pytest

from components.web.bundler import Bundler
from components.web.script_text import without_comments
from tests.servers import ROOT

MODULES = {
    "lib/two.js": "/** Its notes go. */\nconsole.log('once');\nexport const two = 2;\n",
    "double.js": 'import { two as factor } from "./lib/two.js";\nexport function double(x) { return factor * x; }\n',
    "main.js": 'import { double } from "./double.js";\nimport {\n  two,\n} from "./lib/two.js";\n'
    "console.log(double(two), `${'//'} stays`);\n",
}


def bundle(folder, modules):
    (folder / "lib").mkdir()
    for name, source in modules.items():
        (folder / name).write_text(source)
    return Bundler(folder, "./").joined("main.js")


@pytest.mark.skipif(not shutil.which("node"), reason="This test needs Node.js.")
def test_each_module_runs_once_after_those_that_it_imports(tmp_path):
    script = bundle(tmp_path, MODULES)
    assert subprocess.check_output(["node", "-e", script], text=True) == "once\n4 // stays\n"
    assert "notes" not in script


@pytest.mark.skipif(not shutil.which("node"), reason="This test needs Node.js.")
@pytest.mark.parametrize(
    "code",
    [
        "console.log(`a\n// b\n\n\n/* c */\nexport const d = 1;\nimport.meta.url`);",
        "console.log(`${`\n//${{ a: '}' }.a}`}`, '/** @type {x} */ y', \"\\\"//\");",
        "const a = 8; console.log(a / 2 / 2, (a) / 4, /[/\"'`]\\/*/.source, a /* c */ / 8); // d",
        "export const a = [1, 2].map((b, c) => `${b},${c}`);\nconsole.log(a, { import: 1, export: 2 }.export);",
    ],
)
def test_a_bundle_prints_what_its_module_does(tmp_path, code):
    outputs = [
        subprocess.check_output(["node", "--input-type=module", "-e", script])
        for script in (code, bundle(tmp_path, {"main.js": code}))
    ]
    assert outputs[0] == outputs[1]


@pytest.mark.parametrize(
    "code",
    [
        "export default 1;",
        "export let count = 0;",
        "export const a = 1, b = 2;",
        "export const a = f(1, 2),\n  b = 2;",
        "export const { a, b } = {};",
        "export function* each() {}",
        "const a = 1; export { a };",
        'import * as all from "./double.js";',
        'import "./double.js";',
        'const later = import("./double.js");',
        'import { triple } from "./double.js";',
        'import { a } from "./main.js";\nexport const a = 1;',
        "const a = `open",
    ],
)
def test_what_it_cannot_handle_is_refused(tmp_path, code):
    with pytest.raises(ValueError, match=r"main\.js cannot be bundled"):
        bundle(tmp_path, MODULES | {"main.js": code})


TOKENS = """
import { tokenizer } from "acorn";
import { readFileSync } from "node:fs";
const tokens = (text) => String([...tokenizer(text, { ecmaVersion: "latest" })].map((t) => text.slice(t.start, t.end)));
const pairs = JSON.parse(readFileSync(0, "utf8"));
console.log(pairs.filter(([, whole, bare]) => tokens(whole) !== tokens(bare)).map(([name]) => name).join());
"""


@pytest.mark.skipif(not (ROOT / "node_modules/acorn").exists(), reason="This test needs npm's packages.")
def test_a_real_parser_finds_every_script_unchanged_but_for_its_comments():
    sources = {path.name: path.read_text("utf-8") for path in (ROOT / "assets/js").rglob("*.js")}
    pairs = json.dumps([[name, source, without_comments(source)[0]] for name, source in sources.items()])
    command = ["node", "--input-type=module", "-e", TOKENS]
    assert subprocess.check_output(command, input=pairs, text=True, cwd=ROOT) == "\n"

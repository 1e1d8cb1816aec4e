"""The joined scripts behave as the modules do."""

import shutil
import subprocess

import pytest

from components.web.bundler import Bundler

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


@pytest.mark.parametrize("line", ["export default 1;", "export let count = 0;", 'import * as all from "./double.js";'])
def test_a_form_that_it_does_not_know_is_refused(tmp_path, line):
    with pytest.raises(ValueError, match="has a line that cannot be bundled"):
        bundle(tmp_path, MODULES | {"main.js": line})

"""The manual's examples run, and what it lists is what there is."""

import json
import re
import shlex
import tomllib

import pytest

import components
import dsvm_core
from components.cli import main
from components.lessons import load_lessons
from components.settings import Settings
from docs.build import settings_table, teaching_plan
from dsvm_core.data.kernels import KERNELS
from dsvm_core.events.kinds import KINDS
from dsvm_core.methods import METHODS
from tests.problems import case, write_examples
from tests.servers import ROOT

PAGES = {
    path: path.read_text("utf-8")
    for path in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
}


def blocks(language):
    return [block for text in PAGES.values() for block in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)]


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_examples(tmp_path)


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.splitlines()[0])
def test_python_examples(code, capsys, monkeypatch):
    names = {}
    exec(code, names)
    if "KERNEL" in names:
        monkeypatch.setitem(KERNELS, "linear", names["KERNEL"])
        run = dsvm_core.simulate(dsvm_core.Scenario(kernel="linear", finish="arrival"))
        assert (run.verdict.status, run.train_accuracy > 0.85) == ("converged", True)
        return
    if "KIND" in names:
        monkeypatch.setitem(KINDS, "forget", names["KIND"])
        run = dsvm_core.simulate(dsvm_core.Scenario(finish="arrival", events=[{"at": 1, "kind": "forget", "agent": 2}]))
        assert run.verdict.status == "converged"
        assert run.distance[run.times > 1][0] > 1 > run.distance[run.times <= 1][-1]
        return
    if "METHOD" not in names:
        assert capsys.readouterr().out
        return
    monkeypatch.setitem(METHODS, "new", names["METHOD"])
    result = dsvm_core.solve(**case("paper")[0], method="new")
    assert abs(result.x[-1] - result.optimum).max() < 0.1


def test_the_notebook_runs(capsys):
    cells, names = json.loads((ROOT / "docs/example.ipynb").read_text("utf-8"))["cells"], {}
    for cell in cells:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["healed"].verdict.status == "converged" != names["crashed"].verdict.status
    assert names["scores"].mean() > 0.9
    assert "reached the optimum" in capsys.readouterr().out


def test_the_papers_figures_are_made():
    cells, names = json.loads((ROOT / "docs/paper_figures.ipynb").read_text("utf-8"))["cells"], {}
    first, *figures = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    exec(first, names)
    titles = [eval(code, names).layout.title.text for code in figures]
    assert (len(titles), titles[-2:]) == (7, ["Decision curves at t = 0.1", "Decision curves at t = 2"])


@pytest.mark.parametrize("package", [dsvm_core, components])
def test_every_public_name_has_parameters_returns_and_an_example(package):
    parts = ("Parameters\n", "Returns\n", ">>> ")
    assert [name for name in package.__all__ if not all(part in getattr(package, name).__doc__ for part in parts)] == []


def test_one_version_everywhere(capsys):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"dsvm {version}\n"
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_command_examples():
    commands = [
        line for block in blocks("sh") for line in block.splitlines() if re.match("dsvm (run|train|predict)", line)
    ]
    assert {main(shlex.split(line)[1:]) for line in commands} == {0}


def test_the_example_lesson_is_true(tmp_path):
    (tmp_path / "star.toml").write_text(*blocks("toml"))
    star, complete = map(dsvm_core.simulate, load_lessons(tmp_path)["star"].scenarios())
    assert complete.disagreement[-1] < star.disagreement[-1] / 10


def test_settings_and_public_names_are_all_described():
    reference, hosting = (PAGES[ROOT / "docs" / name] for name in ("reference.md", "hosting.md"))
    assert reference.endswith(settings_table()), "run python -m docs.build"
    assert teaching_plan() in PAGES[ROOT / "docs/teaching.md"], "run python -m docs.build"
    assert [name for name in dsvm_core.__all__ if f"`{name}`" not in reference] == []
    assert [name for name in Settings.model_fields if f"`DSVM_{name.upper()}`" not in hosting] == ["processes"]
    assert "`WEB_CONCURRENCY`" in hosting


def test_the_architecture_page_names_files_that_exist():
    named = re.findall(r"`((?:assets|components|dsvm_core|tests)/[\w/.-]*)`", PAGES[ROOT / "docs/architecture.md"])
    assert len(named) > 20
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / path).resolve() if path else page
            assert target.exists(), (page, path)
            headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
            assert not anchor or anchor in [heading.strip("`").lower().replace(" ", "-") for heading in headings], (
                page,
                anchor,
            )

"""Named agents in a run, and sites that take their namesakes' places."""

import json

import networkx as nx
import pytest

from components.cli import main
from dsvm_core import Scenario, from_files, read_network, simulate
from tests.problems import as_text, sample_rows

SIZES = {"east": 40, "saint_etienne": 60, "west": 80}


@pytest.fixture
def sites(tmp_path):
    header, *rows = sample_rows(sum(SIZES.values()))
    for name, size in SIZES.items():
        (tmp_path / f"{name}.csv").write_text(as_text([header, *(rows.pop() for _ in range(size))]), "utf-8")
    return [tmp_path / f"{name}.csv" for name in SIZES]


def on(*names):
    return {"topology": "drawn", "drawing": read_network(nx.path_graph(names)).drawing, "switching": "fixed"}


def test_names_are_in_verdicts_charts_scores_and_saved_files():
    scenario = Scenario(
        **on("<b>Lyon", "Turin", "Graz"), events=[{"at": 0.01, "kind": "crash", "agent": 2}], finish="arrival"
    )
    run = simulate(Scenario.from_json(scenario.to_json()))
    assert "agent 3 (Graz) crashed" in run.verdict.sentence
    assert [site.name for site in run.sites] == ["<b>Lyon", "Turin", "Graz"]
    assert "&lt;b&gt;Lyon" in [trace.name for trace in run.figure("parameters").data]


def test_each_site_takes_the_place_of_its_namesake(sites):
    run = simulate(from_files(sites, **on("West", "East", "Saint-Étienne")))
    assert [(site.name, site.rows) for site in run.sites] == [("West", 80), ("East", 40), ("Saint-Étienne", 60)]
    assert [len(labels) for _, labels in run.shards] == pytest.approx([60, 30, 45], abs=1)
    plain = {site.rows: site.alone_own for site in simulate(from_files(sites)).sites}
    assert ({site.rows: site.alone_own for site in run.sites}, list(run.warnings)) == (plain, [])


def test_a_site_with_no_namesake_and_an_agent_with_no_site_are_named(sites):
    run = simulate(from_files(sites, **on("West", "Hub", "North", "East")))
    assert [(site.name, site.rows) for site in run.sites] == [
        ("West", 80),
        ("saint_etienne", 60),
        ("North", 0),
        ("East", 40),
    ]
    assert "1 agent has no rows. No agent is called “saint_etienne”, so it takes the place of “Hub”" in run.warnings[0]


def test_the_commands_run_on_the_network_that_python_reads(sites, tmp_path, capsys):
    path = tmp_path / "roads.csv"
    path.write_text("from,to,km\nwest,east,1\nwest,saint_etienne,2\n")
    own = {"topology": "drawn", "drawing": read_network(path, weight="km").drawing, "switching": "fixed"}
    network = ["--network", str(path), "--network-weight", "km"]
    for command, scenario in [(["run"], Scenario(**own)), (["train", *map(str, sites)], from_files(sites, **own))]:
        assert main([*command, *network, "--json"]) == 0
        out, notes = capsys.readouterr()
        assert json.loads(out)["verdict"] == simulate(scenario).verdict.sentence
        assert "(If not: --network-overrule two-way)" in notes
    assert main(["compare", "--method", "extra", *network]) == 0
    assert "cannot" not in capsys.readouterr().err
    assert main(["run", "--network-weight", "km"]) == 2


def test_on_another_network_an_event_stays_with_the_site_or_agent_of_its_name(sites, tmp_path, capsys):
    events = [{"at": 0.01, "kind": kind, "agent": agent} for kind, agent in (("crash", 2), ("kick", 0))]
    (tmp_path / "run.json").write_text(from_files(sites, events=events).to_json())
    (tmp_path / "roads.csv").write_text("from,to\nWest,Hub\nWest,Saint-Étienne\n", "utf-8")
    assert main(["run", str(tmp_path / "run.json"), "--network", str(tmp_path / "roads.csv")]) == 0
    out, notes = capsys.readouterr()
    assert ("agent 1 (West) crashed" in out, "Left out 1 event" in notes) == (True, True)

import json
import shutil
import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from dsvm_core import simulate
from tests.browser.dashboard import FIRST
from tests.servers import ROOT, Web


def test_a_wheel_serves_the_styled_playing_page_outside_the_checkout(visit, tmp_path, people):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "node_modules", "build", "*.egg-info", "__pycache__")
    )
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, source], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    packed = set(zipfile.ZipFile(wheel).namelist())
    assert {name.split("/")[0] for name in packed if ".dist-info" not in name} == {"dsvm_core", "dsvm_app"}
    for folder, home in (("dsvm_core", "dsvm_core"), ("components", "dsvm_app"), ("assets", "dsvm_app/assets")):
        assert {f"{home}/{path.relative_to(source / folder)}" for path in (source / folder).rglob("*.*")} <= packed

    subprocess.run([*pip, "install", "--no-deps", "--target", site, wheel], check=True)
    # The same source needs no second compilation, which would take a large part of the suite's time.
    shutil.copytree(
        ROOT / "dsvm_core/numerics/compiled/__pycache__",
        site / "dsvm_core/numerics/compiled/__pycache__",
        dirs_exist_ok=True,
    )
    command = [sys.executable, site / "bin/dsvm"]
    with Web(tmp_path, [*command, "serve"], cwd=tmp_path, PYTHONPATH=site) as web:
        (site / "dsvm_app/assets/proof.txt").write_text("from the wheel")
        dash = visit(web.url, playing=True)
        assert dash("fetch('assets/proof.txt').then((reply) => reply.text())") == "from the wheel"
        assert dash.solved() == "converged"
        dash.until("player.frame.t > 0")
        expect(dash.page.locator(".page")).to_have_css("display", "grid")
        printed = subprocess.check_output([*command, "run", "--json"], cwd=tmp_path, env=web.environment)
    assert json.loads(printed)["status"] == "converged"

    shutil.copy(ROOT / "docs/my_view.py", tmp_path)
    command = [
        sys.executable,
        "-m",
        "gunicorn",
        "my_view:server",
        "--workers=2",
        "--threads=32",
        f"--bind=127.0.0.1:{web.port}",
    ]
    own = Web(tmp_path, command, cwd=tmp_path, PYTHONPATH=site)
    own.url = web.url
    with own:
        dash = visit(f"{own.url}#example=paper&view=support-vectors")
        run = simulate(FIRST)
        features, labels = run.shards[4]
        inside = int((labels * (features @ run.optimum[:-1] + run.optimum[-1]) <= 1).sum())
        dash.until("document.querySelector('#support .js-plotly-plot')?._fullData?.length === 5")
        assert dash("document.querySelector('#support .js-plotly-plot')._fullData[4].y.at(-1)") == inside
        dash.upload(people)
        dash.type(agents=3)
        dash.until("document.querySelector('#support .js-plotly-plot')._fullData.length === 3")
    assert "Traceback" not in own.log.read_text()

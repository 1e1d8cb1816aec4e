import pytest
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.dashboard import Dashboard
from tests.problems import as_text, sample_rows
from tests.servers import Web

DESKTOP = {"width": 1440, "height": 900}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as running:
        if not chromium.find(running):
            pytest.skip(chromium.ADVICE)
        yield running


@pytest.fixture(scope="session")
def browser(playwright):
    return chromium.launch(playwright)


@pytest.fixture(scope="session")
def tabs(browser):
    """Tabs that earlier tests have finished with, by their options. A used tab opens the page in half the time."""
    return {}


@pytest.fixture(scope="session")
def web(tmp_path_factory):
    with Web(tmp_path_factory.mktemp("web")) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


def forget_everything(dashboard, url):
    """Leaves the tab with no page, history or storage, as a newcomer's has. Its caches stay."""
    page, origin = dashboard.page, "/".join(url.split("/")[:3])
    dashboard.stop_listening()
    page.unroute_all()
    page.context.set_offline(False)
    for other in page.context.pages:
        if other != page:
            other.close()
    page.goto("about:blank")
    tools = page.context.new_cdp_session(page)
    tools.send("Storage.clearDataForOrigin", {"origin": origin, "storageTypes": "local_storage,indexeddb,cookies"})
    tools.send("Page.resetNavigationHistory")
    tools.detach()
    page.mouse.move(0, 0)


@pytest.fixture
def visit(browser, tabs, web):
    """Opens the page as a new user. Any console error, or request to another host, fails the test."""
    visits = []

    def open_page(
        url=f"{web.url}#example=paper", phone=False, playing=False, viewport=DESKTOP, color_scheme="light", **options
    ):
        options = (PHONE if phone else {}) | options
        spare = tabs.setdefault(repr(options), [])
        page = spare.pop() if spare else browser.new_context(**options).new_page()
        if not phone:
            page.set_viewport_size(viewport)
        # A page at rest leaves the processors to the test.
        page.emulate_media(reduced_motion="no-preference" if playing else "reduce", color_scheme=color_scheme)
        visits.append((Dashboard(page, url), url, spare))
        return visits[-1][0]

    yield open_page
    errors = [error for dashboard, *_ in visits for error in dashboard.errors]
    urls = {request for dashboard, *_ in visits for request in dashboard.requests}
    for dashboard, url, spare in reversed(visits):
        forget_everything(dashboard, url)
        spare.append(dashboard.page)
    assert errors == []
    assert [url for url in urls if not url.startswith(("http://127.0.0.1:", "blob:", "data:", "file:"))] == []


@pytest.fixture
def dash(visit):
    dashboard = visit()
    dashboard.solved()
    return dashboard


@pytest.fixture
def people(tmp_path):
    path = tmp_path / "people.csv"
    path.write_text(as_text(sample_rows()), encoding="utf-8")
    return path

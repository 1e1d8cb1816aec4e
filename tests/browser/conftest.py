import pytest
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.dashboard import Dashboard
from tests.problems import as_text, sample_rows
from tests.servers import Web

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        if not chromium.find(playwright):
            pytest.skip(chromium.ADVICE)
        yield chromium.launch(playwright)


@pytest.fixture(scope="session")
def web(tmp_path_factory):
    with Web(tmp_path_factory.mktemp("web")) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def visit(browser, web):
    """Opens the page as a new user. Any console error, or request to another host, fails the test."""
    visits = []

    def open_page(url=web.url, phone=False, playing=False, **options):
        # A page at rest leaves the processors to the test.
        options["reduced_motion"] = "no-preference" if playing else "reduce"
        context = browser.new_context(**(PHONE if phone else {"viewport": {"width": 1440, "height": 900}}) | options)
        visits.append(Dashboard(context, url))
        return visits[-1]

    yield open_page
    errors = [error for each in visits for error in each.errors]
    urls = {request.url for each in visits for request in each.requests}
    for each in visits:
        each.page.context.close()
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

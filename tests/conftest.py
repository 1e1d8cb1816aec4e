import os

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from dsvm_core import Scenario, simulate

settings.register_profile("quick", max_examples=30, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def compiled_solver():
    """Compile once, so that the servers which the tests start find it cached."""
    threadpool_limits(1)
    simulate(Scenario(duration=0.01))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"A skipped test is a failure in CI: {report.longrepr}"
    return report

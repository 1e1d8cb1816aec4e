import os

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from dsvm_core.base.memo import MEMO, USUAL_MEGABYTES
from dsvm_core.tables.sheet import LIMITS, Limits

settings.register_profile("quick", max_examples=30, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """As in the server. The tests already run side by side."""
    threadpool_limits(1)


@pytest.fixture(autouse=True)
def as_in_a_new_process():
    """A server lowers the limits for its whole process, and a stage that was kept would hide what a test patches."""
    MEMO.reset(USUAL_MEGABYTES)
    yield
    vars(LIMITS).update(vars(Limits()))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"A skipped test is a failure in CI: {report.longrepr}"
    return report

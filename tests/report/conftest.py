import os
import shutil

import pytest

from lsopt.report.page import write_report
from lsopt.settings import Settings
from tests.report.browser import Browser


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if not executable or os.name != "posix":
        pytest.skip("needs Chromium")
    started = Browser(executable, tmp_path_factory.mktemp("profile"))
    yield started
    started.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report. Every page must raise no error and ask for nothing but itself."""
    path = tmp_path / "report.html"

    def open_report(instance, result):
        write_report(instance, Settings(), result, path)
        browser.open(path)
        return browser

    yield open_report
    assert browser.seen("Runtime.exceptionThrown") == browser.seen("Log.entryAdded") == []
    requests = [sent["request"]["url"] for sent in browser.seen("Network.requestWillBeSent")]
    assert requests == [path.as_uri()]

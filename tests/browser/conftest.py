"""A real server and Chromium. Set SDPVIZ_REQUIRE_BROWSER=1 to fail, not skip, without one."""

import os

import pytest

from tests.browser.driver import App, chromium, find_chromium, serve


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        stop = pytest.fail if os.environ.get("SDPVIZ_REQUIRE_BROWSER") else pytest.skip
        stop("Chromium is not installed, so the browser tests cannot run")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with serve() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens a page in a new tab, and afterwards fails the test if that tab had any trouble."""
    apps = []

    def open_page(address, **keywords):
        apps.append(App(browser, server.url, address, **keywords))
        return apps[-1]

    yield open_page
    troubles = [trouble for app in apps for trouble in app.close()]
    assert troubles == []

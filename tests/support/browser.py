"""Starts the real dashboard on a free port of this machine."""

import contextlib
import socket
import subprocess
import time

from support.projects import SILTOOLS

PATIENCE_MS = 90_000


@contextlib.contextmanager
def serving(path, command=("dashboard", "--db")):
    """Yield the address of a dashboard or of the review pages, and stop it afterwards."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    words = [SILTOOLS, *command, str(path), "--port", str(port)]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as server:
        try:
            deadline = time.monotonic() + 120
            while not _listens(port):
                assert server.poll() is None, "the dashboard stopped"
                assert time.monotonic() < deadline, "the dashboard did not start"
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


@contextlib.contextmanager
def own_page(browser, address):
    """Yield a page that blocks any request but those to our server, and fails the test for it."""
    ours, strays = address.removeprefix("http"), []

    def stray(url):
        return not url.startswith((f"http{ours}/", f"ws{ours}/"))

    with browser.new_context(viewport={"width": 1300, "height": 900}) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.route(stray, lambda route: (strays.append(route.request.url), route.abort()))
        context.route_web_socket(stray, lambda socket: strays.append(socket.url))
        opened = context.new_page()
        opened.on("dialog", lambda dialog: strays.append(dialog.message))
        yield opened
        assert not opened.get_by_test_id("stException").count()
    assert strays == []


def settle(page, title=None):
    """Wait until a page of results is drawn for the last time.

    It is drawn again when the audit behind it ends, and Streamlit drops a click on a tab just then.
    """
    drawn = page.locator("[data-test-script-state=notRunning]")
    page.get_by_role("heading", name=title, level=1, exact=True).wait_for()
    drawn.wait_for()
    page.get_by_text("The audit of the history is still going on").wait_for(state="detached")
    drawn.wait_for()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0

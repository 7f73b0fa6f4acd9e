"""Starts the real dashboard on a free port of this machine."""

import contextlib
import socket
import subprocess
import time

from support.projects import SILTOOLS


@contextlib.contextmanager
def serving(db):
    """Yield the address of a dashboard, and stop it afterwards."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    words = [SILTOOLS, "dashboard", "--db", str(db), "--port", str(port)]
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


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0

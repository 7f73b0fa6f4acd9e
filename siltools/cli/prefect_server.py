"""The process of a Prefect server that we start: on 127.0.0.1, and closed to foreign pages.

Its argument is the port of a full server, or 0 for one that serves a single run on any port. It
prints the port once it answers.
"""

import os
import socket
import sys
import time
from collections.abc import Awaitable, Callable, MutableMapping
from typing import Any

from siltools.cli.tether import end_all, follow_parent
from siltools.pipeline.garbage import collect_garbage_rarely

PORT_IN_USE = 98
_HOSTS = ("127.0.0.1", "localhost")
_PORT_WAITS = (0.2, 0.5, 1.0, 2.0)

Message = MutableMapping[str, Any]
Send = Callable[[Message], Awaitable[None]]
App = Callable[[Message, Callable[[], Awaitable[Message]], Send], Awaitable[None]]


def _own_pages_only(app: App, origins: list[str]) -> App:
    """Refuse a request from another origin, or under another name that was pointed here.

    Prefect's own settings cover neither its websockets, which carry the events, nor such a name.
    """

    async def guarded(scope: Message, receive: Any, send: Send) -> None:
        headers = {key: value.decode("latin-1") for key, value in scope.get("headers", ())}
        host = headers.get(b"host", _HOSTS[0]).partition(":")[0].lower()
        if host in _HOSTS and headers.get(b"origin", origins[0]) in origins:
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await send({"type": "http.response.start", "status": 403, "headers": []})
            await send({"type": "http.response.body", "body": b"Only for this server's own pages."})

    return guarded


def _bind(port: int) -> socket.socket:
    listener = socket.socket()
    if sys.platform != "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    for wait in _PORT_WAITS:  # The server of a schedule that was just killed may still be ending.
        try:
            listener.bind((_HOSTS[0], port))
        except OSError:
            time.sleep(wait)
        else:
            return listener
    sys.exit(PORT_IN_USE)


def main(asked_port: int) -> None:
    servers: list[Any] = []

    def stop() -> None:
        if not (servers and servers[0].started):
            end_all()
        servers[0].should_exit = True

    follow_parent(stop)
    to_parent = os.dup(1)
    os.dup2(2, 1)
    listener = _bind(asked_port)
    port = listener.getsockname()[1]
    origins = [f"http://{host}:{port}" for host in _HOSTS]
    os.environ.update(
        PREFECT_API_URL=f"{origins[0]}/api",
        PREFECT_SERVER_API_PORT=str(port),
        PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS=",".join(origins),
        PREFECT_SERVER_API_CSRF_PROTECTION_ENABLED="true",
    )
    if not asked_port:  # A run uses no blocks, and looking for them imports all of Dask.
        os.environ.update(
            PREFECT_API_BLOCKS_REGISTER_ON_START="false",
            PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION="false",
        )
    collect_garbage_rarely(short_lived=not asked_port)
    import uvicorn
    from prefect.server.api.server import create_app

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            os.write(to_parent, f"{port if self.started else ''}\n".encode())

    app = _own_pages_only(create_app(ephemeral=not asked_port, final=True), origins)
    config = uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=2)
    servers.append(Server(config))
    servers[0].run([listener])
    os._exit(0)  # All is stored, and freeing its objects one by one would take a second more.


if __name__ == "__main__":
    main(int(sys.argv[1]))

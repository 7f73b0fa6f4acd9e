"""Starts the dashboard's server."""

import gc
import ipaddress
import os
import socket
from importlib import resources
from pathlib import Path

from siltools.cli.terminal import complain, say
from siltools.model.errors import UnusableError
from siltools.store.connection import DATABASE_VARIABLE

_OPTIONS: dict[str, object] = {
    "browser.gatherUsageStats": False,
    # Its own CSV export would let a spreadsheet run a user's text as a formula.
    "client.disableDataExport": True,
    "client.showErrorLinks": "false",
    "client.toolbarMode": "minimal",
    "global.developmentMode": False,
    # The welcome message asks a web service for this machine's address.
    "logger.hideWelcomeMessage": True,
    "logger.enableRich": False,
    "logger.level": "warning",
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,
    # No page elsewhere may use ours, whatever a config.toml says.
    "server.enableCORS": True,
    "server.enableXsrfProtection": True,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "theme.base": "light",
    "theme.backgroundColor": "#f5f7fa",
    "theme.baseFontSize": 15,
    "theme.borderColor": "#dde4ec",
    "theme.primaryColor": "#1d5fa8",
    "theme.secondaryBackgroundColor": "#ffffff",
    "theme.showWidgetBorder": True,
    "theme.textColor": "#17263b",
    "theme.sidebar.backgroundColor": "#14263f",
    "theme.sidebar.borderColor": "#35506f",
    "theme.sidebar.primaryColor": "#8dbcf0",
    "theme.sidebar.secondaryBackgroundColor": "#213a5c",
    "theme.sidebar.textColor": "#eef3f9",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.casefold() == "localhost"


def server_options(host: str, port: int, public_name: str | None = None) -> dict[str, object]:
    """Return Streamlit's settings. They go before those of any config.toml."""
    options = {**_OPTIONS, "server.address": host, "server.port": port}
    if is_loopback(host):
        # A web page elsewhere must not reach the results through a name that points here.
        options["server.allowedHosts"] = [public_name or host, host, "localhost", "127.0.0.1"]
    return options


def serve_dashboard(db: Path, host: str, port: int, public_name: str | None = None) -> None:
    """Serve the dashboard until Ctrl-C. The database need not exist yet."""
    if not is_loopback(host):
        complain(
            f"The dashboard has no login, so anyone who can reach {host or 'this machine'}, port "
            f"{port}, can read every result and input file. See docs/dashboard.md to put one in "
            "front.",
            "Warning",
        )
    greeting = f"Reading {db}. New runs appear by themselves."
    serve_pages("app.py", db, host, port, "Dashboard", greeting, public_name)


def serve_pages(
    script: str,
    db: Path,
    host: str,
    port: int,
    name: str,
    greeting: str,
    public_name: str | None = None,
) -> None:
    """Serve a script of ``dashboards`` until Ctrl-C."""
    _require_free(host, port)
    from streamlit import net_util
    from streamlit.web import bootstrap

    # Streamlit would ask a web service for our address when a foreign page tries to connect.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    # The command collects garbage too rarely for a process that runs for weeks.
    gc.set_threshold(50_000, 10, 10)
    os.environ[DATABASE_VARIABLE] = str(db)
    options = server_options(host, port, public_name)
    bootstrap.load_config_options(options)
    say(f"{name}: http://{f'[{host}]' if ':' in host else host}:{port}", "bold")
    say(f"{greeting} Stop with Ctrl-C.", "dim")
    bootstrap.run(str(resources.files("siltools_dashboards") / script), False, [], options)


def _require_free(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        raise UnusableError(
            f"siltools cannot listen on {host}, port {port}: {error.strerror or error}. "
            "Choose another with --port."
        ) from None

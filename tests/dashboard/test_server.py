import socket

import pytest
from support.projects import command

from siltools.cli.dashboard import is_loopback, server_options


@pytest.mark.parametrize("host", ["127.0.0.1", "::1", "LocalHost"])
def test_on_this_machine_only_its_own_names_are_served(host):
    assert is_loopback(host)
    assert set(server_options(host, 1)["server.allowedHosts"]) == {host, "localhost", "127.0.0.1"}


def test_a_proxy_s_name_is_served_too_and_the_address_stays_local():
    options = server_options("127.0.0.1", 1, "sil.example")
    assert set(options["server.allowedHosts"]) == {"sil.example", "localhost", "127.0.0.1"}
    assert options["server.address"] == "127.0.0.1"


@pytest.mark.parametrize("host", ["0.0.0.0", "", "::", "plant-server"])
def test_any_other_host_counts_as_open(host):
    assert not is_loopback(host)


def test_another_host_is_warned_of_before_anything_listens(monkeypatch, capsys, tmp_path):
    from siltools.cli import dashboard

    def stop(host, port):
        raise InterruptedError

    monkeypatch.setattr(dashboard, "_require_free", stop)
    with pytest.raises(InterruptedError):
        dashboard.serve_dashboard(tmp_path / "results.duckdb", "0.0.0.0", 8501)
    assert "has no login" in capsys.readouterr().err


def test_a_port_in_use_gets_a_clear_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command("dashboard", "--db", tmp_path, "--port", taken.getsockname()[1])
    assert done.returncode == 2
    assert "Choose another with --port" in done.stderr
    assert "Warning" not in done.stderr

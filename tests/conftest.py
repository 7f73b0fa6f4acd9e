import sys
from pathlib import Path

import pytest
from hypothesis import settings

from siltools.cli.app import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of papers, reference tables and real files that is kept beside the project."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent: its tables and files may not be shipped")
    return folder


@pytest.fixture
def call(monkeypatch, capsys, tmp_path):
    """Runs ``siltools`` in this process and in the test's folder; gives (exit status, output)."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["siltools", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return run

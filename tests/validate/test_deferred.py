"""Deferred imports cost nothing until they are used, and leave no trace."""

import subprocess
import sys

import pytest

from siltools.validate.deferred import deferring


@pytest.fixture
def slow_module(tmp_path, monkeypatch):
    (tmp_path / "slow_module.py").write_text("ANSWER = 42\n")
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("slow_module", None)


@pytest.mark.usefixtures("slow_module")
def test_a_deferred_module_is_imported_when_it_is_first_used():
    with deferring("slow_module"):
        import slow_module
    assert "slow_module" not in sys.modules
    assert slow_module.ANSWER == 42
    assert sys.modules["slow_module"] is not slow_module


@pytest.mark.usefixtures("slow_module")
def test_a_module_that_is_already_imported_is_left_alone():
    import slow_module as first

    with deferring("slow_module"):
        import slow_module as second
    assert first is second is sys.modules["slow_module"]


def test_a_callers_own_use_of_scipy_works_after_the_checks_are_loaded():
    script = (
        "import sys, siltools.validate.expectations; loaded = 'scipy.stats' in sys.modules; "
        "import scipy.stats; print(loaded, scipy.stats.norm.cdf(0))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert printed.stdout.split() == ["False", "0.5"]

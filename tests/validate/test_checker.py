"""A run goes on ahead of Great Expectations only where that would find nothing."""

import math
import subprocess
import sys

import numpy as np
import pytest

from siltools.validate import checker
from siltools.validate.checker import Checker, Expectation, judge_here

BETWEEN = "expect_column_values_to_be_between"
SHARE = {"min_value": 0, "strict_min": False, "max_value": 1}
RATE = {"min_value": 0, "strict_min": True, "max_value": sys.float_info.max}
BAD = {"devices": [Expectation(BETWEEN, [0.5, 1.5, None, -1.0], SHARE)]}


@pytest.fixture
def aside(monkeypatch):
    """A checker with a real process, although this one has Great Expectations loaded."""
    judge_here({})
    with monkeypatch.context() as patch:
        patch.delitem(sys.modules, "great_expectations")
        block = checker.checking_aside()
        block.__enter__()
    monkeypatch.setattr(checker, "judge_here", None)
    yield checker.current_checker()
    block.__exit__(None, None, None)


def test_what_plainly_holds_is_what_great_expectations_passes():
    numbers = (0.0, -0.0, 1e-300, 1.0, 1.0000001, -1e-9, math.inf, -math.inf, math.nan, None)
    suite = [
        *(
            Expectation(BETWEEN, [0.5, number], bounds)
            for number in numbers
            for bounds in (SHARE, RATE)
        ),
        *(Expectation(BETWEEN, np.array([1, n]), {"min_value": 0}) for n in (0, -1, math.nan)),
        *(
            Expectation("expect_column_values_to_not_be_null", values, {})
            for values in ([True, True], [True, None], np.array([1, math.nan]))
        ),
        *(
            Expectation("expect_column_values_to_be_unique", values, {})
            for values in (["a", "b"], ["a", "a"], [None, None])
        ),
        *(
            Expectation("expect_column_values_to_be_in_set", ["A", value], {"value_set": ["A"]})
            for value in ("A", "a", None)
        ),
    ]
    failures = judge_here({"devices": suite})["devices"]
    assert [each.plainly_holds() for each in suite] == [not rows for rows in failures]


def test_a_column_that_passed_is_judged_again_once_a_value_or_the_rule_differs():
    def failed(values, bounds):
        return judge_here({"devices": [Expectation(BETWEEN, values, bounds)] * 2})["devices"]

    for _ in range(2):
        assert failed([0.0, 0.5], SHARE) == [[], []]
        assert failed([0.0, 1.5], SHARE) == [[1], [1]]
        assert failed([0.0, 0.5], RATE) == [[0], [0]]


def test_the_process_names_the_rows_that_fail(aside):
    assert aside.judge(BAD) == {"devices": [[1, 3]]}


def test_a_value_that_was_wrongly_let_through_stops_the_run(aside, monkeypatch):
    monkeypatch.setattr(Expectation, "plainly_holds", lambda _: True)
    assert aside.judge(BAD) == {"devices": [[]]}
    with pytest.raises(RuntimeError, match="Great Expectations refused"):
        aside.confirm()


def test_the_checks_are_made_here_if_the_process_dies(monkeypatch):
    def dead():
        pipe = subprocess.PIPE
        return Checker(subprocess.Popen([sys.executable, "-c", ""], stdin=pipe, stdout=pipe))

    assert dead().judge(BAD) == {"devices": [[1, 3]]}
    monkeypatch.setattr(Expectation, "plainly_holds", lambda _: True)
    hopeful = dead()
    hopeful.judge(BAD)
    with pytest.raises(RuntimeError, match="Great Expectations refused"):
        hopeful.confirm()

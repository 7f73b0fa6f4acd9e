"""Runs suites of expectations in Great Expectations. No other module imports it."""

import functools
import hashlib
import logging
import pickle
from typing import Any

import pandas as pd

from siltools.validate.checker import Expectation, Failures, Suites
from siltools.validate.deferred import deferring

# These are a quarter of its import time, and serve only expectations that are not used here.
with deferring("altair", "scipy.stats"):
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig
    from great_expectations.expectations.registry import get_expectation_impl

# The second sets a level of its own, and would tell of a temporary folder at each run.
for _logger in ("great_expectations", "great_expectations.data_context.types.base"):
    logging.getLogger(_logger).setLevel(logging.ERROR)


_PASSED: set[bytes] = set()
"""The digests of the columns, each with its expectation, that passed in this process."""


def failing_rows(suites: Suites) -> Failures:
    """Judge each column, unless these very values have passed before."""
    source, failures = functools.cache(_data_source), {}
    for table, suite in suites.items():
        digests = [hashlib.sha256(pickle.dumps(each)).digest() for each in suite]
        new = {key: each for key, each in zip(digests, suite, strict=True) if key not in _PASSED}
        found = _run_suite(source(), table, list(new.values())) if new else []
        failed = dict(zip(new, found, strict=True))
        _PASSED.update(key for key, rows in failed.items() if not rows)
        failures[table] = [failed.get(key, []) for key in digests]
    return failures


def _data_source() -> Any:
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    return context.data_sources.add_pandas("project")


def _run_suite(source: Any, table: str, expectations: list[Expectation]) -> list[list[int]]:
    columns = {str(index): each for index, each in enumerate(expectations)}
    frame = pd.DataFrame({name: each.values for name, each in columns.items()})
    kind_of: Any = get_expectation_impl
    made = [kind_of(each.kind)(column=name, **each.arguments) for name, each in columns.items()]
    asset = source.add_dataframe_asset(table)
    batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": frame})
    suite = gx.ExpectationSuite(name=table, expectations=made)
    outcomes = batch.validate(suite, result_format="COMPLETE").results
    failed = {each.expectation_config.kwargs["column"]: _failed(each) for each in outcomes}
    if failed.keys() != columns.keys():
        raise RuntimeError(f"Great Expectations skipped a check of {table}")
    return [failed[name] for name in columns]


def _failed(outcome: Any) -> list[int]:
    rows: list[int] = outcome.result.get("unexpected_index_list") or []
    # A check that crashed also fails with no rows, and must not read as one that passed.
    if not outcome.success and not rows:
        raise RuntimeError(f"Great Expectations could not run a check: {outcome.exception_info}")
    return rows

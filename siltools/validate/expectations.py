"""The column checks: one Great Expectations suite for each table, made from its fields."""

import dataclasses
import logging
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from siltools.model.fields import Field, Record, fields_of, value_text
from siltools.model.quantities import Distribution
from siltools.model.results.checks import ExpectationResult
from siltools.model.results.findings import Finding, finding, place_of
from siltools.model.tables import RECORD_TYPES, Tables
from siltools.validate.deferred import deferring
from siltools.validate.identify import identity_of

# These are a quarter of its import time, and serve only expectations that are not used here.
with deferring("altair", "scipy.stats"):
    import great_expectations as gx
    import great_expectations.expectations as gxe
    from great_expectations.data_context.types.base import ProgressBarsConfig

# The second sets a level of its own, and would tell of a temporary folder at each run.
for _logger in ("great_expectations", "great_expectations.data_context.types.base"):
    logging.getLogger(_logger).setLevel(logging.ERROR)


@dataclass(frozen=True)
class _Check:
    """An expectation, the column of values that it tests, and what to say of a row that fails."""

    field: str
    code: str
    rule: str
    expectation: Callable[..., Any]
    values: list[Any]
    message: Callable[[Record], str]
    arguments: dict[str, Any] = dataclasses.field(default_factory=dict)


def check_columns(
    tables: Tables, excused: Collection[tuple[str, str]] = ()
) -> tuple[list[Finding], list[ExpectationResult]]:
    """Return an error for each cell that fails an expectation, and each expectation's result.

    ``excused`` has the row's key and the field of each required cell that may be blank.
    """
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    source = context.data_sources.add_pandas("project")
    findings: list[Finding] = []
    results: list[ExpectationResult] = []
    for record_type in RECORD_TYPES:
        records = tables[record_type]
        if not records:
            continue
        checks = {
            str(index): check for index, check in enumerate(_checks(record_type, records, excused))
        }
        frame = pd.DataFrame({name: check.values for name, check in checks.items()})
        suite = gx.ExpectationSuite(
            name=record_type.table,
            expectations=[c.expectation(column=name, **c.arguments) for name, c in checks.items()],
        )
        asset = source.add_dataframe_asset(record_type.table)
        batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": frame})
        outcomes: list[Any] = batch.validate(suite, result_format="COMPLETE").results
        if len(outcomes) != len(checks):
            raise RuntimeError(f"Great Expectations skipped a check of {record_type.table}")
        for outcome in outcomes:
            check = checks[outcome.expectation_config.kwargs["column"]]
            failed = [records[index] for index in _failing_rows(outcome)]
            findings += [
                finding(check.code, check.message(record), record, check.field) for record in failed
            ]
            results.append(
                ExpectationResult(
                    input_table=record_type.table,
                    field=check.field,
                    expectation=outcome.expectation_config.type,
                    rule=check.rule,
                    success=not failed,
                    rows_checked=len(records),
                    rows_failed=len(failed),
                )
            )
    return findings, results


def _failing_rows(outcome: Any) -> list[int]:
    rows: list[int] = outcome.result.get("unexpected_index_list") or []
    # A check that crashed also fails with no rows, and must not read as one that passed.
    if not outcome.success and not rows:
        raise RuntimeError(f"Great Expectations could not run a check: {outcome.exception_info}")
    return rows


def _checks(
    record_type: type[Record], records: Sequence[Record], excused: Collection[tuple[str, str]]
) -> Iterator[_Check]:
    if record_type.unique:
        yield _uniqueness(record_type, records)
    for field in fields_of(record_type).values():
        values = [getattr(record, field.name) for record in records]
        values = [None if value in ("", ()) else value for value in values]
        if field.required:
            cells = zip(records, values, strict=True)
            yield _presence(
                field, [True if (r.key, field.name) in excused else v for r, v in cells]
            )
        if all(value is None for value in values):
            continue
        if field.numeric:
            yield _range(field, values)
        elif field.choices:
            yield _choice(field, values)


def _presence(field: Field, values: list[Any]) -> _Check:
    return _Check(
        field.name,
        "missing_value",
        "is filled",
        gxe.ExpectColumnValuesToNotBeNull,
        [None if value is None else True for value in values],
        lambda _: f"{field.name} is blank. Fill it in: {field.meaning}.",
    )


def _choice(field: Field, values: list[Any]) -> _Check:
    choices = ", ".join(field.choices)
    return _Check(
        field.name,
        "unknown_choice",
        f"is one of {choices}",
        gxe.ExpectColumnValuesToBeInSet,
        values,
        lambda record: (
            f"{field.name} '{getattr(record, field.name)}' is not known. Use one of: {choices}."
        ),
        {"value_set": list(field.choices)},
    )


def _range(field: Field, values: list[Any]) -> _Check:
    rule = f"{'more than' if field.positive else 'at least'} {field.minimum:g}"
    if field.maximum is not None:
        rule += f" and at most {field.maximum:g}"
    # With no maximum, the expectation would let infinity through.
    maximum = sys.float_info.max if field.maximum is None else field.maximum

    def extreme(value: Any) -> float | None:
        """Return the end of an uncertain cell that is out of range, if either is."""
        if isinstance(value, Distribution):
            low, high = dataclasses.replace(value, ceiling=float("inf")).typed_range
            return high if high > maximum else low
        return None if value is None else float(value)

    def message(record: Record) -> str:
        value = f"{value_text(getattr(record, field.name))} {field.unit}".strip()
        return f"{field.name} is {value}, but must be {rule}. Correct the value or its unit."

    return _Check(
        field.name,
        "out_of_range",
        f"is {rule}",
        gxe.ExpectColumnValuesToBeBetween,
        [extreme(value) for value in values],
        message,
        {"min_value": field.minimum, "strict_min": field.positive, "max_value": maximum},
    )


def _uniqueness(record_type: type[Record], records: Sequence[Record]) -> _Check:
    names = " and ".join(record_type.identity)
    identities = [identity_of(record) for record in records]
    namesakes: dict[tuple[str, ...], list[Record]] = {}
    for identity, record in zip(identities, records, strict=True):
        namesakes.setdefault(identity, []).append(record)

    def message(record: Record) -> str:
        other = next(r for r in namesakes[identity_of(record)] if r is not record)
        name = " / ".join(value_text(getattr(record, part)) for part in record.identity)
        fields = fields_of(record_type).keys() - set(record.identity)
        differing = sorted(f for f in fields if _typed(record, f) != _typed(other, f))
        disagreement = f", and they disagree on {', '.join(differing)}" if differing else ""
        return (
            f"Duplicate {names}: '{name}' is also at {place_of(other)}{disagreement}. "
            "Remove one of the rows, or rename it."
        )

    return _Check(
        record_type.identity[-1],
        "duplicate_id",
        f"{names} is unique",
        gxe.ExpectColumnValuesToBeUnique,
        [repr(identity) if any(identity) else None for identity in identities],
        message,
    )


def _typed(record: Record, name: str) -> str:
    return value_text(getattr(record, name))

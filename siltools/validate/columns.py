"""The column checks: one suite of expectations for each table, made from its fields."""

import dataclasses
import functools
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from siltools.model.fields import Field, Record, fields_of, value_text
from siltools.model.logs import Log
from siltools.model.quantities import Distribution, Floats
from siltools.model.results.checks import ExpectationResult
from siltools.model.results.findings import Finding, finding, place_of
from siltools.model.tables import RECORD_TYPES, Tables
from siltools.model.tables.logs import LOG_TYPES
from siltools.validate.checker import Expectation, Judge, judge_here
from siltools.validate.identify import identity_of


@dataclass(frozen=True)
class _Check:
    """An expectation, the column of values that it tests, and what to say of a row that fails."""

    field: str
    code: str
    rule: str
    expectation: str
    values: list[Any] | Floats
    message: Callable[[Any], str]
    """Takes the record, or in a log the row's index."""
    arguments: dict[str, Any] = dataclasses.field(default_factory=dict)


def check_columns(
    tables: Tables, excused: Collection[tuple[str, str]] = (), judge: Judge = judge_here
) -> tuple[list[Finding], list[ExpectationResult]]:
    """Return an error for each cell that fails an expectation, and each expectation's result.

    ``excused`` has the row's key and the field of each required cell that may be blank.
    """
    suites = {t: list(_checks(t, tables[t], excused)) for t in RECORD_TYPES if tables[t]}
    logs = {t: [g for g in tables.logs if g.record_type is t and len(g.rows)] for t in LOG_TYPES}
    suites |= {record_type: _joined_checks(own) for record_type, own in logs.items() if own}
    failures = judge(
        {
            record_type.table: [Expectation(c.expectation, c.values, c.arguments) for c in checks]
            for record_type, checks in suites.items()
        }
    )
    findings: list[Finding] = []
    results: list[ExpectationResult] = []
    for record_type, checks in suites.items():
        for check, failed in zip(checks, failures[record_type.table], strict=True):
            if record_type in logs:
                findings += _log_errors(check, failed, logs[record_type])
            else:
                findings += [
                    finding(check.code, check.message(record), record, check.field)
                    for record in map(tables[record_type].__getitem__, failed)
                ]
            results.append(
                ExpectationResult(
                    input_table=record_type.table,
                    field=check.field,
                    expectation=check.expectation,
                    rule=check.rule,
                    success=not failed,
                    rows_checked=len(check.values),
                    rows_failed=len(failed),
                )
            )
    return findings, results


def _joined_checks(logs: Sequence[Log]) -> list[_Check]:
    """All the logs of one table are checked as one suite."""
    return [
        dataclasses.replace(alike[0], values=np.concatenate([check.values for check in alike]))
        for alike in zip(*map(_log_checks, logs), strict=True)
    ]


def _log_errors(check: _Check, failed: list[int], logs: Sequence[Log]) -> Iterator[Finding]:
    rows = np.array(failed, dtype=np.intp)
    for log in logs:
        own = rows[(rows >= 0) & (rows < len(log.rows))].tolist()
        name = check.field if check.field in log.columns or check.field != "tag" else "sif_id"
        yield from log.errors(check.code, check.message, own, name)
        rows -= len(log.rows)


def _log_checks(log: Log) -> Iterator[_Check]:
    """Words that a log's columns do not know are questions, and no errors, so they are not here."""
    fields = fields_of(log.record_type)
    # An export of all work orders has many that are no tests, and lack a date or a tag.
    idle = log.unfinished | (log["kind"].is_in("other") & ~log["result"].filled)
    for field in fields.values():
        filled = log[field.name].filled | idle
        if field.required:
            yield _presence(field, np.where(filled, 1.0, np.nan))
        elif field.name == "tag":
            yield dataclasses.replace(
                _presence(field, np.where(filled | log["sif_id"].filled, 1.0, np.nan)),
                rule="or sif_id is filled",
                message=lambda _: "The row names no item and no SIF. Fill in tag or sif_id.",
            )
    for first, last in (("start", "end"), ("date", "restored")):
        if last in fields:
            advice = (
                f"{last} is before {first}. Correct one of them, and give the time of day in both "
                "or in neither."
            )
            yield _Check(
                last,
                "end_before_start",
                f"is not before {first}",
                "expect_column_values_to_be_between",
                log[last].hours - log[first].hours,
                functools.partial(lambda words, _: words, advice),
                {"min_value": 0},
            )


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
            given = (v is not None or (r.key, field.name) in excused for r, v in cells)
            yield _presence(field, [is_given or None for is_given in given])
        if all(value is None for value in values):
            continue
        if field.numeric:
            yield _range(field, values)
        elif field.choices:
            yield _choice(field, values)


def _presence(field: Field, values: list[Any] | Floats) -> _Check:
    return _Check(
        field.name,
        "missing_value",
        "is filled",
        "expect_column_values_to_not_be_null",
        values,
        lambda _: f"{field.name} is blank. Fill it in: {field.meaning}.",
    )


def _choice(field: Field, values: list[Any]) -> _Check:
    choices = ", ".join(field.choices)
    return _Check(
        field.name,
        "unknown_choice",
        f"is one of {choices}",
        "expect_column_values_to_be_in_set",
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
        "expect_column_values_to_be_between",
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
        "expect_column_values_to_be_unique",
        [repr(identity) if any(identity) else None for identity in identities],
        message,
    )


def _typed(record: Record, name: str) -> str:
    return value_text(getattr(record, name))

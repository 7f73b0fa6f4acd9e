"""The commands that read the results: ``query``, ``diff`` and ``audit``."""

import itertools
import json
import math
import re
import sys
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from siltools.cli.options import Results, results_path
from siltools.model.errors import UnusableError

FAULTS_SHOWN = 30


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def query(
    sql: Annotated[str, typer.Argument(metavar="SQL", help='Such as "FROM sif_status".')],
    db: Results = None,
    form: Annotated[Format, typer.Option("--format", help="How to print it.")] = Format.TABLE,
) -> None:
    """Run one read-only query on the results."""
    from siltools.cli.caveats import warn_if_stale
    from siltools.cli.terminal import say, show_table
    from siltools.reports.text import counted, csv_text
    from siltools.store.query import run_query

    warn_if_stale(path := results_path(db))
    answer = run_query(path, sql)
    if form is Format.CSV:
        sys.stdout.write(csv_text(answer.columns, answer.rows))
    elif form is Format.JSON:
        keys = _distinct(answer.columns)
        records = [dict(zip(keys, map(_json, row), strict=True)) for row in answer.rows]
        print(json.dumps(records, indent=1, default=str))
    else:
        rows = [[_shown(value) for value in row] for row in answer.rows]
        if len(answer.columns) <= 8:
            show_table(answer.columns, rows)
        else:  # No terminal is wide enough, so each row gets a table of its own.
            for number, row in enumerate(rows, 1):
                show_table((f"row {number}", "value"), zip(answer.columns, row, strict=True))
                say()
        say(counted(len(rows), "row"), "dim")


def _distinct(columns: Sequence[str]) -> list[str]:
    """Return a key for each column, so that none is lost to another of its name.

    >>> _distinct(["a", "a", "a_1"])
    ['a', 'a_2', 'a_1']
    """
    keys: list[str] = []
    for name in columns:
        spare = (key for n in itertools.count(1) if (key := f"{name}_{n}") not in (*columns, *keys))
        keys.append(next(spare) if name in keys else name)
    return keys


def _json(value: object) -> object:
    from decimal import Decimal

    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return float(value) if isinstance(value, Decimal) else value


def _shown(value: object) -> str:
    if isinstance(value, bytes):
        return f"({len(value):,} bytes)"
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def diff(
    runs: Annotated[
        list[int] | None,
        typer.Argument(metavar="[RUN RUN]", help="Default: the last two. One: it and the latest."),
    ] = None,
    db: Results = None,
) -> None:
    """Show the SIFs that moved between two runs, and the inputs behind each."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.printing import print_changes
    from siltools.cli.terminal import say
    from siltools.reports.text import counted
    from siltools.store.changes import compare_runs, stored_state
    from siltools.store.connection import reading

    if runs and len(runs) > 2:
        raise UnusableError("Give at most two runs, such as: siltools diff 3 7")
    results = checked_results(results_path(db))
    latest = results.run.run_id
    if not runs and latest == 1:
        say("There is only one run so far, so nothing has changed.")
        return
    old, new = [*(runs or [latest - 1]), latest][:2]
    with reading(results.db) as connection:
        changes = compare_runs(stored_state(connection, old), stored_state(connection, new))
    say(f"From run {old} to run {new}: {counted(len(changes), 'SIF')} changed.", "bold")
    if changes:
        print_changes(changes)


def audit(
    db: Results = None,
    replay: Annotated[
        int | None, typer.Option(metavar="RUN", help="Also recompute a run from its stored files.")
    ] = None,
    head: Annotated[
        str | None, typer.Option(metavar="HASH", help="A head hash kept earlier, to look for.")
    ] = None,
) -> None:
    """Check that no stored result was edited. Exit status 1 if one was."""
    from siltools.cli.caveats import warn_if_stale
    from siltools.cli.terminal import say
    from siltools.reports.text import counted
    from siltools.store.audit import audit as audit_database

    if head is not None and not re.fullmatch("[0-9a-fA-F]{64}", head.strip()):
        raise UnusableError("--head needs all 64 characters of a hash, as audit printed it.")
    path = results_path(db)
    warn_if_stale(path)
    found = audit_database(path, kept_hash=head)
    _print_faults(found.faults)
    if found.faults:
        say("The audit failed: do not rely on this database.", "bold red")
    else:
        say(f"The chain and the results of {counted(found.runs, 'run')} are intact.", "green")
        say(f"Head hash, to keep elsewhere: {found.head_hash}")
    differs = replay is not None and not _replay(path, replay)
    raise typer.Exit(int(bool(found.faults) or differs))


def _replay(db: Path, run_id: int) -> bool:
    from siltools.cli.terminal import progress_bar, say
    from siltools.pipeline.replay import replay

    with progress_bar():
        outcome = replay(db, run_id)
    _print_faults(outcome.differences)
    if not outcome.same_software:
        say(f"Run {run_id} was made by other software than this: {outcome.run.packages}", "yellow")
    if outcome.differences:
        say(f"The replay of run {run_id} differs from what is stored.", "bold red")
    else:
        say(f"The replay of run {run_id} agrees in all {outcome.rows_compared:,} rows.", "green")
    return not outcome.differences


def _print_faults(faults: tuple[str, ...]) -> None:
    from siltools.cli.terminal import say

    for fault in faults[:FAULTS_SHOWN]:
        say(fault)
    if len(faults) > FAULTS_SHOWN:
        say(f"and {len(faults) - FAULTS_SHOWN:,} more", "dim")

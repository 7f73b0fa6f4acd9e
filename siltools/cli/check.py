"""``siltools check``."""

import itertools
from collections.abc import Container, Sequence
from typing import Annotated

import typer

from siltools.cli.options import Project
from siltools.model.results.reading import ColumnReading

_UNREAD = {"kept": "(kept, not used)", "ignored": "(set aside)", "open": "(open: not read)"}


def check(
    project: Project,
    every: Annotated[bool, typer.Option("--all", help="List every warning and note.")] = False,
) -> None:
    """Read and validate a project, and write nothing.

    Shows how each column was read, and what must be mended or answered. Exit status: 0 fine; 1
    some rows are bad; 2 a whole table is unusable.
    """
    from siltools.assessment.questions import ask
    from siltools.cli.printing import findings_count, print_findings, print_questions
    from siltools.cli.terminal import progress_bar, say
    from siltools.ingest.snapshot import take_snapshot
    from siltools.pipeline.inputs import exit_status, ingest_files, validate_tables
    from siltools.reports.findings import group_findings, without_questions
    from siltools.reports.questions import still_open
    from siltools.reports.text import counted

    with progress_bar():
        snapshot = take_snapshot(project)
        ingested = ingest_files(snapshot, {})
        validated = validate_tables(snapshot, ingested)
    print_readings(ingested.readings, {(r.origin.file, r.origin.sheet) for r in ingested.tables})
    groups = group_findings(without_questions(validated.findings))
    print_findings(groups, errors=None, others=None if every else 3)
    if asked := still_open(ask(validated.findings, validated.answers)):
        say()
        print_questions(asked)
    sizes = [counted(sum(1 for _ in validated.tables), "row")]
    for noun, cases in (("SIF", validated.cases), ("machine function", validated.machines)):
        if cases:
            invalid = sum(bool(case.errors) for case in cases)
            sizes.append(f"{counted(len(cases), noun)} ({invalid:,} invalid)")
    counts = filter(None, [findings_count(groups), asked and counted(len(asked), "open question")])
    say(f"\n{', '.join(sizes)}: {', '.join(map(str, counts)) or 'no findings'}", "bold")
    raise typer.Exit(exit_status(validated.findings))


def print_readings(readings: Sequence[ColumnReading], filled: Container[tuple[str, str]]) -> None:
    """Print how each table and column was read, and the settings that would map the rest.

    ``filled`` has the file and sheet of each table that has rows.
    """
    from siltools.cli.terminal import say, show_table

    suggestions: dict[str, list[str]] = {}
    tables = itertools.groupby(readings, lambda c: (c.file, c.sheet, c.input_table))
    for (file, sheet, table), group in tables:
        columns = list(group)
        title = f"{file}{f', sheet {sheet}' if sheet else ''}: read as {table}"
        empty = (file, sheet or "") not in filled and table not in ("test_plan", "basis")
        if empty and all(column.field for column in columns):
            say(f"{title}, with no rows", "dim")
            continue
        say(title, "bold")
        rows = [(c.column_letter, c.header, _read_as(c), c.unit or "") for c in columns]
        show_table(("column", "header", "read as", "unit"), rows)
        say()
        suggestions.setdefault(table, []).extend(c.suggestion for c in columns if c.suggestion)
    if any(suggestions.values()):
        say("To read an open column, check its line here and add it to project.toml:", "bold")
        for table, lines in suggestions.items():
            if lines:
                say("\n".join([f"[columns.{table}]", *dict.fromkeys(lines)]))
        say()


def _read_as(column: ColumnReading) -> str:
    if column.field is None:
        return _UNREAD.get(column.fate or "", "")
    return f"{column.field} of {column.part}" if column.part else column.field

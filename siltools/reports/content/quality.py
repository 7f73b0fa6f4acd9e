"""Findings by file and row, and how the files were read and checked."""

from collections import Counter
from collections.abc import Sequence

from markupsafe import Markup

from siltools.model.results.checks import ExpectationResult
from siltools.model.results.findings import Finding, Severity
from siltools.model.results.inputs import SourceFile
from siltools.model.results.questions import Question
from siltools.model.results.reading import ColumnReading
from siltools.reports import blocks
from siltools.reports.blocks import Column, Table, tile, tiles
from siltools.reports.content.sheet_grid import link_kind
from siltools.reports.findings import group_findings, said_once, without_questions
from siltools.reports.questions import asked_once, still_open
from siltools.reports.results import Views

VIEWS = (Question, Finding, SourceFile, ColumnReading, ExpectationResult)

_MEANINGS: dict[Severity, str] = {
    "error": "make SIFs invalid",
    "warning": "to look into",
    "note": "assumptions, asides",
}


def summary(views: Views) -> Markup:
    counts = Counter(said.first.level for said in said_once(views[Finding]))
    checks, unanswered = views[ExpectationResult], len(still_open(views[Question]))
    answered = f"{len(asked_once(views[Question])) - unanswered:,} more are answered"
    each = [
        tile("Open questions", f"{unanswered:,}", answered, "question" if unanswered else ""),
        *(
            tile(
                f"{name.capitalize()}s", f"{counts[name]:,}", meaning, name if counts[name] else ""
            )
            for name, meaning in _MEANINGS.items()
        ),
    ]
    met = f"{sum(check.success for check in checks):,} of {len(checks):,}"
    read = sum(bool(file.sha256) for file in views[SourceFile])
    return tiles([*each, tile("Column checks", met, "were met"), tile("Files", str(read), "read")])


def finding_table(title: str, findings: Sequence[Finding], *, with_sifs: bool = True) -> Table:
    columns = [
        blocks.status("Severity", lambda said: said.first.severity),
        Column("Where", "place", links_to=lambda said: link_kind(said.first.file)),
        blocks.prose("Finding", lambda said: said.first.message),
        Column("Typed as", "typed"),
    ]
    if with_sifs:
        columns += [
            Column("Kind", lambda said: said.first.code),
            blocks.name("First SIF", lambda said: next(iter(said.sif_ids), None), links_to="sif"),
            blocks.count("SIFs", lambda said: len(said.sif_ids) or None),
        ]
    return Table(title, columns, said_once(without_questions(findings)), page_size=10)


def by_kind(findings: Sequence[Finding]) -> Table:
    columns = [
        blocks.status("Severity", "level"),
        Column("Kind", "code"),
        blocks.count("Places", lambda group: sum(said.places for said in group.findings)),
        blocks.count("SIFs", lambda group: len(group.sif_ids) or None),
    ]
    groups = group_findings(without_questions(findings))
    return Table("By kind", columns, groups, wide=False, page_size=8)


def files(views: Views) -> Table:
    by_file: dict[str | None, list[Finding]] = {}
    for found in views[Finding]:
        by_file.setdefault(found.file, []).append(found)
    said = ((file, each) for file, own in by_file.items() for each in said_once(own))
    counts = Counter((file, each.first.level) for file, each in said)

    def counter(severity: Severity) -> Column:
        return blocks.count(f"{severity.capitalize()}s", lambda f: counts[f.file, severity] or None)

    digest = Column("SHA-256", "sha256", lambda sha: f"{sha[:10]}…", "name")
    columns = [Column("File", "file"), *map(counter, _MEANINGS), digest]
    return Table("By file", columns, views[SourceFile], wide=False, page_size=8)


def columns_read(views: Views) -> Table:
    columns = [
        Column("File", lambda row: f"{row.file}, sheet {row.sheet}" if row.sheet else row.file),
        Column("Column", "column_letter"),
        Column("Header", "header"),
        Column("Read as", lambda r: f"{r.input_table}.{r.field}" if r.field else "kept, not used"),
        Column("Of", "part"),
        Column("Unit of a bare number", "unit"),
    ]
    return Table("How each column was read", columns, views[ColumnReading])


def checks(views: Views) -> Table:
    columns = [
        blocks.status("Result", lambda row: "pass" if row.success else "fail"),
        Column("Table", "input_table"),
        Column("Column", "field"),
        blocks.prose("Rule", "rule"),
        blocks.count("Rows", "rows_checked"),
        blocks.count("Failed", "rows_failed"),
    ]
    rows = sorted(views[ExpectationResult], key=lambda row: row.success)
    return Table("Column checks", columns, rows, "Run by Great Expectations on the parsed tables.")

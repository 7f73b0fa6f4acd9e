"""Findings by file and row, and how the files were read and checked."""

from collections import Counter
from collections.abc import Iterable, Sequence

from markupsafe import Markup

from siltools.model.results.checks import ExpectationResult
from siltools.model.results.findings import Finding, Severity
from siltools.model.results.inputs import SourceFile
from siltools.model.results.reading import ColumnReading
from siltools.reports import blocks
from siltools.reports.blocks import Column, Table, tile, tiles
from siltools.reports.findings import SEVERITIES, at_its_cell, group_findings
from siltools.reports.results import Views

VIEWS = (Finding, SourceFile, ColumnReading, ExpectationResult)

_MEANINGS = {"error": "make SIFs invalid", "warning": "to look into", "note": "assumptions, asides"}


def distinct(findings: Iterable[Finding]) -> dict[Finding, list[str]]:
    """Return each finding once, with the SIFs that it touches. The gravest come first."""
    found: dict[Finding, list[str | None]] = {}
    for each in sorted(findings, key=lambda each: SEVERITIES.index(each.severity)):
        found.setdefault(at_its_cell(each), []).append(each.sif_id)
    return {each: list(dict.fromkeys(filter(None, sifs))) for each, sifs in found.items()}


def summary(views: Views) -> Markup:
    counts = Counter(found.severity for found in distinct(views[Finding]))
    checks = views[ExpectationResult]
    each = [
        tile(f"{s.capitalize()}s", f"{counts[s]:,}", _MEANINGS[s], s if counts[s] else "")
        for s in SEVERITIES
    ]
    met = f"{sum(check.success for check in checks):,} of {len(checks):,}"
    read = sum(bool(file.sha256) for file in views[SourceFile])
    return tiles([*each, tile("Column checks", met, "were met"), tile("Files", str(read), "read")])


def finding_table(title: str, findings: Sequence[Finding], *, with_sifs: bool = True) -> Table:
    columns = [
        blocks.status("Severity", lambda row: row[0].severity),
        Column("Where", lambda row: row[0].place),
        blocks.prose("Finding", lambda row: row[0].message),
        Column("Typed as", lambda row: row[0].typed),
    ]
    if with_sifs:
        columns += [
            Column("Kind", lambda row: row[0].code),
            blocks.name("First SIF", lambda row: next(iter(row[1]), None), links_to="sif"),
            blocks.count("SIFs", lambda row: len(row[1]) or None),
        ]
    return Table(title, columns, list(distinct(findings).items()), page_size=10)


def by_kind(findings: Sequence[Finding]) -> Table:
    columns = [
        blocks.status("Severity", "severity"),
        Column("Kind", "code"),
        blocks.count("Findings", lambda group: len(group.findings)),
        blocks.count("SIFs", lambda group: len(group.sif_ids) or None),
    ]
    return Table("By kind", columns, group_findings(findings), wide=False, page_size=8)


def files(views: Views) -> Table:
    counts = Counter((found.file, found.severity) for found in distinct(views[Finding]))

    def counter(severity: Severity) -> Column:
        return blocks.count(f"{severity.capitalize()}s", lambda f: counts[f.file, severity] or None)

    digest = Column("SHA-256", "sha256", lambda sha: f"{sha[:10]}…", "name")
    columns = [Column("File", "file"), *map(counter, SEVERITIES), digest]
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

"""Takes machine tables from text to results, through the real reader and checks."""

import textwrap
from dataclasses import dataclass

from siltools.ingest.project import read_project
from siltools.machinery.checks.cases import build_machine_cases
from siltools.machinery.verdict.status import assess_machine
from siltools.model.results.findings import Finding
from siltools.model.sources import Snapshot
from siltools.rules.ledger import Ledger
from siltools.validate.identify import identify


@dataclass
class Assessed:
    cases: list
    rows: list

    def view(self, view, **where):
        rows = (row for row in self.rows if row.view == view)
        return [row for row in rows if all(getattr(row, k) == v for k, v in where.items())]

    def status(self, function_id="F"):
        (row,) = self.view("machine_status", function_id=function_id)
        return row

    @property
    def subsystem(self):
        (row,) = self.view("machine_subsystems")
        return row

    def codes(self, severity):
        """Most tests give one subsystem alone, so the question on the others is left out."""
        found = {r.code for r in self.rows if isinstance(r, Finding) and r.severity == severity}
        return found - {"incomplete_function"}


def assess(functions=None, parts=None, files=None, *, check_ranges=False):
    """Great Expectations is slow, so ranges are checked only where a test asks."""
    texts = {"machine_functions.csv": functions, "machine_parts.csv": parts} | (files or {})
    data = {name: textwrap.dedent(text).strip().encode() for name, text in texts.items() if text}
    read = read_project(Snapshot("machine", data))
    tables = identify(read.tables)
    ledger = Ledger(tables)
    ledger.add(read.findings)
    if check_ranges:
        from siltools.validate.columns import check_columns

        ledger.add(check_columns(tables)[0])
    built = build_machine_cases(tables, read.settings, ledger)
    findings = ledger.findings({case.function_id: records for case, records in built})
    cases = [case for case, _ in built]
    return Assessed(cases, [*findings, *(row for case in cases for row in assess_machine(case))])

"""Problems and assumptions."""

from collections.abc import Iterable
from dataclasses import dataclass

from siltools.model.codes import Level, catalogue
from siltools.model.codes import Severity as Severity
from siltools.model.fields import Record, value_text
from siltools.model.frozen import altered
from siltools.model.results.row import Row, output


class Placed:
    """A row that points to a place in the project's files."""

    file: str | None
    sheet: str | None
    row: int | None
    field: str | None
    column_letter: str | None

    @property
    def place(self) -> str:
        """Where to look, such as ``rates.xlsx, sheet Valves, row 7, column C (lambda_du)``."""
        column = self.field
        if self.column_letter:
            column = f"{self.column_letter} ({self.field})" if self.field else self.column_letter
        parts = [("", self.file), ("sheet ", self.sheet), ("row ", self.row), ("column ", column)]
        return ", ".join(f"{label}{value}" for label, value in parts if value)


@dataclass(frozen=True, kw_only=True)
class Finding(Placed, Row):
    """A problem with the input or the result, or an assumption that was made."""

    view = "findings"
    order = ("file", "sheet", "row", "field", "code", "sif_id")

    severity: Severity = output("error (the row's SIFs are invalid), warning or note")
    code: str = output("The kind of finding; like findings share it")
    message: str = output("What was found, and how to mend it")
    sif_id: str | None = output("The SIF affected; a finding has a row for each", None)
    file: str | None = output("The file, from the project's folder", None)
    sheet: str | None = output("The sheet, in a workbook", None)
    row: int | None = output("The row, as a spreadsheet program numbers it", None)
    field: str | None = output("The input column, by its siltools name", None)
    column_letter: str | None = output("The column, as a spreadsheet program letters it", None)
    typed: str | None = output("The cell as it was typed", None)
    input_table: str | None = output("The input table", None)
    record_key: str | None = output("The row's key in that table", None)
    subject: str | None = output("For a question, its cause: one code and subject ask once", None)
    asked_about: str | None = output("For a question, the values that an answer holds for", None)

    @property
    def level(self) -> Level:
        """The severity, or ``question``. A stored finding may be of a code that is gone."""
        return self.severity if self.subject is None else "question"

    def at(self, record: Record) -> "Finding":
        """Return this finding placed at a record's row, and at its cell if it names a field."""
        cell = record.cells.get(self.field or "")
        return altered(
            self,
            file=record.origin.file or None,
            sheet=record.origin.sheet or None,
            row=record.origin.row,
            column_letter=(cell.column or None) if cell else None,
            typed=cell.text if cell else None,
            input_table=record.table,
            record_key=record.key or None,
        )


def finding(
    code: str,
    message: str,
    record: Record | None = None,
    field: str | None = None,
    *,
    subject: str = "",
    values: Iterable[object] = (),
) -> Finding:
    """Return a finding about a record, or about one of its cells.

    A calculation's message must not quote a file or row: the finding is kept while the row moves,
    and is placed anew by the record's key.

    Of a question, ``subject`` names the cause, and all findings of one code and subject are asked
    as one. ``values`` are those that it asks about: when they change, an answer lapses. By default
    the two are the record and its cell. Neither may depend on the order of rows or columns.
    """
    declared = catalogue()[code]
    found = Finding(severity=declared.severity, code=code, message=message, field=field)
    if declared.level == "question":
        if record and not subject:
            subject = f"{record.table} {record.key}"
            values = values or [getattr(record, field or "", None)]
        asked = "; ".join(map(value_text, values))
        found = altered(found, subject=subject, asked_about=asked)
    return found.at(record) if record else found


def place_of(record: Record) -> str:
    """Return where a row stands, such as ``rates.xlsx, sheet Valves, row 7``."""
    return Finding(severity="note", code="", message="").at(record).place

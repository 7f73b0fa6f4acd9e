"""Problems and assumptions."""

import dataclasses
from dataclasses import dataclass
from typing import Literal, TypeAlias

from siltools.model.fields import Record
from siltools.model.results.row import Row, output

Severity: TypeAlias = Literal["error", "warning", "note"]


@dataclass(frozen=True, kw_only=True)
class Finding(Row):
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

    def at(self, record: Record) -> "Finding":
        """Return this finding placed at a record's row, and at its cell if it names a field."""
        cell = record.cells.get(self.field or "")
        return dataclasses.replace(
            self,
            file=record.origin.file or None,
            sheet=record.origin.sheet or None,
            row=record.origin.row,
            column_letter=(cell.column or None) if cell else None,
            typed=cell.text if cell else None,
            input_table=record.table,
            record_key=record.key or None,
        )

    @property
    def place(self) -> str:
        """Where to look, such as ``rates.xlsx, sheet Valves, row 7, column C (lambda_du)``."""
        column = self.field
        if self.column_letter:
            column = f"{self.column_letter} ({self.field})" if self.field else self.column_letter
        parts = [("", self.file), ("sheet ", self.sheet), ("row ", self.row), ("column ", column)]
        return ", ".join(f"{label}{value}" for label, value in parts if value)


def finding(
    severity: Severity,
    code: str,
    message: str,
    record: Record | None = None,
    field: str | None = None,
) -> Finding:
    """Return a finding about a record, or about one of its cells.

    A calculation's message must not quote a file or row: the finding is kept while the row moves,
    and is placed anew by the record's key.
    """
    found = Finding(severity=severity, code=code, message=message, field=field)
    return found.at(record) if record else found


def place_of(record: Record) -> str:
    """Return where a row stands, such as ``rates.xlsx, sheet Valves, row 7``."""
    return finding("note", "", "", record).place

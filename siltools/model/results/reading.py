"""How the files were read."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class ColumnReading(Row):
    """What each column of each table was taken to be."""

    view = "column_readings"
    order = ("file", "sheet", "header_row", "position", "input_table")

    file: str = output("The file, from the project's folder")
    sheet: str | None = output("The sheet, in a workbook")
    input_table: str = output("The input table that the sheet was read as")
    header_row: int = output("The header's row, as a spreadsheet program numbers it")
    position: int = output("The column's place, counting from 1")
    column_letter: str = output("The column, as a spreadsheet program letters it")
    header: str = output("The header as it was typed")
    field: str | None = output("The siltools column; null where it is only kept and shown", None)
    part: str | None = output("In a wide sheet, the layer or subsystem that it describes", None)
    unit: str | None = output("The unit of a number that is typed without one", None)
    suggestion: str | None = output("A line for [columns.<input_table>] in project.toml", None)

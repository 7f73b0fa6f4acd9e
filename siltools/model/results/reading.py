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
    input_table: str = output("The input table that it was read as, or test_plan or basis")
    header_row: int = output("The header's row, as a spreadsheet program numbers it")
    position: int = output("The column's place, counting from 1")
    column_letter: str = output("The column, as a spreadsheet program letters it")
    header: str = output("The header as it was typed")
    field: str | None = output("The siltools column; null where it is not used", None)
    part: str | None = output("In a wide sheet, the layer or subsystem that it describes", None)
    unit: str | None = output("The unit of a number that is typed without one", None)
    suggestion: str | None = output("A line for [columns.<input_table>] in project.toml", None)
    fate: str | None = output("What became of its cells, as in cell_fates", None)


@dataclass(frozen=True, kw_only=True)
class CellFate(Row):
    """What became of each filled cell of each sheet or text table, in ranges down the columns."""

    view = "cell_fates"
    order = ("file", "sheet", "position", "first_row")

    file: str = output("The file, from the project's folder")
    sheet: str | None = output("The sheet, in a workbook")
    range: str = output("The cells, such as C2:C40")
    cells: int = output("How many of them are filled; a merged cell counts once")
    fate: str = output("used, label, compared, kept, ignored, or open, which raises a question")
    field: str | None = output("The siltools column of cells that are used or compared")
    position: int = output("The range's column, counting from 1")
    first_row: int = output("Its first row, as a spreadsheet program numbers it")
    last_row: int = output("Its last row")

"""Says how each column of a region was read."""

from siltools.ingest.cells.measures import Form
from siltools.ingest.drafts import Harvest
from siltools.ingest.extracting.questions import hint_line
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.layout import Fate, Meaning, Role, Shape, is_figure
from siltools.model.results.reading import ColumnReading

_UNKNOWN_UNIT = (
    "The header's unit is not known. Use one such as FIT, /h or months, and no logarithm."
)
_SUPPLEMENTS = {Shape.PLAN: "test_plan", Shape.BASIS: "basis"}
_UNSURE = (
    "The column was read as {}, without what its header has in brackets. If that changes its "
    "figures, type the right ones."
)


def report_columns(reader: RowReader, harvest: Harvest) -> None:
    grid, region = reader.grid, reader.region
    table, kept = region.table.table, []
    read_as = _SUPPLEMENTS.get(region.shape, table)
    for column in region.columns:
        meaning = column.meaning
        # A declared PFD is asked about where it is used.
        if (
            meaning
            and (meaning.unsure or meaning.unknown_unit)
            and not (is_figure(meaning) and meaning.name == "pfd")
        ):
            code = "unknown_unit" if meaning.unknown_unit else "header_remark"
            message = _UNKNOWN_UNIT if meaning.unknown_unit else _UNSURE.format(meaning.name)
            place = {"field": meaning.name, "column_letter": column.letter, "typed": column.header}
            if any(reader.text(row, column) for row in reader.rows):
                harvest.tell(
                    code,
                    message,
                    grid.file,
                    grid.sheet,
                    about=column.name,
                    input_table=table,
                    **place,
                )
        elif not meaning and column.fate is Fate.KEPT:
            kept.append(column.header)
        harvest.readings.append(
            ColumnReading(
                file=grid.file,
                sheet=grid.sheet or None,
                input_table=read_as,
                header_row=region.header[-1] + 1,
                position=column.index + 1,
                column_letter=column.letter,
                header=column.header,
                field=("credit" if meaning.role is Role.GATE else meaning.name)
                if meaning
                else None,
                part=(meaning.part or None) if meaning else None,
                unit=_unit(meaning) if meaning else None,
                suggestion=hint_line(column),
                fate=str(_fate(meaning) if meaning else column.fate),
            )
        )
    if kept and table != "answers":
        message = f"These columns are kept and shown, but not used: {', '.join(kept)}."
        harvest.tell("unused_columns", message, grid.file, grid.sheet, input_table=table)


def _fate(meaning: Meaning) -> Fate:
    if meaning.role in (Role.CHECKED, Role.MITIGATED) or meaning.name.startswith("stated_"):
        return Fate.COMPARED
    return Fate.LABEL if meaning.role is Role.UNIT else Fate.USED


def _unit(meaning: Meaning) -> str | None:
    if meaning.role is Role.GATE:
        return "yes or no"
    if meaning.unit:
        return meaning.unit.text
    if meaning.form is not Form.DIRECT:
        return "PFD or RRF" if meaning.form is Form.CREDIT else "reciprocal"
    return meaning.field.unit or None

"""The inputs as a run used them. The views of the input tables are made from their fields."""

import dataclasses
import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from siltools.model.fields import Field, Kind, Record, fields_of, value_text
from siltools.model.frozen import made
from siltools.model.logs import Log
from siltools.model.quantities import Distribution, point
from siltools.model.results.row import Row, output
from siltools.model.tables import RECORD_TYPES
from siltools.model.tables.hardware import Device
from siltools.model.tables.hazards import Scenario


@dataclass(frozen=True, kw_only=True)
class SifInput(Row):
    """Each filled input cell that a SIF rests on, and where it was typed."""

    view = "sif_inputs"
    order = ("sif_id", "input_table", "record_key", "field")

    sif_id: str = output("The SIF")
    input_table: str = output("The input table")
    record_key: str = output("The row's key in that table")
    source_id: str = output("The row's device, scenario or tag")
    field: str = output("The column, by its siltools name")
    value: str = output("The value as it was understood, in the unit beside it")
    unit: str = output("The value's unit; empty for text, counts and fractions")
    typed: str | None = output("The cell as it was typed")
    file: str | None = output("The file, from the project's folder")
    sheet: str | None = output("The sheet, in a workbook")
    row: int | None = output("The row, as a spreadsheet program numbers it")
    column_letter: str | None = output("The column, as a spreadsheet program letters it")


@dataclass(frozen=True, kw_only=True)
class SourceFile(Row):
    """Each file that the run read."""

    view = "source_files"
    order = ("file",)

    file: str = output("The file, from the project's folder")
    sha256: str | None = output("SHA-256 of its bytes; null for a file that holds no table")
    size: int | None = output("Its size [bytes]")


@dataclass(frozen=True, kw_only=True)
class SourceContent(Row):
    """The bytes of the files in source_files."""

    view = "source_contents"
    order = ("sha256",)

    sha256: str = output("SHA-256 of the bytes")
    content: bytes = output("The file, exactly as it was read")


_JSON = json.JSONEncoder(ensure_ascii=False).encode
_Columns = dict[str, tuple[Any, str]]

_PROVENANCE: _Columns = {
    "other_columns": (str, "The row's cells in columns that are not ours, as JSON by header"),
    "valid": (bool, "False where an error touches the row"),
    "record_key": (str, "The row's key, as findings and sif_inputs give it"),
    "file": (str, "The file, from the project's folder"),
    "sheet": (str, "The sheet, in a workbook"),
    "row": (int, "The row, as a spreadsheet program numbers it"),
}


def _python_type(field: Field) -> type:
    if field.kind in (Kind.INTEGER, Kind.SIL):
        return int
    if field.kind is Kind.DATE:
        return datetime
    return float if field.numeric else bool if field.kind is Kind.FLAG else str


def record_view(record_type: type[Record], view: str, comment: str, more: _Columns) -> type[Row]:
    columns: _Columns = {}
    for name, field in fields_of(record_type).items():
        unit = field.unit or ("-" if field.kind in (Kind.SHARE, Kind.PROBABILITY) else "")
        columns[name] = _python_type(field), field.meaning + (f" [{unit}]" if unit else "")
        if field.numeric and field.uncertain:
            meaning = (
                f"The distribution of {name}, where it is uncertain; {name} is its point value"
            )
            columns[f"{name}_distribution"] = str, meaning
    columns |= more | _PROVENANCE
    return dataclasses.make_dataclass(
        f"{record_type.__name__}Row",
        [(name, kind | None, output(text, None)) for name, (kind, text) in columns.items()],
        bases=(Row,),
        namespace={"view": view, "order": ("file", "sheet", "row"), "__doc__": comment},
        frozen=True,
        kw_only=True,
    )


_PYTHON_TYPES = {
    kind: {name: _python_type(field) for name, field in fields_of(kind).items()}
    for kind in RECORD_TYPES
}
INPUT_VIEWS = {
    kind: record_view(kind, f"inputs.{kind.table}", kind.__doc__ or "", {}) for kind in RECORD_TYPES
}
SCENARIOS = record_view(
    Scenario,
    "scenarios",
    "Each HAZOP row, and what it needs from a SIF.",
    {
        "required_rrf": (float, "The risk reduction that the row needs from a SIF, by LOPA [-]"),
        "mitigated_frequency": (float, "Its frequency with all layers but no SIF [1/yr]"),
        "graph_label": (str, "Its level by the risk graph: -, a, 1 to 4, or b"),
    },
)
DEVICE_RATES = record_view(
    Device,
    "device_rates",
    "Each device, with the rates that were used.",
    {"lambda_du": (float, "The dangerous undetected failure rate that was used [1/h]")},
)


def record_row(view: type[Row], record: Record, *, valid: bool, **more: Any) -> Row:
    """Return a record as a row of one of the views above."""
    values: dict[str, Any] = {}
    for name, kind in _PYTHON_TYPES[type(record)].items():
        value = getattr(record, name)
        if value is None or (kind is str and value == ""):
            continue
        if isinstance(value, Distribution):
            values[f"{name}_distribution"], value = str(value), point(value)
        if kind is str:
            value = value_text(value) or None
        values[name] = value if kind in (str, datetime) else kind(value)
    values |= {
        "other_columns": _JSON(dict(record.extra)) if record.extra else None,
        "valid": valid,
        "record_key": record.key,
        "file": record.origin.file or None,
        "sheet": record.origin.sheet or None,
        "row": record.origin.row,
    }
    return made(view, values, **more)


def log_rows(log: Log, valid: list[bool]) -> Iterator[Row]:
    """Yield a log's rows as those of its view in ``inputs``."""
    view = INPUT_VIEWS[log.record_type]
    columns = {name: column.tolist() for name, column in log.columns.items()}
    columns |= {"valid": valid, "row": log.rows.tolist()}
    if log.extra:
        cells = zip(*(column.tolist() for column in log.extra.values()), strict=True)
        others = (
            {h: text for h, text in zip(log.extra, row, strict=True) if text} for row in cells
        )
        columns["other_columns"] = [_JSON(each) if each else None for each in others]
    place = {"file": log.file, "sheet": log.sheet or None}
    for values in zip(*columns.values(), strict=True):
        yield made(view, zip(columns, values, strict=True), **place)

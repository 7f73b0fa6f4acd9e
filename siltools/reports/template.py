"""A blank project to fill in, made from the tables' own definitions."""

import csv
from pathlib import Path
from typing import Any, Literal

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from siltools.model.fields import Field, Kind, Record, fields_of
from siltools.model.tables import RECORD_TYPES
from siltools.model.tables.machines import AnnexCell, MachineDevice

WORKBOOK = "project.xlsx"
# A maker's library and a standard's table are not typed in.
_TABLES = tuple(kind for kind in RECORD_TYPES if kind not in (MachineDevice, AnnexCell))
_LISTED_ROWS = 5000
# Offered, not enforced: any other voting may be typed.
_OFFERS = {
    Kind.VOTING: ("1oo1", "1oo2", "1oo2D", "2oo2", "1oo3", "2oo3", "2oo4"),
    Kind.SIL: ("0", "1", "2", "3", "4"),
    Kind.FLAG: ("yes", "no"),
}
_EXAMPLES = {
    Kind.RATE: "3e-7, 300 FIT or 0.003 /yr",
    Kind.FREQUENCY: "0.1 or 1 in 10 years",
    Kind.INTERVAL: "8760, 12 months or 1 year",
    Kind.DURATION: "8 or 2 days",
    Kind.SHARE: "0.9 or 90%",
    Kind.PROBABILITY: "0.01 or 1%",
    Kind.DATE: "2026-12-24 or 2026-12-24 08:00",
    Kind.ID_LIST: "SIF-01; SIF-02",
}
# A spreadsheet program would turn the id 1.10 into 1.1, and 1-2 into a date.
_KEPT_AS_TEXT = (Kind.TEXT, Kind.ID, Kind.ID_LIST, Kind.VOTING)
_SETTINGS = """\
# Fill in the tables that you have and leave the others blank: a register with no hardware gets
# targets, and hardware with no hazards gets a PFD. Every line here is optional.

# name = "My plant"
# model = "exact"            # or "iec61508", "vdi2180", "isa", "pds", "pds_ptc"
# risk_graph = "offshore"    # or "iec61511", or a file with the company's calibration
# mission_time = "20 years"
# mttr = "8 h"
# in_service = 2020-01-01    # when the plant started; the logs are not used without it
# beta = "10%"               # fills the blank beta cells of redundant groups

# [tables]                   # a table that is kept elsewhere
# devices = ["../handbook/2026.xlsx#Rates"]

# [srs]                      # requirements for every SIF that has none of its own
# reset = "By hand at the valve, once the cause has cleared."

# [columns.hazop]            # your own headers
# "Why it happens" = "cause"
"""


def write_template(directory: Path, form: Literal["xlsx", "csv"]) -> None:
    """Write project.toml and every input table, blank: as one workbook, or a CSV file each."""
    (directory / "project.toml").write_text(_SETTINGS, encoding="utf-8")
    if form == "xlsx":
        with xlsxwriter.Workbook(directory / WORKBOOK) as book:
            for record_type in _TABLES:
                _add_sheet(book, record_type)
        return
    for record_type in _TABLES:
        path = directory / f"{record_type.table}.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerow(map(_header, _inputs(record_type)))


def _inputs(record_type: type[Record]) -> list[Field]:
    """A file's own results are read where they exist, but nobody is asked for them."""
    return [f for f in fields_of(record_type).values() if not f.name.startswith("stated_")]


def _header(field: Field) -> str:
    return f"{field.name} ({field.unit})" if field.unit else field.name


def _note(field: Field) -> str:
    lines = [f"{field.meaning}."]
    if field.required:
        lines.append("Required.")
    if example := _EXAMPLES.get(field.kind):
        lines.append(f"For example {example}.")
    if field.uncertain:
        lines.append("If uncertain: low..high, or lognormal(median, error factor).")
    return "\n".join(lines)


def _add_sheet(book: Any, record_type: type[Record]) -> None:
    sheet = book.add_worksheet(record_type.table)
    text = book.add_format({"num_format": "@"})
    optional = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E4EAF1"})
    required = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F4E79"})
    sheet.freeze_panes(1, 1)
    for index, field in enumerate(_inputs(record_type)):
        header = _header(field)
        width = 32 if field.kind is Kind.TEXT else max(12, len(header) + 3)
        sheet.set_column(index, index, width, text if field.kind in _KEPT_AS_TEXT else None)
        needed = field.required or field.name in record_type.needs_one_of[:1]
        sheet.write_string(0, index, header, required if needed else optional)
        sheet.write_comment(0, index, _note(field), {"width": 300, "height": 110})
        if source := _list_for(field, record_type):
            rule = {"validate": "list", "source": source, "show_error": bool(field.choices)}
            sheet.data_validation(1, index, _LISTED_ROWS, index, rule)


def _list_for(field: Field, record_type: type[Record]) -> list[str] | str:
    """Return a column's drop-down list: its words, or the range of the ids that it refers to."""
    words = field.choices or _OFFERS.get(field.kind) or [value for value, _ in field.synonyms]
    if words:
        return list(words)
    for owner in _TABLES:
        if owner.unique and owner.identity == (field.name,):
            of_machines = record_type.table.startswith("machine_")
            if owner is record_type or field.kind is Kind.TEXT or of_machines:
                return []
            letter = xl_col_to_name([each.name for each in _inputs(owner)].index(field.name))
            return f"={owner.table}!${letter}$2:${letter}${_LISTED_ROWS}"
    return []

"""Tables saved in each way that users save them, and read back for comparison."""

import csv
import io
import re
import struct
import textwrap
import zipfile

import openpyxl
import pyarrow
import pyarrow.parquet
import xlwt
from odf import opendocument, table, text
from openpyxl.utils import coordinate_to_tuple

from siltools.ingest.project import read_project
from siltools.model.sources import Snapshot

_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d*[1-9])?([eE][-+]?\d+)?")
ABOVE, LEFT = "^", "<"


def rows_of(drawing):
    """Return the rows of a sheet that is drawn with | between its cells."""
    lines = textwrap.dedent(drawing).strip("\n").splitlines()
    return [[cell.strip() for cell in line.split("|")] for line in lines]


def _value(cell):
    """Return what a spreadsheet program stores for typed text, and whether it shows as percent."""
    if _NUMBER.fullmatch(cell):
        return float(cell), False
    if cell.endswith("%") and _NUMBER.fullmatch(cell[:-1]):
        return float(cell[:-1]) / 100, True
    return cell.removeprefix("'"), False


def _cells(rows):
    for r, row in enumerate(rows):
        yield from ((r, c, *_value(cell)) for c, cell in enumerate(row) if cell not in "^<")


def _merges(rows):
    """A cell drawn as ^ is merged with the one above, and < with the one to its left."""

    def drawn(r, c):
        return rows[r][c] if r < len(rows) and c < len(rows[r]) else ""

    for top, left, _, _ in _cells(rows):
        bottom, right = top, left
        while drawn(bottom + 1, left) == ABOVE:
            bottom += 1
        while drawn(top, right + 1) == LEFT:
            right += 1
        if (bottom, right) != (top, left):
            yield top, left, bottom, right


def as_xlsx(sheets, hidden_rows=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for r, c, value, percent in _cells(rows):
            cell = sheet.cell(r + 1, c + 1, value)
            if percent:
                cell.number_format = "0%"
        for top, left, bottom, right in _merges(rows):
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        for row in hidden_rows:
            sheet.row_dimensions[row].hidden = True
    return _saved(book.save)


def as_xls(sheets):
    book, shown = xlwt.Workbook(), xlwt.easyxf(num_format_str="0%")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in _merges(rows):
            sheet.merge(top, bottom, left, right)
        for r, c, value, percent in _cells(rows):
            sheet.write(r, c, value, *([shown] if percent else []))
    return _saved(book.save)


def as_xlsb(sheets):
    """No library writes this format, so these are the fewest records of [MS-XLSB] that do."""
    book, links, parts = [_record(131), _record(143)], [], {}
    for number, (name, rows) in enumerate(sheets.items(), 1):
        path = f"worksheets/sheet{number}.bin"
        book.append(_record(156, struct.pack("<2I", 0, number), _wide(f"rId{number}"), _wide(name)))
        links.append(f'<Relationship Id="rId{number}" Target="{path}"/>')
        size = struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1)
        records = [_record(129), _record(148, size), _record(145)]
        for r, row in enumerate(rows):
            records.append(_record(0, struct.pack("<I13x", r)))
            records += [_xlsb_cell(c, cell) for c, cell in enumerate(row) if cell]
        parts[f"xl/{path}"] = b"".join([*records, _record(146), _record(130)])
    parts["xl/workbook.bin"] = b"".join(
        [*book, _record(144), _record(157, bytes(26)), _record(132)]
    )
    parts["xl/_rels/workbook.bin.rels"] = f"<Relationships>{''.join(links)}</Relationships>"
    return as_zip(parts)


def _xlsb_cell(index, typed):
    place = struct.pack("<2I", index, 0)
    if typed == "#REF!":
        return _record(3, place, b"\x17")
    if _NUMBER.fullmatch(typed):
        return _record(5, place, struct.pack("<d", float(typed)))
    return _record(6, place, _wide(typed))


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _record(kind, *fields):
    body = b"".join(fields)
    head = (bytes([n] if n < 128 else [n & 127 | 128, n >> 7]) for n in (kind, len(body)))
    return b"".join(head) + body


def as_ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        spans = {(r, c): (b - r + 1, e - c + 1) for r, c, b, e in _merges(rows)}
        for r, row in enumerate(rows):
            line = table.TableRow()
            for c, cell in enumerate(row):
                line.addElement(_ods_cell(cell, spans.get((r, c))))
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    return _saved(book.write)


def _ods_cell(typed, span):
    if typed in "^<":
        return table.CoveredTableCell() if typed else table.TableCell()
    value, percent = _value(typed)
    details = {"numberrowsspanned": span[0], "numbercolumnsspanned": span[1]} if span else {}
    if isinstance(value, float):
        kind = "percentage" if percent else "float"
        return table.TableCell(valuetype=kind, value=value, **details)
    cell = table.TableCell(valuetype="string", **details)
    cell.addElement(text.P(text=value))
    return cell


def as_parquet(rows):
    """A column of nothing but numbers is stored as numbers."""
    columns = {}
    for name, *cells in zip(*rows, strict=True):
        numeric = all(_NUMBER.fullmatch(cell) for cell in cells if cell)
        columns[name] = [(float(cell) if numeric else cell) if cell else None for cell in cells]
    return _saved(lambda file: pyarrow.parquet.write_table(pyarrow.table(columns), file))


def as_text(rows, separator=",", encoding="utf-8", line_end="\n", decimal="."):
    file = io.StringIO()
    marked = [[c.replace(".", decimal) if _NUMBER.fullmatch(c) else c for c in r] for r in rows]
    csv.writer(file, delimiter=separator, lineterminator=line_end).writerows(marked)
    return file.getvalue().encode(encoding)


def as_zip(parts):
    def write(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in parts.items():
                archive.writestr(name, data)

    return _saved(write)


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def read_files(files):
    """Read a project that is given as its files' texts or bytes."""
    data = {
        name: content if isinstance(content, bytes) else textwrap.dedent(content).encode()
        for name, content in files.items()
    }
    return read_project(Snapshot("plant", data))


def read_sheets(drawings, settings="", layout=""):
    """Read a workbook of drawn sheets, by name; one drawing alone is a sheet with a blank name."""
    drawings = {"Sheet1": drawings} if isinstance(drawings, str) else drawings
    book = as_xlsx({name: rows_of(drawing) for name, drawing in drawings.items()})
    return read_files({"book.xlsx": book, "project.toml": settings, "layout.toml": layout})


def column(project, record_type, *names):
    """Return one field of each record, or a tuple of several."""
    rows = [tuple(getattr(row, name) for name in names) for row in project.tables[record_type]]
    return rows if len(names) > 1 else [row[0] for row in rows]


def problems(project, *severities):
    """Return the code and row of each error and warning, or of those of some severities."""
    wanted = severities or ("error", "warning")
    return [(found.code, found.row) for found in project.findings if found.severity in wanted]


def questions(project):
    """Return the code of each question, once for each cause."""
    return [
        code
        for code, _ in dict.fromkeys((f.code, f.subject) for f in project.findings if f.subject)
    ]


def fate_at(project, name, sheet=None):
    row, column = coordinate_to_tuple(name)
    (fate,) = (
        each.fate
        for each in project.fates
        if each.position == column and each.first_row <= row <= each.last_row
        if sheet in (None, each.sheet)
    )
    return fate

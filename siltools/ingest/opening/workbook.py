"""Workbooks (xlsx, xlsm, xlsb, xls, ods) and Parquet files, as grids."""

import io
import zipfile

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from siltools.ingest.grid import Grid, Markings, Stored, cell_text
from siltools.ingest.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES
from siltools.ingest.opening.binary import xls_details, xlsb_details
from siltools.ingest.opening.conditions import apply_rule
from siltools.ingest.opening.details import PERCENT, SheetDetails
from siltools.ingest.opening.ods import ods_details
from siltools.ingest.opening.xlsx import xlsx_details
from siltools.model.errors import UnusableError

OLE_MAGIC = b"\xd0\xcf\x11\xe0"


def read_workbook(file: str, data: bytes) -> list[Grid]:
    """Return each worksheet, hidden sheets and rows included, with formulas' stored values."""
    try:
        details = _details(file, data)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            return [
                _grid(file, book.get_sheet_by_name(sheet.name), details.get(sheet.name))
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError:
        raise UnusableError(f"{file} is encrypted: save a copy without a password.") from None
    except (UnusableError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The reader's panics are not ``Exception``s.
        raise UnusableError(
            f"{file} is damaged, cut short or not a workbook: open it and save it again."
        ) from error


def read_parquet(file: str, data: bytes) -> Grid:
    """Return a Parquet file as a header row and its data."""
    import pyarrow  # slow to import, and seldom needed
    import pyarrow.parquet

    try:
        source = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        facts = source.metadata
        _check_size(file, facts.num_rows, facts.num_columns)
        groups = map(facts.row_group, range(facts.num_row_groups))
        _check_unpacked(file, sum(group.total_byte_size for group in groups))
        table = source.read(use_threads=False)
        names = [name for name in table.column_names if not name.startswith("__index_level_")]
        columns = [table[name].to_pylist() for name in names]
    except (pyarrow.ArrowException, OSError, ValueError, KeyError) as error:
        raise UnusableError(f"{file} is damaged or cut short: write it again.") from error
    rows = [[cell_text(value) for value in row] for row in zip(*columns, strict=True)]
    return Grid(file, "", [names, *rows])


def _details(file: str, data: bytes) -> dict[str, SheetDetails]:
    if data.startswith(OLE_MAGIC):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise PasswordError
        return xls_details(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_unpacked(file, sum(entry.file_size for entry in archive.infolist()))
        names = archive.namelist()
        if "content.xml" in names:
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise PasswordError
            details = ods_details(archive)
        else:
            details = (xlsb_details if "xl/workbook.bin" in names else xlsx_details)(archive)
    for name, sheet in details.items():
        _check_size(f"{file}, sheet {name}", sheet.height, sheet.width)
    return details


def _check_unpacked(file: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 10**9
        raise UnusableError(f"{file} unpacks to more than the limit of {limit} GB: split it.")


def _check_size(place: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS + 1 or rows * columns > MAX_CELLS:
        raise UnusableError(
            f"{place} spans {rows:,} rows and {columns:,} columns; the limits are {MAX_ROWS:,} "
            f"rows and {MAX_CELLS:,} cells. Clear stray cells far from the table, or split it."
        )


def _grid(file: str, sheet: CalamineSheet, details: SheetDetails | None) -> Grid:
    details = details or SheetDetails(markings=Markings(unseen=True))
    rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (r, c), unit in details.units.items():
        text = rows[r][c] if r < len(rows) and c < len(rows[r]) else ""
        if isinstance(text, Stored) and text[-1].isdigit():
            rows[r][c] = Stored(
                f"{float(text) * 100:.14g}%" if unit == PERCENT else f"{text} {unit}"
            )
    for (r, c), text in details.faults.items():
        rows.extend([] for _ in range(r + 1 - len(rows)))
        rows[r].extend([""] * (c + 1 - len(rows[r])))
        rows[r][c] = text
    grid = Grid(file, sheet.name, rows, markings=details.markings)
    for rule in details.strike_rules:
        apply_rule(grid, rule)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or details.merged:
        if top < len(rows) and left < len(rows[top]) and rows[top][left]:
            _unmerge(grid, top, left, bottom, right)
    return grid


def _unmerge(grid: Grid, top: int, left: int, bottom: int, right: int) -> None:
    """Copy a merged cell and its markings down its rows, and a number across its columns too."""
    value, marks = grid.rows[top][left], grid.markings
    if right > left:
        grid.spans[top, left] = right
    for r, row in enumerate(grid.rows[top : bottom + 1], top):
        last = right if isinstance(value, Stored) else left
        for c in range(left, min(last + 1, len(row))):
            row[c] = value
            if c > left:
                grid.spread.add((r, c))
            if r > top:
                grid.merged.add((r, c))
            if (top, left) in marks.struck:
                marks.struck.add((r, c))
            if (top, left) in marks.comments:
                marks.comments.setdefault((r, c), marks.comments[top, left])

"""Error cells and number formats of the binary workbooks, from [MS-XLS], [MS-XLSB], [MS-CFB]."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from siltools.ingest.grid import Markings, Uncalculated
from siltools.ingest.opening.details import BUILT_IN_FORMATS, SheetDetails, unit_shown
from siltools.ingest.opening.xlsx import related_parts

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_OTHER_ERROR = "#VALUE!"

_BOUND_SHEET, _FORMAT, _XF, _EOF, _FILE_PASS = 0x85, 0x41E, 0xE0, 0x0A, 0x2F
_FORMULA, _BOOL_ERR, _NUMBER, _RK, _MUL_RK = 0x06, 0x205, 0x203, 0x27E, 0xBD
_BRT_ROW, _BRT_ERRORS, _BRT_LAST_CELL, _BRT_SHEET = 0, (3, 11), 11, 156
_LAST_SECTOR = 0xFFFFFFFA


def xls_details(data: bytes) -> dict[str, SheetDetails]:
    """Return the details of each sheet of an Excel 97-2003 workbook, by its name."""
    stream = _workbook_stream(data)
    shown, styles, starts = dict(BUILT_IN_FORMATS), [], {}
    for kind, body in _xls_records(stream, 0):
        if kind == _FILE_PASS:
            return {}  # Encrypted, which the reader proper reports.
        if kind == _BOUND_SHEET:
            starts[_xls_text(body[7:], body[6])] = int.from_bytes(body[:4], "little")
        elif kind == _FORMAT:
            shown[int.from_bytes(body[:2], "little")] = unit_shown(_xls_text(body[4:], body[2]))
        elif kind == _XF:
            styles.append(int.from_bytes(body[2:4], "little"))
    units = {index: shown[style] for index, style in enumerate(styles) if shown.get(style)}
    return {name: _xls_sheet(stream, start, units) for name, start in starts.items()}


def xlsb_details(archive: ZipFile) -> dict[str, SheetDetails]:
    """Return the error cells and the size of each sheet of an xlsb workbook, by its name."""
    paths = related_parts(archive, "xl/workbook.bin")
    details = {}
    for kind, body in _xlsb_records(archive.read("xl/workbook.bin")):
        if kind == _BRT_SHEET:
            end = 12 + 2 * int.from_bytes(body[8:12], "little")
            if path := paths.get(body[12:end].decode("utf-16-le", "replace")):
                details[body[end + 4 :].decode("utf-16-le")] = _xlsb_sheet(archive.read(path))
    return details


def _xls_sheet(stream: bytes, start: int, units: dict[int, str]) -> SheetDetails:
    sheet = SheetDetails(markings=Markings(unseen=True))
    for kind, body in _xls_records(stream, start):
        if kind not in (_FORMULA, _BOOL_ERR, _NUMBER, _RK, _MUL_RK):
            continue
        row, column, style = struct.unpack_from("<3H", body)
        special = body[6] if kind == _FORMULA and body[12:14] == b"\xff\xff" else None
        if kind == _BOOL_ERR and body[7]:
            sheet.faults[row, column] = _ERRORS.get(body[6], _OTHER_ERROR)
        elif special == 2:
            sheet.faults[row, column] = _ERRORS.get(body[8], _OTHER_ERROR)
        elif special == 3 and not any(body[16:20]) and b"\x17" not in body[22:]:
            # An empty text as the result of a formula that holds no text was never calculated.
            sheet.faults[row, column] = Uncalculated("=")
        elif kind == _MUL_RK:
            cells = list(enumerate(struct.iter_unpack("<HI", body[4:-2]), column))
            sheet.units |= {(row, c): units[each] for c, (each, _) in cells if each in units}
        elif style in units:
            sheet.units[row, column] = units[style]
    return sheet


def _xls_text(body: bytes, length: int) -> str:
    wide = body[0] & 1
    return body[1 : 1 + length * (1 + wide)].decode("utf-16-le" if wide else "latin-1", "replace")


def _xls_records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<2H", stream, position)
        if kind == _EOF:
            return
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """Return the stream named Workbook from a compound file; nothing if it has none."""
    size = 1 << data[30]

    def numbers(block: bytes) -> list[int]:
        return [number for (number,) in struct.iter_unpack("<I", block)]

    def chain(sector: int, table: list[int], source: bytes, step: int) -> bytes:
        blocks: list[bytes] = []
        while sector < _LAST_SECTOR:
            if len(blocks) * step > len(source):
                raise ValueError("a chain of sectors loops")
            blocks.append(source[sector * step : (sector + 1) * step])
            sector = table[sector]
        return b"".join(blocks)

    sectors = data[size:]
    directory, _, cutoff, mini_table, _, more, count = struct.unpack_from("<7I", data, 48)
    index = numbers(data[76:512])
    for _ in range(min(count, len(sectors) // size)):
        *listed, more = numbers(sectors[more * size : (more + 1) * size])
        index += listed
    index = [sector for sector in index if sector < _LAST_SECTOR][: len(sectors) // size]
    table = numbers(b"".join(sectors[s * size : (s + 1) * size] for s in index))
    entries = list(struct.iter_unpack("<116sII4x", chain(directory, table, sectors, size)))
    for name, start, length in entries:
        if name.startswith("Workbook\0".encode("utf-16-le")):
            if length >= cutoff:
                return chain(start, table, sectors, size)[:length]
            small = numbers(chain(mini_table, table, sectors, size))
            return chain(start, small, chain(entries[0][1], table, sectors, size), 64)[:length]
    return b""


def _xlsb_sheet(data: bytes) -> SheetDetails:
    sheet, row = SheetDetails(markings=Markings(unseen=True)), 0
    for kind, body in _xlsb_records(data):
        if kind == _BRT_ROW:
            row = int.from_bytes(body[:4], "little")
        elif 2 <= kind <= _BRT_LAST_CELL:
            column = int.from_bytes(body[:4], "little")
            sheet.reach(row, column)
            if kind in _BRT_ERRORS:
                sheet.faults[row, column] = _ERRORS.get(body[8], _OTHER_ERROR)
    return sheet


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        kind, position = _varint(data, position)
        size, position = _varint(data, position)
        yield kind, data[position : position + size]
        position += size


def _varint(data: bytes, position: int) -> tuple[int, int]:
    value = 0
    for shift in range(0, 28, 7):
        byte = data[position]
        value, position = value | (byte & 0x7F) << shift, position + 1
        if byte < 0x80:
            break
    return value, position

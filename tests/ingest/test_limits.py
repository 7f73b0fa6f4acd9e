import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.resave import as_parquet, as_xls, as_xlsx, as_zip, parts_of, read_files, rows_of

from siltools.ingest.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_SIFS
from siltools.ingest.snapshot import take_snapshot
from siltools.model.errors import UnusableError

ROWS = rows_of("device_id | lambda_du\nV | 1e-6")
BOOK = as_xlsx({"a": ROWS})
SHEET = "xl/worksheets/sheet1.xml"


def edited(old, new):
    parts = parts_of(BOOK)
    assert old in parts[SHEET]
    return as_zip(parts | {SHEET: parts[SHEET].replace(old, new)})


def claiming_to_unpack_to(size):
    entry = BOOK.index(b"PK\x01\x02")
    return BOOK[: entry + 24] + struct.pack("<I", size) + BOOK[entry + 28 :]


REFUSED = {
    "empty.csv": (b"", "is empty"),
    "empty.xlsx": (b"", "is empty"),
    "picture.csv": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is binary"),
    "quote.csv": (b'device_id,lambda_du\n"V,1e-6\nW,2e-6\n', "line 2: a quote"),
    "text.xlsx": (b"<html>Sign in</html>", "is not a .xlsx file"),
    "cut.xlsx": (BOOK[:-200], "cut short"),
    "cut.xls": (as_xls({"a": ROWS})[:900], "cut short"),
    "cut.parquet": (as_parquet(ROWS)[:-9], "cut short"),
    "cut.opha": (b'{"Nodes": [', "cut short"),
    "locked.xlsx": (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
    "locked.opha": (b'{"Settings": {"Encrypt": true}}', "encrypted"),
    "deep.opha": (b"[" * 5000 + b"]" * 5000, "nested more than"),
    "deep.xlsx": (edited(b"<sheetData>", b"<a>" * 200 + b"</a>" * 200 + b"<sheetData>"), "damaged"),
    "doctype.xlsx": (edited(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "damaged"),
    "large.xlsx": (claiming_to_unpack_to(2 * 10**9), "limit of 1 GB"),
    "far.xlsx": (edited(b'r="B2"', b'r="XFD900000"'), "stray cells"),
    "long.csv": (b"sif_id\n" + b"A\n" * (MAX_ROWS + 200), "limit of 1,000,000 rows"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_an_unusable_file_gets_one_plain_line(name):
    data, why = REFUSED[name]
    with pytest.raises(UnusableError, match=why) as refusal:
        read_files({name: data})
    assert str(refusal.value).startswith(name)
    assert "\n" not in str(refusal.value)


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "devices.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(UnusableError, match="limit of 200 MB"):
        take_snapshot(tmp_path)


def test_too_many_sifs():
    text = "sif_id\n" + "\n".join(f"S{number}" for number in range(MAX_SIFS + 1))
    with pytest.raises(UnusableError, match="limit of 100,000 SIFs"):
        read_files({"sifs.csv": text.encode()})


CELLS = [
    *["", "", "", "A", "1", "0.1", "1e-6", "8760", "1oo2", "no", '"', "-", "#REF!", "Total", "FIT"],
    *[
        "SIF",
        "Subsystem",
        "Device",
        "λDU",
        "TI",
        "Unit",
        "Qty",
        "Target SIL",
        "Sensor λDU",
        "SIL 1",
    ],
    *[
        "Cause",
        "Consequence",
        "Frequency",
        "TMEL",
        "Safety TMEL",
        "IPL 1",
        "PFD",
        "Node 1",
        "Sensor",
    ],
    *["Severity", "Scenario", "SIF: S-1", "Independent", "Probability", "Enabling condition"],
]
HEADERS = [
    [],
    ["SIF", "Subsystem", "Device", "TI"],
    ["SIF", "Sensor λDU", "TI"],
    ["Cause", "Frequency", "TMEL", "IPL 1"],
]
ANY_ROWS = st.lists(st.lists(st.sampled_from(CELLS), max_size=7), max_size=6)


@settings(max_examples=80)
@given(ANY_ROWS, st.sampled_from(HEADERS), ANY_ROWS, st.booleans())
def test_any_sheet_is_read_or_refused(above, header, below, as_book):
    rows = [*above[:3], header + (below[0] if below else []), *below[1:]]
    text = "".join(",".join(row).replace('"', '""""') + "\n" for row in rows)
    files = {"x.xlsx": as_xlsx({"a": rows})} if as_book else {"x.csv": text}
    try:
        project = read_files(files)
    except UnusableError:
        return
    assert all(1 <= record.origin.row <= len(rows) for record in project.tables)

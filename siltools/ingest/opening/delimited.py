"""Delimited text, in any usual encoding, separator and line end."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from siltools.ingest.cells.phrases import is_number
from siltools.ingest.grid import Grid, tidy
from siltools.ingest.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_ROWS_ABOVE_HEADER
from siltools.model.errors import UnusableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "big5"]
_SEPARATORS = ",;\t|"
_SAMPLE_ROWS = 60


def decode(file: str, data: bytes) -> tuple[str, str | None]:
    """Return a file's text, and its code page where that had to be guessed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    sample = data[:2000]
    if encoding is None and sample.count(0) > len(sample) / 4:
        encoding = "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    guess = None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise UnusableError(f"{file} is cut short or is not text: save it again.") from None
        text, guess = _decode_unmarked(data)
    # Fixed-width exports pad a cell with NULs.
    text = re.sub(r'(?<=[^\x00-\x1f])\x00+(?=[,;|"\t\r\n])', "", text.rstrip("\x1a\x00"))
    text = tidy(text.replace("\ufeff", ""))
    if re.search(r"[\x00-\x08\x0e-\x1a]", text):
        raise UnusableError(f"{file} is binary, not a table: save it as CSV or xlsx.")
    return text, guess


def read_delimited(file: str, text: str, is_header: Callable[[str], bool]) -> Grid:
    """Return the cells of a text, split by the separator that makes the best table of it."""
    text = re.sub(r"\r*\n|\r", "\n", text)
    if declared := re.match(r'"?sep=(.)"?[,;]*\n', text, re.IGNORECASE):
        # A spreadsheet program neither shows nor counts this line.
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:100_000], mark, is_header))
    csv.field_size_limit(MAX_FILE_BYTES)
    most = MAX_ROWS + MAX_ROWS_ABOVE_HEADER
    if (
        text.count("\n") > most
        and next(islice(_rows(text, separator), most, None), None) is not None
    ):
        raise UnusableError(f"{file} has more than the limit of {MAX_ROWS:,} rows: split it.")
    # A lone quote in a comment must not swallow the rows below it.
    text = re.sub(r"(?m)^#.*", lambda m: m[0].replace('"', "'") if _opens(m[0]) else m[0], text)
    rows = [list(map(str.strip, row)) for row in _rows(text, separator)]
    if '"' in text:
        _check_quotes(file, text, separator)
    return Grid(file, "", rows, separator, ends_mid_line=not text.endswith("\n"))


def _opens(line: str) -> bool:
    return line.count('"') % 2 == 1 and bool(re.search(r'[,;\t|] *"[^,;\t|"][^"]*$', line))


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _check_quotes(file: str, text: str, separator: str) -> None:
    """Refuse a quote that is never closed, which would take later rows into its cell."""
    mark = re.escape(separator)
    for cell in re.finditer(rf'(?:^|(?<={mark})) *"((?:[^"]|"")*+)("?) *(.?)', text, re.MULTILINE):
        if not cell[2] or ("\n" in cell[1] and cell[3] not in ("", separator)):
            line = text.count("\n", 0, cell.start()) + 1
            raise UnusableError(
                f"{file}, line {line}: a quote is opened and never closed, or the file is cut "
                "short. Close the quote, or save the file again."
            )


def _fit(sample: str, separator: str, is_header: Callable[[str], bool]) -> tuple[int, int]:
    """Rank a separator by the headers that it reveals, then by rows of equal length."""
    rows = list(islice(_rows(sample, separator), _SAMPLE_ROWS))
    # Beside numbers, only the first cells may be labels.
    worded = (row[:2] if any(map(is_number, row)) else row for row in rows if len(row) > 1)
    headers = max((sum(map(is_header, row)) for row in worded), default=0)
    if not headers and any(len(row) == 1 and is_header(row[0]) for row in rows[:1]):
        return 0, -sum(len(row) > 1 for row in rows)  # One column: whatever splits least.
    lengths = Counter(len(row) for row in rows if len(row) > 1)
    return headers, max(lengths.values(), default=0)


def _decode_unmarked(data: bytes) -> tuple[str, str]:
    mixed = data.decode("utf-8", errors="surrogateescape")
    strays = re.compile("[\udc80-\udcff]")
    if 2 * len(strays.findall(mixed)) <= len(re.findall("[\x80-\ud7ff]", mixed)):
        # A few letters were pasted into a UTF-8 file from a Windows program.
        text = strays.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
        return text, "UTF-8 with some cp1252"
    guess = _code_page(data)
    return data.decode(guess, errors="replace"), guess


def _code_page(data: bytes) -> str:
    """Return Western European unless the text, read so, has runs of letters that it never has."""
    for page in ("gb18030", "cp949", "cp932", "big5"):
        if re.search(re.escape("λ".encode(page)) + rb"_?[dD]", data):
            return page
    western = data.decode("cp1252", errors="replace")
    if not re.search(r"[^\x00-\x7f]{3}|\ufffd|[ëâ]_?[dD][uUdD]?\b|(?<!\w)â(?!\w)", western):
        return "cp1252"
    if re.search(r"ë_?[dDsS]|(?<!\w)â(?!\w)", western) and western.count("ë") < 20:
        return "cp1253"  # λDU or β
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    best = from_bytes(data, cp_isolation=["cp1252", "cp850", "mac_roman", *_CODE_PAGES]).best()
    return best.encoding if best else "cp1252"

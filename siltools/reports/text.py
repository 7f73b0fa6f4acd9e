"""Keeps users' text as text, wherever it is shown."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")


def printable(text: str) -> str:
    r"""Return text without the control characters that would steer a terminal.

    >>> printable("\x1b[2Jvalve")
    '\\x1b[2Jvalve'
    """
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text.replace("\r\n", "\n"))


def markdown_text(text: str) -> str:
    r"""Return text on one line, with nothing in it that Markdown would act on.

    >>> print(markdown_text("<b>*x*"))
    \<b\>\*x\*
    """
    return _PUNCTUATION.sub(r"\\\1", " ".join(text.split()))


def csv_text(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a table as CSV. Text that a spreadsheet would run as a formula gets an apostrophe.

    >>> csv_text(["a", "b", "c"], [["=1+1", -1, "-"]]).splitlines()
    ['a,b,c', "'=1+1,-1,-"]
    """
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([_inert(cell) for cell in row] for row in (columns, *rows))
    return out.getvalue()


def _inert(cell: object) -> object:
    runs = isinstance(cell, str) and len(cell) > 1 and cell.lstrip().startswith(tuple("=+-@"))
    return f"'{cell}" if runs else cell


def counted(number: int, noun: str) -> str:
    """Return ``1 SIF`` or ``1,200 SIFs``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

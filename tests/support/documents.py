"""Writes documents by the command's own function, and reads them back as a user's program would."""

import docx
import openpyxl
from support.showcase import showcase, text_of

from siltools.cli.report import report

ENDINGS = ("html", "xlsx", "docx")


def written(out, db=None, **options):
    report(out, db=db or showcase(), **options)
    return out


def words_in(path):
    """Return all that a file says, on one line."""
    if path.suffix == ".html":
        return text_of(path.read_text(encoding="utf-8"))
    if path.suffix == ".docx":
        texts = (p.text for p in docx.Document(path).element.body.xpath(".//w:p"))
    else:
        sheets = openpyxl.load_workbook(path)
        texts = (str(v) for sheet in sheets for row in sheet.values for v in row if v is not None)
    return " ".join(" ".join(texts).split())


def sheet_rows(path, name):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def headings(path, style="Heading 1"):
    return [p.text for p in docx.Document(path).paragraphs if p.style.name == style]

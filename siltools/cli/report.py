"""``siltools report``."""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from siltools.cli.options import Results, results_path
from siltools.model.errors import UnusableError

_HTML = (".html", ".htm")


def report(
    out: Annotated[Path, typer.Option(metavar="FILE", help="FILE.html, or FILE.xlsx.")],
    sif: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this SIF. May be repeated.")
    ] = None,
    run: Annotated[int | None, typer.Option(metavar="N", help="Default: the latest.")] = None,
    db: Results = None,
) -> None:
    """Write a printable HTML report, or a workbook of the results."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.terminal import say
    from siltools.reports.html_report import html_report
    from siltools.reports.workbook import workbook_report

    suffix = out.suffix.lower()
    if suffix not in (*_HTML, ".xlsx"):
        raise UnusableError(f"--out must end in .html or .xlsx, which {out.name} does not.")
    if out.exists() and not _is_report(out):
        raise UnusableError(f"{out} is not a siltools report, and is left as it is. Name another.")
    results = checked_results(results_path(db), run)
    if suffix in _HTML:
        _write(out, html_report(results, sif or ()).encode("utf-8"))
    else:
        _write(out, workbook_report(results, sif or ()))
    say(f"Wrote run {results.run.run_id} to {out}")


def _is_report(path: Path) -> bool:
    """Return whether a file may be replaced: a slip must not cost anyone their register."""
    from python_calamine import CalamineError, CalamineWorkbook

    from siltools.ingest.project import REPORT_MARK
    from siltools.reports.html_report import MARK

    if path.is_dir() or not path.stat().st_size:
        return path.is_file()
    if path.suffix.lower() in _HTML:
        with path.open("rb") as file:
            return MARK.encode() in file.read(1000)
    try:
        with CalamineWorkbook.from_path(path) as book:
            rows = book.get_sheet_by_index(0).to_python(nrows=1)
    except CalamineError:
        return False
    return bool(rows) and str(rows[0][0]).startswith(REPORT_MARK)


def _write(path: Path, content: bytes) -> None:
    """Write a file whole or not at all."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=path.parent) as scratch:
            whole = Path(scratch, "report")
            whole.write_bytes(content)
            whole.replace(path)
    except OSError as error:
        raise UnusableError(
            f"{path} cannot be written: {error.strerror}. If a program has it open, close it."
        ) from None

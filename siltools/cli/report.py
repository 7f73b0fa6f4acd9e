"""``siltools report``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from siltools.cli.files import write_whole
from siltools.cli.options import Results, results_path
from siltools.model.errors import UnusableError
from siltools.own_reports import is_own_document, is_own_workbook, was_saved_again

_ENDINGS = {".html": "html", ".htm": "html", ".xlsx": "xlsx", ".docx": "docx"}


class Kind(StrEnum):
    VERIFICATION = "verification"
    SRS = "srs"
    LOPA = "lopa"
    CAUSE_EFFECT = "cause-effect"
    ACTIONS = "actions"


def report(
    out: Annotated[Path, typer.Option(metavar="FILE", help="FILE.html, FILE.xlsx or FILE.docx.")],
    sif: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this SIF. May be repeated.")
    ] = None,
    run: Annotated[int | None, typer.Option(metavar="N", help="Default: the latest.")] = None,
    db: Results = None,
    kind: Annotated[
        Kind, typer.Option(case_sensitive=False, help="Which document.")
    ] = Kind.VERIFICATION,
    since: Annotated[
        int | None, typer.Option(metavar="RUN", help="Mark what has changed since this run.")
    ] = None,
    template: Annotated[
        Path | None,
        typer.Option(metavar="FILE.docx", help="Take its styles, header and footer, for Word."),
    ] = None,
) -> None:
    """Write the verification report, the SRS, LOPA worksheets, cause and effect, or actions."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.terminal import say
    from siltools.reports.issuing import issue

    if (ending := _ENDINGS.get(out.suffix.lower())) is None:
        raise UnusableError(
            f"--out must end in .html or .xlsx, or in .docx for Word, which {out.name} does not."
        )
    if template and ending != "docx":
        raise UnusableError(f"--template is for a Word file, and {out.name} does not end in .docx.")
    _check_replaceable(out, template)
    results = checked_results(results_path(db), run)
    write_whole(out, issue(results, kind, ending, sif or (), since=since, template=template))
    say(f"Wrote run {results.run.run_id} to {out}")


def _check_replaceable(path: Path, template: Path | None) -> None:
    """A slip must not cost anyone their register, nor a client their comments."""
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return
    workbook = path.suffix.lower() == ".xlsx" and path.is_file()
    if not (is_own_workbook(path.read_bytes()) if workbook else is_own_document(path)):
        why = "is not a siltools report"
    elif template and template.exists() and template.samefile(path):
        why = "is the template"
    elif was_saved_again(path):
        why = "was edited after siltools wrote it"
    else:
        return
    raise UnusableError(f"{path} {why}, and is left as it is. Name another.")

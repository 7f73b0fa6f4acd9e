"""Writes a document of any kind in any format, for the command and the dashboard."""

import dataclasses
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from siltools.model.errors import UnusableError
from siltools.model.fields import fold
from siltools.reports.documents.actions import action_list
from siltools.reports.documents.cause_effect import cause_and_effect
from siltools.reports.documents.document import SIGNATURES, Document, Scope
from siltools.reports.documents.lopa import lopa_worksheets
from siltools.reports.documents.revisions import with_revisions
from siltools.reports.documents.srs import requirements_specification
from siltools.reports.documents.verification import verification_report
from siltools.reports.formats.views_workbook import views_workbook
from siltools.reports.formats.web_page import web_page
from siltools.reports.formats.workbook import workbook
from siltools.reports.results import Results, open_results


class Kind(NamedTuple):
    name: str
    holds: str
    describe: Callable[[Scope], Document]


KINDS = {
    "verification": Kind(
        "Verification report",
        "Each function's verdict, with its models, charts, assumptions and inputs.",
        verification_report,
    ),
    "srs": Kind(
        "Safety requirements specification",
        "A chapter for each SIF with the items of IEC 61511-1, and what is still missing.",
        requirements_specification,
    ),
    "lopa": Kind(
        "LOPA worksheets",
        "Each scenario from its cause to the risk that is left, with refused credits.",
        lopa_worksheets,
    ),
    "cause-effect": Kind(
        "Cause and effect matrix",
        "For each area, which sensors trip which final elements.",
        cause_and_effect,
    ),
    "actions": Kind(
        "Action list", "All that needs doing, grouped by cause and ordered by risk.", action_list
    ),
}
FORMATS = {
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
}
"""Each file ending, and its media type."""


def issue(
    results: Results,
    kind: str = "verification",
    ending: str = "html",
    sif_ids: Sequence[str] = (),
    *,
    since: int | None = None,
    template: Path | None = None,
) -> bytes:
    """Return a document's file, for these SIFs or the whole project.

    What has changed since the run ``since`` is marked. A Word file takes ``template``'s styles.
    """
    if (kind, ending) == ("verification", "xlsx"):
        # Its content is the views themselves, with every digit.
        front = (
            [SIGNATURES]
            if since is None
            else describe(results, kind, sif_ids, since).cover.panels[1:]
        )
        return views_workbook(results, sif_ids, front)
    document = describe(results, kind, sif_ids, since)
    if ending == "docx":
        from siltools.reports.formats.word import word_file  # python-docx is slow to import

        return word_file(document, template)
    return workbook(document) if ending == "xlsx" else web_page(document)


def describe(
    results: Results, kind: str, sif_ids: Sequence[str] = (), since: int | None = None
) -> Document:
    only = tuple(dict.fromkeys(fold(results.status_of(name).sif_id) for name in sif_ids))
    scope = Scope(results, only or None)
    if since is None:
        return KINDS[kind].describe(scope)
    earlier = open_results(results.db, since, every_view=True)
    if since > results.run.run_id:
        raise UnusableError(f"Run {since} is later than run {results.run.run_id}. Name an earlier.")
    if not earlier.intact:
        raise UnusableError(
            f"The results of run {since} were edited, so nothing can be compared with them. "
            "See what was edited with: siltools audit"
        )
    now, before = map(KINDS[kind].describe, (scope, dataclasses.replace(scope, results=earlier)))
    return with_revisions(now, before)

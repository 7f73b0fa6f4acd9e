"""The verification report as a web page."""

from collections.abc import Sequence

from siltools.reports.issuing import issue
from siltools.reports.results import Results


def html_report(results: Results, sif_ids: Sequence[str] = ()) -> str:
    return issue(results, sif_ids=sif_ids).decode()

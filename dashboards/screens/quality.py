"""Data quality."""

from siltools_dashboards import layout, session

from siltools.model.results.findings import Finding
from siltools.model.results.questions import Question
from siltools.reports.blocks import notice, present
from siltools.reports.content import quality, questions

layout.heading("Data quality", "What must be settled, and what is wrong or assumed in the files.")
views = session.views(*quality.VIEWS)
findings = views[Finding]
layout.show(quality.summary(views))
layout.panels(questions.tables(views[Question]), "questions")
if not findings:
    layout.show(notice("pass", "Nothing was found, and nothing was assumed."))
layout.tabs(
    {
        "Findings": present(
            quality.finding_table("Findings by file and row", findings),
            quality.by_kind(findings),
            quality.files(views),
        ),
        "Columns": present(quality.columns_read(views)),
        "Checks": present(quality.checks(views)),
    }
)

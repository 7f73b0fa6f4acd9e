"""A document as one self-contained, printable HTML file."""

import jinja2
from markupsafe import Markup

from siltools.model.fields import fold
from siltools.own_reports import PAGE_MARK
from siltools.reports.blocks import Figure, Panel
from siltools.reports.content.freshness import time_text
from siltools.reports.documents.document import Document, on_paper
from siltools.reports.markup import asset, unbroken


def web_page(document: Document) -> bytes:
    chapters = [(f"{c.kind or 'part'}-{n}", c) for n, c in enumerate(document.chapters)]
    anchors = {(chapter.kind, fold(chapter.title)): f"#{anchor}" for anchor, chapter in chapters}

    def body(panel: Panel) -> Markup:
        if isinstance(panel, Figure):
            return panel.markup
        return panel.html(lambda kind, name: anchors.get((kind, fold(name))))

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    page = environment.from_string(asset("report.html.jinja")).render(
        mark=Markup(PAGE_MARK),
        style=Markup(asset("style.css") + asset("report.css")),
        document=document,
        run=document.run,
        started=time_text(document.run.started_at),
        chapters=chapters,
        body=body,
        on_paper=on_paper,
        unbroken=unbroken,
    )
    return page.encode("utf-8")

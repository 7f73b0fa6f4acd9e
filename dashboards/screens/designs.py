"""Designs."""

from siltools_dashboards import layout, session

from siltools.model.fields import fold
from siltools.model.results.designs import DesignRow, DesignSearch, Remedy
from siltools.reports.blocks import notice, present
from siltools.reports.content import designs, sif

results = session.results()
layout.heading("Designs", "The best trade-offs of safety, spurious trips and life-cycle cost.")
views = session.views(DesignSearch, DesignRow, Remedy)

if searches := {search.sif_id: search for search in views[DesignSearch]}:
    options = sif.choices(map(results.status_of, searches))
    status = results.status_of(layout.pick("design", "SIF with options", options))
    rows = views.split("sif_id")[fold(status.sif_id)][DesignRow]
    layout.show(designs.opening(status, rows, searches[status.sif_id]))
    layout.panels(
        present(*designs.comparison(status, rows), designs.front(status, rows)), "designs"
    )
else:
    advice = "No SIF has designs to choose from. List them in an options table, or start from "
    layout.show(
        notice("note", advice, layout.code("siltools init plant --example compressor"), ".")
    )

layout.panels(present(designs.remedy_table(results, views[Remedy])), "remedies")

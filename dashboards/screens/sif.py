"""One SIF."""

import streamlit as st
from siltools_dashboards import layout, session

from siltools.model.fields import fold
from siltools.model.results.designs import DesignRow
from siltools.model.results.questions import Question
from siltools.reports.blocks import present
from siltools.reports.content import designs, hazards, service, sif, sif_basis
from siltools.reports.issuing import issue

results = session.results()
if not results.statuses:
    layout.heading("One SIF")
    layout.stop("This run has no SIFs. Name them in a sifs, hazop or elements table; run again.")

with st.container(horizontal=True, vertical_alignment="center"):
    status = results.status_of(layout.pick("sif", "SIF", sif.choices(results.statuses)))
    if status.achieved_sil is not None:
        st.page_link("screens/what_if.py", label="What if", icon=":material/tune:")
    st.download_button(
        "Verification sheet",
        lambda: issue(results, sif_ids=[status.sif_id]),
        file_name=layout.file_name(status.sif_id, "html"),
        mime="text/html",
        on_click="ignore",
        icon=":material/print:",
    )

layout.heading(status.sif_id, sif.subtitle(status))
sheet = session.of_run(("sheet", status.sif_id), lambda run: sif.read_sheets(run, [status])[0])
layout.show(sif.verdict(status, sheet.views[Question]))
running = session.of_run(
    ("service", status.sif_id), lambda run: service.read_sif_service(run, status)
)
layout.show(running.notice)
layout.show(sif.figures(status))
layout.tabs(
    {
        "Hardware": sif.hardware(sheet),
        "In service": running.panels,
        "Target": sif_basis.target(sheet),
        "Risk and sharing": hazards.sif_panels(
            results, status, session.of_run("hazards", hazards.read_hazards)
        ),
        "Uncertainty": sif_basis.doubt(sheet),
        "Designs": designs.comparison(status, sheet.views[DesignRow]),
        "Inputs and assumptions": present(
            sif_basis.assumptions(sheet.views), sif_basis.inputs(sheet.views)
        ),
        "History": present(sif_basis.history(results.moves.get(fold(status.sif_id), []))),
    }
)

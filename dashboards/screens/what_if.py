"""What if."""

import streamlit as st
from siltools_dashboards import forms, layout, session

from siltools.pipeline import what_if
from siltools.pipeline.replay import stored_project
from siltools.reports.blocks import notice
from siltools.reports.content import sif, trials

results = session.results()
layout.heading("What if", "Try a change and see the result at once. Nothing is saved.")
with st.spinner("Reading this run's files"):
    project = session.of_run("project", lambda run: stored_project(run.db, run.run.run_id))
change, questionnaire = st.tabs(["Change a SIF", "Risk-graph questionnaire"])

with questionnaire:
    path, steps = what_if.follow_answers(project, forms.graph_answers(project.calibration))
    levels, figure = trials.graph_answer(path, steps)
    layout.show(levels)
    layout.panels([figure], "graph")

with change:
    if not any(row.achieved_sil is not None for row in results.statuses):
        layout.stop("No SIF in this run is valid and has hardware, so there is nothing to change.")
    with st.container(horizontal=True, vertical_alignment="center"):
        sif_id = layout.pick("sif", "SIF", sif.choices(results.statuses))
        st.button("Reset", icon=":material/undo:", on_click=forms.reset)
    case, status = what_if.case_of(project, sif_id), results.status_of(sif_id)
    if case is None or status.achieved_sil is None:
        layout.stop("This SIF has no valid hardware to change. ", status.reason)

    verdict = st.container()
    edits = forms.hardware_edits(case, what_if.usable_devices(project))
    stored = case
    today = session.of_run(("today", sif_id), lambda _: what_if.assess(stored))
    try:
        changed = what_if.edited(project, case, edits)
        tried = today if changed == case else what_if.assess(changed)
    except (ValueError, ArithmeticError) as refusal:
        with verdict:
            layout.show(notice("error", f"That cannot be tried: {refusal}"))
    else:
        with verdict:
            layout.show(trials.verdict(today, tried, status.open_questions or 0))
        layout.panels(trials.comparison(today, tried), "tried")

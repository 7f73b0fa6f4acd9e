"""Step 3: the run and its verdicts."""

from functools import partial

import streamlit as st
from siltools_dashboards import layout, reviewing, session

from siltools.model.results.findings import Finding
from siltools.model.results.machines import MachineStatus
from siltools.model.results.questions import Question
from siltools.reports.blocks import notice, present
from siltools.reports.content import machines, overview, quality
from siltools.reports.questions import still_open
from siltools.reports.text import counted

project = reviewing.begin("Verdict", "Whether each function reaches its target.")
results = reviewing.latest(project)
reviewing.run_bar(project, results)
if not results:
    st.stop()

views = session.kept("verdict", partial(results.read, (MachineStatus, Question, Finding)))
statuses, functions = results.statuses, views[MachineStatus]
layout.show(overview.error_notice(results))
if statuses:
    layout.show(overview.sif_tiles(statuses))
if functions:
    layout.show(machines.machine_tiles(functions))
if not (statuses or functions):
    layout.show(notice("note", "The files name no SIF and no machine function yet."))
if unanswered := still_open(views[Question]):
    with st.container(horizontal=True, vertical_alignment="center"):
        reviewing.go(
            "questions", f"Next: {counted(len(unanswered), 'open question')}", primary=True
        )
        layout.show("A pass is provisional until its questions are settled.")
errors = [found for found in views[Finding] if found.level == "error"]
tables = present(
    quality.finding_table(
        "To mend under Sheets, or in your file, which you then drop again", errors
    ),
    overview.sif_table("SIFs, the worst first", overview.worst_first(statuses)),
    machines.function_table(machines.worst_first(functions)),
)
layout.panels(tables, "verdict")

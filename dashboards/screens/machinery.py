"""Machinery."""

import streamlit as st
from siltools_dashboards import forms, layout, session
from streamlit.delta_generator import DeltaGenerator

from siltools.machinery import required_level
from siltools.reports.blocks import notice, present
from siltools.reports.content import machines, sif_basis
from siltools.reports.markup import status_words, tag

layout.heading("Machinery", "Performance levels by ISO 13849-1 and IEC 62061, crisp and fuzzy.")
sheets = {s.status.function_id: s for s in session.of_run("machines", machines.read_machines)}
statuses = [sheet.status for sheet in sheets.values()]

if sheets and "function" in st.query_params:
    with st.container(horizontal=True, vertical_alignment="center"):
        options = {
            row.function_id: f"{row.function_id} · {status_words(row.verdict)}" for row in statuses
        }
        sheet = sheets[layout.pick("function", "machine function", options)]
        st.button(
            "All functions",
            icon=":material/list:",
            on_click=session.remember,
            args=("function", ""),
        )
    status = sheet.status
    layout.show(tag("h3", "", status.function_id), tag("p", "lead", status.description))
    layout.show(machines.verdict(sheet))
    layout.show(machines.figures(status))
    layout.tabs(
        {
            "Required": machines.required(sheet),
            "Achieved": machines.achieved(sheet),
            "Account": machines.account(sheet),
            "Inputs and assumptions": present(
                sif_basis.assumptions(sheet.sources), sif_basis.inputs(sheet.sources)
            ),
        }
    )
    st.stop()

questionnaire: DeltaGenerator
if sheets:
    layout.show(machines.machine_tiles(statuses))
    functions, questionnaire = st.tabs(["Functions", "Questionnaire"])
    with functions:
        layout.panels(machines.overview(statuses), "machines")
else:
    advice = "This run has no machine functions. Add a machine_functions table, or start from "
    example = layout.code("siltools init machine --example injection-moulding")
    layout.show(notice("note", advice, example, ". The questionnaire needs neither."))
    questionnaire = st.container()

with questionnaire:
    questions, answer = st.columns([2, 3])
    with questions:
        graph, matrix = forms.machine_answers()
    with answer:
        levels, figure = machines.answer(required_level(**graph), **matrix)
        layout.show(levels)
        layout.panels([figure], "degrees")

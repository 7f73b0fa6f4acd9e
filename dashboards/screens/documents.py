"""Documents."""

import functools

import streamlit as st
from siltools_dashboards import layout, session

from siltools.reports.issuing import FORMATS, KINDS, issue

_PROGRAMS = {"docx": "Word", "xlsx": "Excel", "html": "Web page"}

results = session.results()
run = results.run.run_id
layout.heading("Documents", f"Each is written from run {run} when you ask for it.")
earlier = [each.run_id for each in reversed(results.runs) if each.run_id < run]
since = None
if earlier:
    label, nothing = "Mark what has changed since", "Mark nothing"
    since = st.selectbox(
        label, earlier, None, "Run {}".format, placeholder=nothing, key="since", width=280
    )

for name, kind in KINDS.items():
    with layout.card(name), st.container(horizontal=True, vertical_alignment="center"):
        layout.title(kind.name, kind.holds)
        for ending, media_type in FORMATS.items():
            st.download_button(
                _PROGRAMS[ending],
                functools.partial(issue, results, name, ending, since=since),
                file_name=layout.file_name(f"{kind.name} run {run}", ending),
                mime=media_type,
                key=f"{name}-{ending}",
                on_click="ignore",
                icon=":material/download:",
            )

layout.show(
    "For single SIFs, or in your company's template, use ",
    layout.code("siltools report --kind srs --sif ID --template FILE.docx --out srs.docx"),
    ".",
)

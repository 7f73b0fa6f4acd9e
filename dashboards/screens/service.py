"""In service."""

import functools

import streamlit as st
from siltools_dashboards import layout, session

from siltools.reports import due_files
from siltools.reports.content import service

plant = session.of_run("service", service.read_service)
if plant is None:
    layout.heading("In service")
    layout.stop(
        "This run has no logs. Add a table of tests, demands or bypasses, say in project.toml "
        "when the plant came into service (in_service), and run again."
    )

layout.heading("In service", f"How the SIFs were really tested and run, as of {plant.as_of}.")
layout.show(service.service_tiles(plant))
layout.panels(service.service_panels(plant), "service")
with st.container(horizontal=True):
    for suffix, form in due_files.FORMS.items():
        st.download_button(
            f"All next tests ({suffix})",
            functools.partial(form, plant.run, plant.tests),
            file_name=f"tests-due{suffix}",
            on_click="ignore",
            icon=":material/download:",
        )

"""Devices."""

import streamlit as st
from siltools_dashboards import layout, session

from siltools.reports.content import devices
from siltools.reports.markup import tag

layout.heading("Devices", "Rates and sources, the SIFs that use each, and the room that is left.")
uses = session.of_run("devices", devices.read_devices)
if not (named := {use.device_id: use for use in uses if use.device_id}):
    layout.stop("This run has no devices. Add a devices table with their failure rates.")

if "device" not in st.query_params:
    layout.panels([devices.device_table(uses).without_blanks()], "all")
else:
    with st.container(horizontal=True, vertical_alignment="center"):
        use = named[layout.pick("device", "device", {name: name for name in named})]
        st.button(
            "All devices", icon=":material/list:", on_click=session.remember, args=("device", "")
        )
    layout.show(tag("h3", "", use.device_id))
    layout.show(devices.device_tiles(use))
    layout.panels(devices.device_panels(use), "device")

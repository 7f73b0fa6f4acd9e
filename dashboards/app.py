"""The dashboard, which only reads. ``siltools dashboard`` runs it."""

import streamlit as st
from siltools_dashboards import frame

frame.dress()
frame.show_results(st.navigation(frame.result_pages(), expanded=True))

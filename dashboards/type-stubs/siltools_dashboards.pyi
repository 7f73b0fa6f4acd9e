# Streamlit runs pages as scripts, so they import this package by its installed name.
from dashboards import forms as forms
from dashboards import frame as frame
from dashboards import layout as layout
from dashboards import reviewing as reviewing
from dashboards import session as session
from dashboards import sheet_grid as sheet_grid

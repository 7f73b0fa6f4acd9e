# Streamlit runs pages as scripts, so they import this package by its installed name.
from dashboards import forms as forms
from dashboards import layout as layout
from dashboards import session as session

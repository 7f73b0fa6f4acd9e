"""Streamlit pages, installed as ``siltools_dashboards``. Layout only."""

"""The frame around every page of results, in the dashboard and behind the review pages."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from siltools.model.errors import UnusableError
from siltools.reports.blocks import notice
from siltools.reports.content.freshness import attempt_caveat, time_text
from siltools.reports.markup import asset, tag
from siltools.reports.results import stamp_of

from . import layout, session

HERE = Path(__file__).parent
PAGES = {
    "Results": [
        ("status", "Project status", "space_dashboard"),
        ("sif", "One SIF", "account_tree"),
        ("service", "In service", "event_available"),
        ("hazards", "Hazards", "crisis_alert"),
        ("devices", "Devices", "memory"),
        ("machinery", "Machinery", "precision_manufacturing"),
        ("documents", "Documents", "description"),
    ],
    "Improve": [("what_if", "What if", "tune"), ("designs", "Designs", "scatter_plot")],
    "Audit": [
        ("changes", "Changes and runs", "history"),
        ("quality", "Data quality", "rule"),
        ("sheets", "Source sheets", "grid_on"),
        ("sql", "SQL", "database"),
    ],
}


def dress() -> None:
    st.set_page_config(page_icon=str(HERE / "icon.svg"), layout="wide", initial_sidebar_state=230)
    st.logo(str(HERE / "logo.svg"), size="large", icon_image=str(HERE / "icon.svg"))
    st.html(f"<style>{asset('style.css')}</style>")
    st.html(HERE / "chrome.css")


def result_pages() -> dict[str, list[StreamlitPage]]:
    return {
        section: [
            st.Page(f"screens/{name}.py", title=title, icon=f":material/{icon}:")
            for name, title, icon in pages
        ]
        for section, pages in PAGES.items()
    }


def show_results(page: StreamlitPage) -> None:
    st.session_state["stamp"] = stamp_of(session.database())
    with st.sidebar:
        session.watch()

    try:
        results = session.begin()
        with st.sidebar:
            runs = {
                str(r.run_id): f"{r.run_id}: {time_text(r.started_at)}" for r in results.runs[::-1]
            }
            session.choose("run", "Run", {"": f"Latest (run {results.runs[-1].run_id})", **runs})
        page.run()
    except UnusableError as error:
        layout.show(tag("h1", "", "No results to show"))
        caveat = attempt_caveat(session.stamp().attempt)
        layout.show(caveat and caveat.banner(), notice("note", str(error)))
        layout.show(
            "To try siltools on an example, run ",
            layout.code("siltools init plant --example fpso"),
            " and then ",
            layout.code("siltools run plant"),
            ". This page shows the results as soon as the database is there.",
        )

"""The frame around the review pages, which alone write. ``siltools review`` runs it."""

import streamlit as st
from siltools_dashboards import frame, reviewing, session

frame.dress()
st.html(frame.HERE / "review.css")
steps = [
    st.Page(f"review_steps/{name}.py", title=f"{number}. {title}", url_path=name)
    for number, (name, title) in enumerate(reviewing.STEPS.items(), 1)
]
has_results = session.database().exists()
results = frame.result_pages() if has_results else {}
page = st.navigation({"Review": steps, **results}, expanded=True)
if any(page is step for step in steps):
    page.run()
else:
    frame.show_results(page)

"""Changes and runs."""

import streamlit as st
from siltools_dashboards import layout, session

from siltools.reports.blocks import Figure, notice, present
from siltools.reports.content import history, overview
from siltools.reports.content.freshness import time_text

results = session.results()
run = results.run
layout.heading("Changes and runs", f"What moved on the way to run {run.run_id}, and why.")

if earlier := [each for each in results.runs[::-1] if each.run_id < run.run_id]:
    times = {each.run_id: time_text(each.started_at) for each in earlier}
    since = st.selectbox(
        "Compare with", list(times), format_func=lambda n: f"Run {n}: {times[n]}", width=320
    )
    changes = session.of_run(("changes", since), lambda shown: history.changes_since(shown, since))
    layout.show(history.change_tiles(changes))
    layout.panels([history.change_table(changes)], "changes")
else:
    layout.show(notice("note", "This is the first run. Change an input and run again to compare."))

record = Figure(f"Record of run {run.run_id}", history.run_facts(run))
layout.panels(present(overview.trend(results), record, history.run_table(results)), "runs")

"""Project status."""

import streamlit as st
from siltools_dashboards import layout, session

from siltools.model.results.machines import MachineStatus
from siltools.reports.blocks import notice, present
from siltools.reports.content import actions, machines, overview
from siltools.reports.content.freshness import freshness_line

results = session.results()
statuses = results.statuses
layout.heading(results.run.project, freshness_line(results, session.stamp().attempt))

views = session.views(*overview.VIEWS)
if errors := overview.error_notice(results):
    layout.show(errors)
    st.page_link("screens/quality.py", label="See what to mend", icon=":material/rule:")
elif any(row.open_questions for row in (*statuses, *views.untyped(MachineStatus))):
    st.page_link("screens/quality.py", label="See the open questions", icon=":material/help:")

if statuses:
    layout.show(overview.sif_tiles(statuses))
if statuses or views[MachineStatus]:
    to_do = session.of_run("actions", actions.read_actions)
    layout.panels(present(actions.action_table(to_do, in_full=False)), "actions")

if statuses:
    layout.panels(present(overview.target_matrix(statuses), overview.by_area(statuses)), "glance")
    lists = overview.selections(statuses)
    with layout.card("sifs"):
        name = st.segmented_control(
            "Show",
            list(lists),
            default=next(iter(lists)),
            required=True,
            format_func=lambda name: f"{name} ({len(lists[name]):,})",
            label_visibility="collapsed",
        )
        layout.table(overview.sif_table("SIFs, the worst first", lists[name]), "sifs")

if functions := views[MachineStatus]:
    layout.show(machines.machine_tiles(functions))
    layout.panels(machines.overview(functions), "machines")
elif not statuses:
    advice = "This run has no SIFs or machine functions yet. Name them in the tables; run again."
    layout.show(notice("note", advice))

more = present(overview.thinnest(statuses), overview.trend(results))
layout.panels([*more, *overview.plant_doubt(views), *present(overview.unguarded(views))], "more")

"""Hazards."""

import streamlit as st
from siltools_dashboards import layout, session

from siltools.reports.content import hazards

layout.heading("Hazards", "How often each consequence comes, with the SIFs as they are built.")
scenarios = session.of_run("hazards", hazards.read_hazards)
items = session.of_run("items", hazards.read_items)
if not (scenarios or items):
    layout.stop("This run has no scenarios and no tagged items. Add a hazop table; run again.")


def pick(name: str, options: dict[str, str]) -> str:
    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = layout.pick(name, name, options)
        st.button("All hazards", icon=":material/list:", on_click=session.remember, args=(name, ""))
    return chosen


if "scenario" in st.query_params and scenarios:
    named = {each.scenario_id: each for each in scenarios}
    words = {name: f"{name} · {hazards.outcome_words(each)}" for name, each in named.items()}
    scenario = named[pick("scenario", words)]
    layout.show(hazards.scenario_notice(scenario))
    layout.panels(hazards.scenario_panels(session.results(), scenario), "scenario")
elif "item" in st.query_params and items:
    uses = {use.tag: use for use in items}
    layout.panels(hazards.item_panels(uses[pick("item", {t: t for t in uses})], scenarios), "item")
else:
    layout.show(hazards.hazard_tiles(scenarios))
    layout.panels(hazards.overview(scenarios, items), "all")

"""Step 2: how each sheet is read, and its correction."""

from functools import partial

import streamlit as st
from siltools_dashboards import layout, reviewing, sheet_grid

from siltools.ingest.display import choices, part_choices, unit_choices
from siltools.ingest.layout import Meaning
from siltools.ingest.layout_file import TABLES
from siltools.reports.content.sheet_grid import Pointer, SheetGrid, locate
from siltools.review import wording
from siltools.review.project import Project, Sheet, Slot


def save(change: partial[None], done: str, place: str) -> None:
    def start_afresh() -> None:
        sheet_grid.point_to(place)
        st.session_state["saves"] = st.session_state.get("saves", 0) + 1

    reviewing.attempt(change, done, start_afresh)


def column_form(project: Project, sheet: Sheet, first: Slot, key: str) -> Slot:
    slots = {wording.slot_words(sheet, slot): slot for slot in sheet.slots}
    start = list(slots).index(wording.slot_words(sheet, first))
    slot = slots[st.selectbox("Column", slots, start, key=f"column/{key}", width=260)]
    region, column = slot.region, slot.column
    key += f"/{slot.number}/{column.name}"
    offered = {wording.choice_words(region, c): c for c in choices(region, column.name).values()}
    choice = offered[st.selectbox("Read it as", offered, key=f"as/{key}", filter_mode="contains")]
    part: str | None = ""
    unit = ""
    if isinstance(choice, Meaning):
        key += f"/{choice.record_type.table}/{choice.name}"
        if parts := part_choices(region, choice):
            now = column.meaning or column.hint
            part = st.selectbox(
                "Of which part",
                parts,
                parts.index(now.part) if now and now.part in parts else None if parts[0] else 0,
                lambda part: part or "all of the row's",
                f"part/{key}",
                placeholder="Choose or type",
                accept_new_options=True,
                width=150,
            )
        if units := unit_choices(column, choice):
            unit = st.selectbox(
                "Unit",
                units,
                format_func=lambda unit: unit or wording.own_unit(choice),
                key=f"unit/{key}",
                accept_new_options=True,
                width=150,
            )
    change = partial(project.set_column, sheet, slot, choice, part or "", unit)
    done = f"Column {column.letter} ({column.name}) is saved."
    arguments = change, done, sheet.grid.place
    st.button("Save column", type="primary", disabled=part is None, on_click=save, args=arguments)
    return slot


def sheet_form(project: Project, sheet: Sheet, key: str) -> None:
    offered = wording.sheet_choices()
    to = st.selectbox(
        "Read the whole sheet as",
        offered,
        list(offered).index(likely) if (likely := wording.likely_table(sheet)) else None,
        offered.__getitem__,
        f"table/{key}",
        placeholder=f"Now: {wording.tables_of(sheet)}",
        filter_mode="contains",
    )
    row = sheet.header_row
    if to in TABLES:
        rows = len(sheet.grid.rows)
        row = st.number_input("Headers in row", 1, rows, row, key=f"row/{key}", width=130)
    change = partial(project.set_sheet, sheet, to or "", row)
    arguments = change, "The sheet is saved.", sheet.grid.place
    st.button("Save sheet", type="primary", disabled=to is None, on_click=save, args=arguments)


project = reviewing.begin(
    "Sheets", "See what became of each cell. Click a column's letter to correct how it is read."
)
if not project.sheets:
    reviewing.problems(project)
    layout.show("There is no sheet to show.")
    reviewing.go("files", "Go to the files", primary=True)
    st.stop()

with st.container(horizontal=True, vertical_alignment="center"):
    with st.container():
        names = {place: wording.sheet_words(each) for place, each in project.sheets.items()}
        pointer = sheet_grid.pick(names, wording.most_urgent(project))
    sheet = project.sheets[pointer.sheet]
    if following := wording.next_to_settle(project, sheet):
        st.button("Next sheet to settle", on_click=sheet_grid.point_to, args=(following,))
    reviewing.run_button(
        project, "Run", primary=not (sheet.unsettled or sheet.is_faulty or following)
    )
layout.show(wording.standing(sheet))
if not sheet.layout.refusal:
    reviewing.problems(project)

faults = wording.faults(sheet)
if faults and pointer == Pointer(pointer.sheet):
    pointer = Pointer(pointer.sheet, *next(iter(faults)))
key = f"{st.session_state.get('saves', 0)}/{pointer}"
with layout.card("correct"):
    first = sheet.slot_at(pointer)
    tabs = st.tabs(["One column", "The whole sheet"][not first :], key=f"tabs/{key}")
    if first:
        with tabs[0], st.container(horizontal=True, vertical_alignment="bottom"):
            column = column_form(project, sheet, first, key).column
        if column is not first.column or pointer == Pointer(pointer.sheet):
            pointer = locate(f"{pointer.sheet}, column {column.letter}", names) or pointer
    with tabs[-1], st.container(horizontal=True, vertical_alignment="bottom"):
        sheet_form(project, sheet, key)
    reviewing.outcome()
drawn = SheetGrid(sheet.grid, sheet.fates, wording.captions(sheet), faults)
sheet_grid.show(drawn, pointer, partial(layout.link, "correct"))

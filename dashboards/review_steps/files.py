"""Step 1: the project's files."""

from functools import partial

import streamlit as st
from siltools_dashboards import layout, reviewing

from siltools.reports.blocks import notice
from siltools.reports.markup import tag
from siltools.review import folder, wording
from siltools.review.project import Project

state = st.session_state
clashes: dict[str, bytes] = state.setdefault("clashes", {})


def add(project: Project, name: str, data: bytes) -> None:
    try:
        folder.add_file(project.folder, name, data)
    except folder.NameTakenError:
        clashes[name] = data


def take_dropped(project: Project, key: str) -> None:
    for file in state[key]:
        reviewing.attempt(partial(add, project, file.name, file.getvalue()))
    state["drops"] = state.get("drops", 0) + 1


def keep_old(name: str) -> None:
    clashes.pop(name, None)


def replace(project: Project, name: str) -> None:
    if (data := clashes.pop(name, None)) is not None:
        change = partial(folder.add_file, project.folder, name, data, replace=True)
        reviewing.attempt(change, f"{name} was replaced. The old one is in {folder.EARLIER}.")


project = reviewing.begin(
    "Files",
    "Drop your SIF register, HAZOP, LOPA or device list as you keep it. siltools works on a copy, "
    "never changes it, and sends nothing off this machine.",
)
if project.is_folder:
    key = f"drop-{state.get('drops', 0)}"
    st.file_uploader(
        "Drop files here: Excel, ODS, CSV, Open-PHA or a VDMA library",
        accept_multiple_files=True,
        key=key,
        on_change=take_dropped,
        args=(project, key),
    )
else:
    layout.show(notice("note", wording.ONE_FILE))
reviewing.outcome()
for name in clashes:
    layout.show(notice("warning", f"The project has a different {name} already. Replace it?"))
    with st.container(horizontal=True):
        st.button("Replace it", f"replace/{name}", on_click=replace, args=(project, name))
        st.button("Keep the old one", f"keep/{name}", on_click=keep_old, args=(name,))
reviewing.problems(project)
for reference in project.gone:
    layout.show(notice("question", f"There are corrections for {reference}, which has gone."))
    forget = partial(project.forget, reference)
    st.button("Forget them", f"forget/{reference}", on_click=reviewing.attempt, args=(forget,))

if not project.files:
    with layout.card("steps"):
        layout.show(wording.the_steps(project))
    st.stop()

if project.sheets:
    with layout.card("found"):
        layout.table(wording.sheets_table(project), "found")
with st.container(horizontal=True):
    if project.sheets:
        reviewing.go("correct", "Next: check the sheets", primary=True)
    reviewing.run_button(project, "Run", primary=not project.sheets)
with layout.card("files"):
    layout.title("In the project", str(project.folder))
    for file in project.files:
        with st.container(horizontal=True, vertical_alignment="center"):
            layout.show(tag("span", "", file.name))
            if project.is_folder:
                with st.popover("Take out", type="tertiary", key=f"ask/{file.name}"):
                    layout.show(f"It moves to the folder {folder.EARLIER}, and is no longer read.")
                    move = partial(folder.take_out, project.folder, file.name)
                    done = f"{file.name} was moved to {folder.EARLIER}."
                    st.button(
                        "Take it out",
                        f"out/{file.name}",
                        on_click=reviewing.attempt,
                        args=(move, done),
                    )

"""Step 4: the questions of the latest run, and their answers."""

import math
from functools import partial

import streamlit as st
from siltools_dashboards import layout, reviewing, session

from siltools.model.results.questions import Question
from siltools.reports.blocks import notice
from siltools.reports.content.sheet_grid import locate
from siltools.reports.markup import tag
from siltools.reports.questions import Asked, asked_once
from siltools.review import folder, wording
from siltools.review.project import Project

PAGE_SIZE = 8
state = st.session_state


def save(project: Project, asked: Asked) -> None:
    name = asked.first.question_id
    state["answerer"], state["answering"] = state[f"by/{name}"], name
    given = state[f"answer/{name}"], state["answerer"]
    reviewing.attempt(partial(folder.add_answer, project.folder, asked, *given))


def question(project: Project, asked: Asked) -> None:
    name, place = asked.first.question_id, asked.first.place
    answer = project.answer_to(name)
    where = reviewing.link(place, place) if locate(place, project.sheets) else place
    about = [name, place and " · ", where, asked.functions and f" · Touches {asked.functions}"]
    message = wording.on_the_page(asked.first.message)
    layout.show(notice("answered" if answer else "question", message), tag("p", "caption", about))
    if answer:
        waits = "" if asked.answer else " It counts from the next run."
        layout.show(tag("b", "", answer.answer), f" ({answer.answered_by}, {answer.date}).{waits}")
    elif project.is_folder:
        with (
            st.form(f"form/{name}", border=False),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            st.text_input("Why it may stand as it is", key=f"answer/{name}")
            state[f"by/{name}"] = state.get(f"by/{name}") or state.get("answerer", "")
            st.text_input("Answered by", key=f"by/{name}", width=200)
            st.form_submit_button("Save answer", on_click=save, args=(project, asked))
        if state.get("answering") == name:
            reviewing.outcome()


project = reviewing.begin(
    "Questions",
    "Each of these could turn a pass into a fail. Correct the sheet, mend your file, or say why it "
    "may stand. An answer changes no figure, and is kept with your name beside the verdict.",
)
results = reviewing.latest(project)
reviewing.run_bar(project, results)
if not results:
    st.stop()
every = asked_once(session.kept("asked", partial(results.read, [Question]))[Question])
if not every:
    layout.show(notice("note", "This run has no questions."))
elif not project.is_folder:
    layout.show(notice("note", wording.ONE_FILE))
body, pages = st.container(), math.ceil(len(every) / PAGE_SIZE)
page = (
    st.pagination(pages, width="stretch", key=f"questions/{results.run.run_id}") if pages > 1 else 1
)
for asked in every[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]:
    with body, layout.card(asked.first.question_id):
        question(project, asked)

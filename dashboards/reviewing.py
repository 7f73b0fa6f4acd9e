"""What the review pages share: the project, the outcome of a change, and the run."""

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Literal

import streamlit as st

from siltools.model.errors import UnusableError
from siltools.reports.blocks import notice
from siltools.reports.content.freshness import caveats
from siltools.reports.content.sheet_grid import locate
from siltools.reports.markup import Content, tag
from siltools.reports.results import Results, open_results, stamp_of
from siltools.review import PROJECT_VARIABLE
from siltools.review.project import Project, look_at
from siltools.review.running import Running
from siltools.review.wording import on_the_page

from . import layout, session

STEPS = {"files": "Files", "correct": "Sheets", "verdict": "Verdict", "questions": "Questions"}
_MOST_PROBLEMS = 8

_runs: dict[Path, Running] = {}


def begin(title: str, lead: Content) -> Project:
    """Open a page, and return the project as it is now."""
    layout.show(tag("h1", "", title), tag("p", "lead", lead))
    with st.spinner("Reading the files"):
        return look_at(Path(os.environ[PROJECT_VARIABLE]))


def attempt(change: Callable[[], object], done: str = "", then: Callable[[], object] = str) -> None:
    """Make a change, and keep its outcome for ``outcome`` to show. ``then`` follows a success."""
    outcomes = st.session_state.setdefault("outcomes", [])
    try:
        change()
    except (UnusableError, OSError) as error:
        outcomes.append(notice("error", str(error)))
    else:
        outcomes.append(done and tag("p", "caption", f"✓ {done}"))
        then()


def outcome() -> None:
    # The container is always there, so that what follows keeps its place and its state.
    with st.container():
        layout.show(*st.session_state.pop("outcomes", []))


def go(step: str, label: str, *, primary: bool = False) -> None:
    if st.button(label, type="primary" if primary else "secondary", key=f"go-{step}"):
        st.switch_page(f"review_steps/{step}.py")


def link(place: str, words: str) -> Content:
    return tag("a", "", words, href=layout.link("correct", place))


def problems(project: Project) -> None:
    """Say why the project cannot be run, each time with the way to mend it."""
    for line in project.problems[:_MOST_PROBLEMS]:
        if found := locate(line, project.sheets):
            way = link(found.sheet, "Open this sheet to mend it")
        elif project.sheets and not any(file.name in line for file in project.files):
            way = link(next(iter(project.sheets)), "Open the sheets")
        else:
            way = "Under Files, drop a mended file of the same name, or take this one out."
        layout.show(notice("error", on_the_page(line)), tag("p", "", way))
    if more := project.problems[_MOST_PROBLEMS:]:
        layout.show(tag("p", "caption", f"{len(more):,} more will be shown once these are mended."))


def run_button(project: Project, label: str, *, primary: bool = True) -> None:
    """Show a button that starts a run, and leads to the verdict."""
    barred = bool(project.problems) or not project.reading
    kind: Literal["primary", "secondary"] = "primary" if primary else "secondary"
    if st.button(label, type=kind, icon=":material/play_arrow:", disabled=barred, key="run-now"):
        if not ((last := _runs.get(project.path)) and last.is_alive()):
            _runs[project.path] = Running(project.path)
            _runs[project.path].start()
        st.switch_page("review_steps/verdict.py")


def latest(project: Project) -> Results | None:
    """Wait for any run to end, and return the latest results, with why they may be out of date."""
    if (run := _runs.get(project.path)) and run.is_alive():
        bar = st.progress(*run.progress)
        while run.is_alive():
            bar.progress(*run.progress)
            run.join(0.3)
        st.rerun()
    if run and run.failure:
        said = (notice("error", on_the_page(line)) for line in run.failure.splitlines())
        layout.show(tag("h3", "", "The last run published nothing"), said)
    problems(project)
    if not session.database().exists():
        return None
    st.session_state["stamp"], st.session_state["run"] = stamp_of(session.database()), ""
    try:
        return session.kept("latest", functools.partial(open_results, session.database()))
    except UnusableError as error:
        layout.show(notice("error", str(error)))
        return None


def run_bar(project: Project, results: Results | None) -> None:
    """Say whether the results are those of the files as they are, beside the button to run."""
    current = results and project.snapshot and results.run.input_hash == project.snapshot.digest()
    with st.container(horizontal=True, vertical_alignment="center"):
        run_button(project, "Run again" if results else "Run", primary=not current)
        if not project.files:
            go("files", "Add a file first")
        elif not results:
            layout.show("There is no verdict yet. A run takes from seconds to a few minutes.")
        elif current:
            layout.show(f"This is run {results.run.run_id}, of the files as they are now.")
        else:
            words = "Files, corrections or answers have changed since this run. Run again."
            layout.show(notice("warning", words))
    if results and (current or not results.intact):
        layout.show(caveats(results, session.stamp().attempt))

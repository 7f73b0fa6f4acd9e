"""Places the reports' tiles, figures and tables on a page.

Users' text reaches the browser as escaped HTML only, never as Markdown.
"""

import math
import re
from collections.abc import Iterable, Mapping
from typing import NoReturn
from urllib.parse import urlencode

import streamlit as st
from markupsafe import Markup

from siltools.reports.blocks import Figure, Panel, Table, notice
from siltools.reports.content.freshness import caveats
from siltools.reports.markup import Content, tag, unbroken

from . import session

SEARCH_FROM_ROWS = 7
_PAGES = {"sif": "sif", "device": "devices", "function": "machinery"}
_PAGES |= dict.fromkeys(("scenario", "item"), "hazards")
_PAGES |= {"cell": "sheets", "correct": "correct"}


def link(kind: str, identifier: str) -> str:
    run = {"run": st.session_state["run"]} if st.session_state.get("run") else {}
    name = "cell" if kind == "correct" else kind
    return f"{_PAGES[kind]}?{urlencode({name: identifier, **run})}"


def show(*content: Content) -> None:
    if any(content):
        st.html(tag("div", "sil", content))


def heading(title: str, lead: Content = None) -> None:
    """Open a page, with any reason not to rely on its results."""
    # One place on the page, so that a banner that comes or goes does not reset the tabs below.
    with st.container():
        show(tag("h1", "", title), tag("p", "lead", lead))
        show(caveats(session.results(), session.stamp().attempt))


def stop(*advice: str) -> NoReturn:
    """End a page that has nothing to show, saying what to do next."""
    show(notice("note", *advice))
    st.stop()


def code(text: str) -> Markup:
    return tag("code", "", text)


def pick(name: str, label: str, options: Mapping[str, str]) -> str:
    """Let the visitor choose an item. A link to one that the run lacks shows no other instead."""
    chosen = session.choose(name, label, options, hide_label=True)
    if (asked := session.unknown(name, chosen)) is not None:
        show(notice("warning", f"This run has no {label} '{asked}'. Choose one from the list."))
        st.button("Show the first one", on_click=session.remember, args=(name, chosen))
        st.stop()
    return chosen


def panels(each: Iterable[Panel], key: str) -> None:
    """Lay panels out in two columns, or in one on a narrow screen."""
    if not (each := list(each)):
        return
    grid = st.grid(2, min_column_width=400, key=f"panels-{key}")
    beside = False
    for place, panel in enumerate(each):
        alone = not beside and (place + 1 == len(each) or each[place + 1].wide)
        wide = panel.wide or alone
        beside = not (wide or beside)
        with grid.cell(column_span="all" if wide else 1), card(f"{key}-{place}"):
            if isinstance(panel, Figure):
                figure(panel)
            else:
                table(panel, f"{key}-{place}")


def tabs(sections: Mapping[str, list[Panel]]) -> None:
    """Give each section that has any panels a tab."""
    filled = {name: each for name, each in sections.items() if each}
    for tab, (name, each) in zip(st.tabs(list(filled)), filled.items(), strict=True):
        with tab:
            panels(each, name.split()[0].lower())


def card(key: str) -> "st.delta_generator.DeltaGenerator":
    return st.container(border=True, key=f"card-{key}", height="stretch", gap="xsmall")


def title(words: str, note: str = "") -> None:
    show(tag("h3", "", words), tag("p", "caption", unbroken(note)))


def figure(shown: Figure) -> None:
    title(shown.title, shown.note)
    # st.html drops SVG. On one line, and with no icon code in it, Markdown leaves HTML alone.
    line = " ".join(str(tag("div", "sil", shown.markup)).split())
    st.markdown(line.replace(":material/", "&#58;material/"), unsafe_allow_html=True)


@st.fragment
def table(whole: Table, key: str) -> None:
    """Show a table that can be searched, sorted and downloaded, a page of rows at a time."""
    with st.container(gap="xxsmall"):
        _table(whole, key)


def _table(whole: Table, key: str) -> None:
    shown = whole
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        title(whole.title, whole.note)
        with st.container(horizontal=True, width="content", wrap=False):
            if len(whole.records) >= SEARCH_FROM_ROWS:
                shown = _searched(whole, key)
            if whole.records:
                _download(shown, key)
    pages = math.ceil(len(shown.records) / shown.page_size)
    body, page = st.container(), 1
    if pages > 1:
        with st.container(horizontal=True, vertical_alignment="center"):
            show(tag("p", "caption", f"{len(shown.records):,} rows"))
            page = st.pagination(
                pages,
                max_visible_pages=5,
                width=90 + 41 * min(pages, 5),
                key=f"page-{key}-{len(shown.records)}",
            )
    with body:
        show(
            shown.html(
                link, slice((page - 1) * shown.page_size, page * shown.page_size), stacks=True
            )
        )


def _searched(whole: Table, key: str) -> Table:
    search = st.text_input(
        "Search",
        key=f"search-{key}",
        placeholder="Search",
        label_visibility="collapsed",
        live=True,
        width=170 if whole.wide else 110,
    )
    shown = whole.matching(search)
    if whole.wide and whole.sortable:
        with st.popover("Sort", type="tertiary", width="content"):
            labels = [column.label for column in whole.columns]
            label = st.selectbox("Sort by", labels, index=None, key=f"sort-{key}")
            descending = st.toggle("Largest first", key=f"descending-{key}")
        if label in labels:
            shown = shown.sorted_by(label, descending=descending)
    return shown


def _download(shown: Table, key: str) -> None:
    st.download_button(
        "CSV",
        # The mark at the start tells Excel that the file is UTF-8.
        lambda: shown.csv().encode("utf-8-sig"),
        file_name=file_name(shown.title, "csv"),
        mime="text/csv",
        key=f"download-{key}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def file_name(words: str, extension: str) -> str:
    return f"{re.sub(r'[^A-Za-z0-9]+', '-', words).strip('-') or 'siltools'}.{extension}"

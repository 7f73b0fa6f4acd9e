"""Shows a sheet as a grid coloured by fate, a page of rows and columns at a time."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path

import streamlit as st

from siltools.reports.blocks import notice
from siltools.reports.content.sheet_grid import (
    PAGE_COLUMNS,
    PAGE_ROWS,
    Pointer,
    SheetGrid,
    legend,
    locate,
)
from siltools.reports.markup import tag

from . import layout


def point_to(place: str) -> None:
    st.query_params["cell"] = place


def pick(sheets: Mapping[str, str], first: str) -> Pointer:
    """Let the visitor choose a sheet, by its place. The address holds it, and any cell in it."""
    asked = st.query_params.get("cell", "")
    found = locate(asked, sheets)
    pointer = found or Pointer(first)
    st.session_state["sheet-list"] = pointer.sheet
    st.selectbox(
        "Sheet",
        list(sheets),
        format_func=lambda place: sheets.get(place, place),
        key="sheet-list",
        on_change=lambda: point_to(st.session_state["sheet-list"]),
        label_visibility="collapsed",
    )
    if asked and not found:
        layout.show(notice("warning", f"There is no sheet at '{asked}'. This is another."))
    return pointer


def show(sheet: SheetGrid, marked: Pointer, link: Callable[[str], str] | None = None) -> None:
    height, width = sheet.size
    with st.container(horizontal=True, vertical_alignment="center"):
        rows = _page("Rows", height, PAGE_ROWS, marked.row, marked.sheet)
        columns = _page("Columns", width, PAGE_COLUMNS, marked.column, marked.sheet)
    layout.show(legend(sheet.fates), sheet.html(rows, columns, marked, link))
    st.html(Path(__file__).with_suffix(".html"), unsafe_allow_javascript=True)


def _page(name: str, count: int, size: int, wanted: int | None, sheet: str) -> range:
    """Return the rows or columns on show; at first, the page that has the one that is wanted."""
    pages, page = math.ceil(count / size), min(wanted or 0, max(count - 1, 0)) // size
    if pages > 1:
        layout.show(tag("p", "caption", f"{count:,} {name.lower()}, {size} to a page"))
        key = f"{name}/{sheet}/{count}/{page}"
        page = (
            st.pagination(
                pages,
                default=page + 1,
                max_visible_pages=7,
                width=100 + 48 * min(pages, 7),
                key=key,
            )
            - 1
        )
    return range(page * size, min(count, (page + 1) * size))

"""Which database, run and item a visitor is looking at. The address holds the last two."""

import dataclasses
import os
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import TypeVar, cast

import streamlit as st

from siltools.model.fields import fold
from siltools.model.results.row import Row
from siltools.reports.results import Results, Stamp, Views, open_results, stamp_of
from siltools.store.audit import Audit, audit
from siltools.store.connection import DATABASE_VARIABLE

T = TypeVar("T")

POLL_SECONDS = 2
AUDIT_WAIT_SECONDS = 1.0
"""How long a page waits for the audit. That of a long history goes on behind the page."""

_auditor = ThreadPoolExecutor(1)


def database() -> Path:
    return Path(os.environ.get(DATABASE_VARIABLE, "results.duckdb"))


def stamp() -> Stamp:
    """Return the state of the database when this page began to be drawn."""
    return cast(Stamp, st.session_state["stamp"])


@st.cache_resource(max_entries=48, show_spinner=False)
def _kept(db: Path, file: object, key: Hashable, _make: Callable[[], object]) -> object:
    return _make()


def kept(key: Hashable, make: Callable[[], T]) -> T:
    """Return what ``make`` gives, shared by all visitors until the database is replaced."""
    return cast(T, _kept(database(), stamp().file, key, make))


def begin() -> Results:
    """Open the run that the visitor chose. Raises ``UnusableError`` where there is none."""
    latest = kept("latest", lambda: open_results(database()))
    audited = kept("audit", _start_audit)
    asked = st.query_params.get("run", st.session_state.get("run", ""))
    run_id = next((run.run_id for run in latest.runs if str(run.run_id) == asked), None)
    remember("run", "" if run_id is None else str(run_id))
    found = latest if run_id is None else kept(run_id, lambda: open_results(database(), run_id))
    st.session_state["audit"] = None if (done := audited.done()) else audited
    found = dataclasses.replace(found, audit_faults=_faults(audited) if done else None)
    st.session_state["results"] = found
    return found


def _start_audit() -> Future[Audit]:
    audited = _auditor.submit(audit, database())
    wait([audited], AUDIT_WAIT_SECONDS)
    return audited


def _faults(audited: Future[Audit]) -> tuple[str, ...]:
    if audited.exception():  # The file could not be opened just then, so it is tried again.
        _kept.clear()
        return audit(database()).faults
    return audited.result().faults


def results() -> Results:
    return cast(Results, st.session_state["results"])


def of_run(key: Hashable, make: Callable[[Results], T]) -> T:
    """Return something that is worked out from the run on show."""
    shown = results()
    return kept((shown.run.run_id, key), lambda: make(shown))


def views(*kinds: type[Row]) -> Views:
    return of_run(tuple(kind.view for kind in kinds), lambda shown: shown.read(kinds))


def remember(name: str, value: str) -> None:
    """Keep a choice in the address, so that it can be linked to, and for the other pages."""
    st.session_state[name] = value
    if not value:
        st.query_params.pop(name, None)
    elif st.query_params.get(name) != value:
        st.query_params[name] = value


def choose(name: str, label: str, options: Mapping[str, str], *, hide_label: bool = False) -> str:
    """Show a list of ids, each with its words, that follows the address. Return the one chosen."""
    known = {fold(option): option for option in options}
    asked = st.query_params.get(name, st.session_state.get(name, ""))
    key = f"{name}-list"
    st.session_state[key] = known.get(fold(asked), next(iter(options)))
    chosen = st.selectbox(
        label,
        list(options),
        format_func=lambda option: options.get(option, option),
        key=key,
        on_change=lambda: remember(name, st.session_state[key]),
        label_visibility="collapsed" if hide_label else "visible",
    )
    if fold(asked) in known or name not in st.query_params:
        remember(name, chosen)
    return chosen


def unknown(name: str, chosen: str) -> str | None:
    """Return the id that the address asks for, if the list did not have it."""
    asked = st.query_params.get(name, chosen)
    return None if fold(asked) == fold(chosen) else asked


@st.fragment(run_every=POLL_SECONDS)
def watch() -> None:
    """Draw the page again when a run starts or ends, its results go stale, or the audit ends."""
    awaited = st.session_state.get("audit")
    if (awaited and awaited.done()) or stamp_of(database()) != stamp():
        st.session_state["audit"] = None
        st.rerun()

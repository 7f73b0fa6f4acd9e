"""The runs, and what moved between two of them."""

import json
from collections.abc import Sequence

from markupsafe import Markup

from siltools.model.results.changes import Change
from siltools.reports import blocks
from siltools.reports.blocks import Column, Table, facts, tile, tiles
from siltools.reports.content.freshness import time_text
from siltools.reports.markup import tag
from siltools.reports.results import Results
from siltools.reports.summary import change_text
from siltools.store.changes import compare_runs, stored_state
from siltools.store.connection import reading
from siltools.store.runs import Run


def changes_since(results: Results, earlier: int) -> list[Change]:
    """Return what moved from an earlier run to this one, the SIFs that stopped passing first."""
    if earlier == results.run.run_id - 1:
        found = results.read([Change])[Change]
    else:
        with reading(results.db) as connection:
            old, new = (stored_state(connection, run) for run in (earlier, results.run.run_id))
            found = compare_runs(old, new)
    return sorted(found, key=lambda change: change.urgency)


def change_tiles(changes: Sequence[Change]) -> Markup:
    worse = sum(change.stopped_passing for change in changes)
    doubted = sum(c.new_verdict == "provisional" != c.old_verdict for c in changes)
    better = sum(c.new_verdict == "pass" and c.old_verdict not in (None, "pass") for c in changes)
    return tiles(
        [
            tile("Moved", f"{len(changes):,}", "in any figure"),
            tile("Stopped passing", f"{worse:,}", tone="fail" if worse else ""),
            tile("Now provisional", f"{doubted:,}", tone="provisional" if doubted else ""),
            tile("Now pass", f"{better:,}", tone="pass" if better else ""),
            tile("New", f"{sum(change.old_status is None for change in changes):,}"),
            tile("Gone", f"{sum(change.new_status is None for change in changes):,}"),
        ]
    )


def _page_of(change: Change) -> str:
    if change.new_status is None:
        return ""
    return "function" if change.kind == "machine" else "sif"


def change_table(changes: Sequence[Change]) -> Table:
    columns = [
        Column("Function", "sif_id", css="name", links_to=_page_of),
        blocks.status("Before", "old_verdict"),
        blocks.status("After", "new_verdict"),
        blocks.prose("What moved", change_text),
        blocks.prose("Cause", "cause"),
    ]
    return Table("Changes", columns, changes, empty="No result moved.", page_size=10)


def run_table(results: Results) -> Table:
    def counter(status: str) -> Column:
        return blocks.count(status.capitalize(), lambda r: results.trend[r.run_id].get(status, 0))

    columns = [
        blocks.count("Run", "run_id"),
        Column("Started", "started_at", time_text, "name"),
        *map(counter, ("pass", "provisional", "fail", "invalid")),
        blocks.count("Computed", "sifs_computed"),
        blocks.count("Reused", "sifs_reused"),
        blocks.count("Draws", "draws"),
        Column("Version", "version"),
        Column("Run hash", "run_hash", lambda digest: f"{digest[:12]}…", "name"),
    ]
    return Table("Runs", columns, results.runs[::-1], page_size=10)


def run_facts(run: Run) -> Markup:
    """Return what an assessor needs to find this very run again."""
    settings = json.loads(run.settings)
    shown = ("model", "architecture", "risk_graph", "policy", "confidence", "sampling")
    methods = ", ".join(f"{name} = {settings[name]}" for name in shown if settings.get(name))
    return facts(
        [
            ("Run", f"{run.run_id}, started {time_text(run.started_at)}"),
            ("Read from", run.source_name),
            ("Settings", f"{methods}, draws = {run.draws:,}, seed = {run.seed}"),
            ("Software", f"siltools {run.version}"),
            ("Input hash", tag("code", "", run.input_hash)),
            ("Run hash", tag("code", "", run.run_hash)),
        ]
    )

"""What ``run``, ``check`` and ``diff`` print."""

from collections.abc import Iterable, Sequence
from textwrap import shorten

from siltools.cli.options import as_typed, program
from siltools.cli.terminal import STYLES, say, show_table
from siltools.model.codes import LEVELS
from siltools.model.notation import scientific
from siltools.model.results.changes import Change
from siltools.reports.findings import FindingGroup, group_findings, without_questions
from siltools.reports.questions import Asked, still_open
from siltools.reports.summary import (
    change_text,
    falling_short,
    headline,
    machines_falling_short,
    measure_text,
    most_pressing,
    service_headline,
    target_text,
)
from siltools.reports.text import counted
from siltools.store.summary import RunSummary

SIFS_SHOWN = 40
_LONGEST_CAUSE = 200
CHANGES_SHOWN = 15
QUESTIONS_SHOWN = 5
# Up to this many SIFs are all listed; of more, only those that fall short or are in doubt.
SMALL_PROJECT = 12


def print_findings(
    groups: Iterable[FindingGroup], *, errors: int | None, others: int | None
) -> None:
    """Print each group, with at most this many of its places."""
    for group in groups:
        touched = f", {counted(len(group.sif_ids), 'function')}" if group.sif_ids else ""
        places = sum(said.places for said in group.findings)
        title = f"{group.level}: {group.code} ({places:,}{touched})"
        say(title, STYLES.get(group.level, "yellow"))
        shown = group.findings[: errors if group.level == "error" else others]
        for found in shown:
            say(found.line, indent=2)
        if len(shown) < len(group.findings):
            say(f"and {len(group.findings) - len(shown):,} more", "dim", indent=2)


def print_questions(questions: Iterable[Asked]) -> None:
    for asked in questions:
        row = asked.first
        touched = f"{counted(len(asked.sif_ids), 'function')}: {asked.functions}"
        say(f"question {row.question_id}: {row.code} ({touched.rstrip(': ')})", "bold yellow")
        say(f"{row.place}: {row.message}" if row.file else row.message, indent=2)
        say()


def print_changes(changes: Sequence[Change], most: int | None = None) -> None:
    """With ``most``, print only so many, and only the start of a long cause."""
    ordered = sorted(changes, key=lambda change: change.urgency)[:most]
    causes = [
        shorten(c.cause, _LONGEST_CAUSE, placeholder=" …") if most else c.cause for c in ordered
    ]
    rows = [(c.sif_id, change_text(c), cause) for c, cause in zip(ordered, causes, strict=True)]
    show_table(("SIF", "Change", "Cause"), rows, prose=("Change", "Cause"))
    if len(rows) < len(changes):
        say(f"and {len(changes) - len(rows):,} more: see siltools diff", "dim")
    elif most and any(len(change.cause) > _LONGEST_CAUSE for change in ordered):
        say("The causes in full: siltools diff", "dim")


def print_summary(summary: RunSummary, project: str) -> None:
    """Print the closing status of a run."""
    run = summary.run
    if summary.unchanged:
        say(f"Nothing changed since run {run.run_id} of {run.started_at:%Y-%m-%d %H:%M} UTC.")
    else:
        work = f"{run.sifs_computed:,} computed, {run.sifs_reused:,} reused"
        say(f"{run.project}: run {run.run_id} ({work})", "bold")
        say()
        _print_sifs(summary)
        _print_machines(summary)
        _print_actions(summary)
        if summary.changes:
            say(f"Changed since run {run.run_id - 1}", "bold")
            print_changes(summary.changes, CHANGES_SHOWN)
            say()
    groups = group_findings(without_questions(summary.findings))
    # With no SIF to show, the findings are the result: they say what is missing.
    empty = not (summary.sif_status or summary.machine_status)
    shown = [g for g in groups if g.level == "error" or empty]
    if not summary.unchanged:
        shown += [g for g in groups if g.level == "warning" and g not in shown]
    print_findings(shown, errors=5, others=1)
    if shown:
        say()
    unanswered = still_open(summary.questions)
    if not summary.unchanged:
        print_questions(unanswered[:QUESTIONS_SHOWN])
    say(headline(summary), "bold")
    if run.as_of:
        say(service_headline(run.as_of, summary.sif_operation), "bold")
    if empty:
        read = f"{counted(summary.scenarios, 'scenario')} read. " if summary.scenarios else ""
        say(f"{read}Name the functions in a sif_id or function_id column, and run again.")
    db = as_typed(summary.db)
    say(f"Results:    {db}")
    if unanswered:
        say(f"Questions:  {program()} questions --db {db}")
    if run.as_of:
        say(f"Tests due:  {program()} due --within 30d --db {db}")
    if groups:
        say(f"Findings:   {program()} check {project}  ({findings_count(groups)} in the results)")
    say(f"Dashboard:  {program()} dashboard --db {db}")


def findings_count(groups: Sequence[FindingGroup]) -> str:
    counts = {name: sum(len(g.findings) for g in groups if g.level == name) for name in LEVELS}
    return ", ".join(counted(count, name) for name, count in counts.items() if count)


def _print_sifs(summary: RunSummary) -> None:
    rows = falling_short(summary)
    rows += [row for row in summary.sif_status if row.verdict == "provisional"]
    if len(summary.sif_status) <= SMALL_PROJECT:
        rows += [row for row in summary.sif_status if row not in rows]
    table = [
        (
            row.sif_id,
            row.verdict,
            "" if row.status == "invalid" else target_text(row),
            "" if row.achieved_sil is None else f"SIL {row.achieved_sil}",
            measure_text(row),
            row.reason,
        )
        for row in rows
    ]
    _print_verdicts(("SIF", "Status", "Target", "Achieved", "PFD/PFH", "Why"), table)


def _print_actions(summary: RunSummary) -> None:
    rows = most_pressing(
        (r for r in summary.sif_operation if r.standing != "ok"), summary.sif_status
    )
    table = [
        (
            row.sif_id,
            row.standing,
            scientific(row.pfd_operated) if row.pfd_operated else "",
            row.reason,
        )
        for row in rows
    ]
    _print_verdicts(("SIF", "In service", "PFD as operated", "Why"), table, CHANGES_SHOWN)


def _print_machines(summary: RunSummary) -> None:
    rows = machines_falling_short(summary)
    rows += [row for row in summary.machine_status if row.verdict == "provisional"]
    if len(summary.machine_status) <= SMALL_PROJECT:
        rows += [row for row in summary.machine_status if row not in rows]
    table = [
        (
            row.function_id,
            row.verdict,
            *(f"PL {pl}" if pl else "" for pl in (row.required_pl, row.achieved_pl)),
            "" if row.pfh is None else f"{scientific(row.pfh)}/h",
            row.reason,
        )
        for row in rows
    ]
    _print_verdicts(("Function", "Status", "Required", "Achieved", "PFH", "Why"), table)


def _print_verdicts(
    columns: Sequence[str], rows: Sequence[Sequence[str]], most: int = SIFS_SHOWN
) -> None:
    if not rows:
        return
    show_table(columns, rows[:most], prose=("Why",))
    if len(rows) > most:
        say(f"and {len(rows) - most:,} more in the dashboard", "dim")
    say()

"""A run's outcome in a few lines."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from siltools.model.notation import scientific
from siltools.model.results.changes import Change
from siltools.model.results.machines import MachineStatus
from siltools.model.results.service import STANDINGS, SifOperation
from siltools.model.results.status import SifStatus
from siltools.reports.questions import still_open
from siltools.reports.text import counted, markdown_text
from siltools.store.summary import RunSummary

STATUS_WORDS = {
    "pass": "pass",
    "provisional": "provisional",
    "fail": "fail",
    "invalid": "invalid",
    "no_target": "with no target",
    "no_design": "with no design",
}
MARKDOWN_ROWS = 50


def headline(summary: RunSummary) -> str:
    """Return a line such as ``400 SIFs: 370 pass, 30 fail``."""
    parts = []
    if summary.sif_status or not summary.machine_status:
        parts.append(_tally("SIF", [row.verdict for row in summary.sif_status]))
    if in_doubt := sum(bool(row.needs_qra) for row in summary.sif_status):
        parts.append(f"{in_doubt:,} in need of a QRA")
    if summary.machine_status:
        parts.append(_tally("machine function", [row.verdict for row in summary.machine_status]))
    if unanswered := still_open(summary.questions):
        parts.append(counted(len(unanswered), "open question"))
    return "; ".join(parts)


def _tally(noun: str, statuses: list[str]) -> str:
    counts = [
        f"{statuses.count(s):,} {words}" for s, words in STATUS_WORDS.items() if s in statuses
    ]
    return counted(len(statuses), noun) + (": " if counts else "") + ", ".join(counts)


def machines_falling_short(summary: RunSummary) -> list[MachineStatus]:
    """Return the machine functions that are invalid, then those that fail."""
    short = (row for row in summary.machine_status if row.status in ("fail", "invalid"))
    return sorted(short, key=lambda row: row.status != "invalid")


def falling_short(summary: RunSummary) -> list[SifStatus]:
    """Return the SIFs that are invalid, then those that fail, the furthest short first."""
    short = (row for row in summary.sif_status if row.status in ("fail", "invalid"))
    return sorted(short, key=lambda row: (row.status != "invalid", row.margin or 0.0, row.sif_id))


def most_pressing(
    rows: Iterable[SifOperation], statuses: Iterable[SifStatus]
) -> list[SifOperation]:
    """What the logs alone bring to light comes before what is known from the design."""
    known = {status.sif_id for status in statuses if status.status in ("fail", "invalid")}

    def urgency(row: SifOperation) -> tuple[int, bool, bool, float]:
        standing = STANDINGS.index(row.standing)
        return standing, not row.out_now, row.sif_id in known, -(row.pfd_now or 0.0)

    return sorted(rows, key=urgency)


def service_headline(as_of: date, rows: Iterable[SifOperation]) -> str:
    counts = Counter(row.standing for row in rows)
    return (
        f"In service, as of {as_of}: {counts['act']:,} to act on, {counts['watch']:,} to watch, "
        f"{counts['ok']:,} ok."
    )


def target_text(row: SifStatus) -> str:
    special = {None: "none", "-": "none needed", "a": "below SIL 1", "b": "beyond one SIF"}
    return special.get(row.target_label, f"SIL {row.target_label}")


def measure_text(row: SifStatus) -> str:
    """Return the figure that a SIF is judged by: ``8.76e-3``, or ``9.00e-7/h`` in high demand."""
    if row.demand_mode in (None, "low"):
        return "" if row.pfd_avg is None else scientific(row.pfd_avg)
    return "" if row.pfh is None else f"{scientific(row.pfh)}/h"


def change_text(change: Change) -> str:
    """Return what moved, such as ``pass to fail, PFDavg 8.0e-3 to 1.2e-2``."""
    if change.old_status is None or change.new_status is None:
        return f"appeared: {change.new_verdict}" if change.new_status else "went"
    was, now = change.old_verdict, change.new_verdict
    parts = [f"still {now}" if was == now else f"{was} to {now}"]
    if change.old_status != change.new_status:
        doubt = " (provisional)" * (now == "provisional")
        parts = [f"{change.old_status} to {change.new_status}{doubt}"]
    name, old, new = "PFH", change.old_pfh, change.new_pfh
    if change.demand_mode == "low":
        name, old, new = "PFDavg", change.old_pfd, change.new_pfd
    if old is not None and new is not None and new != old:
        parts.append(f"{name} {scientific(old)} to {scientific(new)}")
    levels = (
        ("target SIL", change.old_target_sil, change.new_target_sil),
        ("achieved SIL", change.old_achieved_sil, change.new_achieved_sil),
        ("required PL", change.old_required_pl, change.new_required_pl),
        ("achieved PL", change.old_achieved_pl, change.new_achieved_pl),
    )
    parts += [f"{name} {a} to {b}" for name, a, b in levels if a != b and None not in (a, b)]
    asked = change.old_open_questions or 0, change.new_open_questions or 0
    if change.old_status == change.new_status and asked[0] != asked[1]:
        parts.append(f"open questions {asked[0]} to {asked[1]}")
    return ", ".join(parts)


def summary_markdown(summary: RunSummary) -> str:
    """Return the summary that a flow run leaves in Prefect."""
    state = "nothing changed since run" if summary.unchanged else "run"
    lines = [f"# {markdown_text(summary.run.project)}: {state} {summary.run_id}", headline(summary)]
    changes = sorted(summary.changes, key=lambda change: change.urgency)
    sections = {
        "Changed": [(c.sif_id, f"{change_text(c)}. Cause: {c.cause}") for c in changes],
        "Falling short": [(s.sif_id, f"{s.status}. {s.reason}") for s in falling_short(summary)],
        "Machine functions falling short": [
            (m.function_id, f"{m.status}. {m.reason}") for m in machines_falling_short(summary)
        ],
        "Provisional passes": [
            *((s.sif_id, s.reason) for s in summary.sif_status if s.verdict == "provisional"),
            *(
                (m.function_id, m.reason)
                for m in summary.machine_status
                if m.verdict == "provisional"
            ),
        ],
        "Open questions": [
            (asked.first.question_id, f"{asked.first.message} Touches: {asked.functions or 'none'}")
            for asked in still_open(summary.questions)
        ],
    }
    for title, items in sections.items():
        if items:
            shown = items[:MARKDOWN_ROWS]
            lines.append(f"## {title} ({len(items)})")
            lines.append(
                "\n".join(f"- **{markdown_text(a)}**: {markdown_text(b)}" for a, b in shown)
            )
    return "\n\n".join([*lines, f"Run hash: `{summary.run.run_hash}`"])

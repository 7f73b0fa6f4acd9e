"""Closes a sheet's account: one question for each open column, and one for all other cells."""

import hashlib
from collections.abc import Collection, Iterable, Iterator
from itertools import groupby
from typing import Any

from siltools.ingest.cells.parsing import Problem
from siltools.ingest.drafts import Harvest, placed
from siltools.ingest.extracting.fates import Account, Claim, fate_row
from siltools.ingest.extracting.kept_cells import late_dates, missed_levels
from siltools.ingest.extracting.markings import (
    hidden_credits,
    unlinked_sifs,
    unsettled_words,
)
from siltools.ingest.grid import Grid, Position, cell_name, column_letter
from siltools.ingest.layout import Column, Fate, Region, Role
from siltools.ingest.layout_file import quoted
from siltools.model.results.findings import Finding

_MOST_ROWS = 2000
"""A question about more cells than this is put to their sheet, and not to each row."""
_QUOTED = 3
_READ = (Fate.USED, Fate.COMPARED, Fate.LABEL)
_SETTLE = "If it does not bear on a verdict, answer so, or set it aside with siltools layout."
_UNLINKED = Problem(
    "cause_without_sif",
    "The cell names a SIF, but the sheet's scenarios were read with none, and so set no target. "
    "Head the cell with SIF if it guards them.",
)
_UNGUARDED = Problem(
    "cause_without_sif",
    "The sheet's scenarios may need a SIF, but no column names one of the project's, and so they "
    "set no target. Add a column SIF with the id of each one's, or answer that none guards them.",
)
_LATE = Problem(
    "words_in_doubt",
    "From the last test to this date is longer than the row's test interval, which was used. Type "
    "the interval that is kept to.",
)
_MISSED = Problem(
    "words_in_doubt",
    "The file's own result is below the required PL. Its authors may have counted something that "
    "these tables lack. Add that, or bring the result up to date.",
)


def close_account(
    account: Account, harvest: Harvest, sifs: Collection[str], unguarded: bool
) -> None:
    """Gather a sheet's fates and questions. ``unguarded`` is whether a scenario may need a SIF."""
    grid, layout = account.grid, account.layout
    columns: dict[int, tuple[Claim, list[Position]]] = {}
    loose: list[Position] = []
    for column, rows, claim in account.runs():
        harvest.fates.append(fate_row(grid, column, rows, claim))
        if claim.fate is Fate.OPEN:
            tabled = claim.column and not claim.column.spots
            cells = columns.setdefault(id(claim.column), (claim, []))[1] if tabled else loose
            for row in rows:
                cells.append((row, column))
                while tabled and (row := row + 1, column) in grid.merged:
                    cells.append((row, column))  # A merged remark is about each of its rows.
    if layout.rest is Fate.OPEN and not layout.refusal:
        for claim, cells in columns.values():
            if claim.column and claim.region:
                harvest.findings += _on_column(account, claim.region, claim.column, cells)
        harvest.findings += _on_cells(account, sorted(loose))
        harvest.findings += _on_markings(account) if layout.regions or not loose else ()
        harvest.findings += _on_link(account, sifs, unguarded)
    if not (layout.regions or layout.refusal or (loose and layout.rest is Fate.OPEN)):
        why = (
            "It is set aside."
            if layout.rest is Fate.IGNORED
            else "Nothing in it bears on a verdict."
        )
        harvest.tell("unused_sheet", why, grid.file, grid.sheet)


def _on_link(account: Account, sifs: Collection[str], unguarded: bool) -> Iterator[Finding]:
    """Ask about a study that sets no target, as it was read with no column of SIFs."""
    grid, regions = account.grid, account.layout.regions
    rated = any(r.has("initiating_frequency") or r.has("demand_rate") for r in regions)
    if not (rated and sifs) or any(region.has("sif_id") for region in regions):
        return
    if named := unlinked_sifs(account, sifs):
        yield from _ask(account, _UNLINKED, "SIFs", named, True)
    elif unguarded:
        rows = _digest("|".join(sorted(filter(None, row))) for row in grid.rows if any(row))
        yield placed(_UNGUARDED, grid.file, grid.sheet, "SIFs", asked=rows)


def _on_column(
    account: Account, region: Region, column: Column, cells: list[Position]
) -> Iterator[Finding]:
    grid, table = account.grid, region.table.table
    place: dict[str, Any] = {"field": column.header or None, "input_table": table}
    if column.problem:
        place |= {"column_letter": column.letter, "typed": column.header}
        yield placed(column.problem, grid.file, grid.sheet, **place)
        return
    named = f"the column {column.header!r}" if column.header else "a column with no header"
    message = f"Nothing was read from {named}, which holds {_examples(grid, cells)}."
    if column.meaning and column.meaning.role is Role.MITIGATED:
        message = (
            f"In {named}, {_examples(grid, cells)} is higher than the product of the figures that "
            "were read for its scenario. A layer may earn credit here that the study did not give."
        )
    elif column.meaning:
        message = (
            f"In {named}, {_examples(grid, cells)} does not fit what was read, and is not used."
        )
    elif column.hint:
        section = f"under [columns.{table}] in project.toml"
        message += f" If it is {column.hint.name}, put {hint_line(column)} {section}."
    # What stands apart from the table, past an empty column, is not about the row beside it.
    last = max(each.index for each, _ in region.pairs if not each.spots)
    apart = not {each.index for each in region.columns}.issuperset(range(last, column.index))
    problem = Problem("column_may_matter", f"{message} {_SETTLE}")
    texts = {cell: grid.text(*cell) for cell in cells}
    yield from _ask(account, problem, column.name, texts, apart, **place)


def hint_line(column: Column) -> str | None:
    """Return the line of project.toml that would read an open column as what it is likely to be."""
    name = f"{column.hint.part} {column.hint.name}".strip() if column.hint else ""
    return f"{quoted(column.header)} = {quoted(name)}" if name else None


def _on_cells(account: Account, cells: list[Position]) -> Iterator[Finding]:
    grid, layout = account.grid, account.layout
    texts = {}
    for cell in cells:
        column = account.of(*cell).column
        texts[cell] = f"{column.header}: {grid.text(*cell)}" if column else grid.text(*cell)
    shown = ", ".join(f"{cell_name(*cell)} {_short(texts[cell])}" for cell in cells[:_QUOTED])
    shown += f" and {len(cells) - _QUOTED:,} more" * (len(cells) > _QUOTED)
    if layout.regions:
        message = (
            f"These cells were not read: {shown}. If they do not bear on a verdict, answer so."
        )
        yield from _ask(account, Problem("cell_not_read", message), "cells", texts)
    elif cells:
        why = layout.hint.partition(": it ")[2]
        message = (
            f"No table was read from the sheet{f': it {why}' if why else '.'} It holds {shown}."
        )
        problem = Problem("unread_table", f"{message} {_SETTLE}")
        yield placed(problem, grid.file, grid.sheet, asked=_digest(texts.values()))


def _on_markings(account: Account) -> Iterator[Finding]:
    grid, markings = account.grid, account.grid.markings
    heeded = {cell for reader in account.readers for cell in reader.settled}
    struck = {
        cell: text
        for cell in sorted(markings.struck - heeded)
        if (text := grid.text(*cell)) and account.of(*cell).fate in _READ
    }
    message = "The cell is struck out, but was read. Delete it if it no longer holds."
    yield from _ask(account, Problem("struck_out", message), "struck", struck)
    ruled = [cell for cell in markings.maybe_struck if account.of(*cell).fate is Fate.USED]
    if ruled:
        message = (
            f"A conditional format may strike out cells from {cell_name(*min(ruled))} on, and they "
            "were all read. Delete any that it strikes out, or answer that there are none."
        )
        rows = _digest("|".join(grid.rows[row]) for row in {row for row, _ in ruled})
        yield placed(Problem("struck_out", message), grid.file, grid.sheet, "rule", asked=rows)
    message = "The cell is hidden, but earns credit. Show it if it holds, or else delete it."
    yield from _ask(account, Problem("hidden_credit", message), "hidden", hidden_credits(account))
    message = "These words say that something in the row is not settled. It was read as it stands."
    yield from _ask(account, Problem("words_in_doubt", message), "words", unsettled_words(account))
    yield from _ask(account, _LATE, "dates", late_dates(account))
    yield from _ask(account, _MISSED, "results", missed_levels(account))
    # Our own templates explain each header in a comment.
    ours = tuple(m.field.meaning for region in account.layout.regions for m in region.meanings)
    comments = {
        cell: text
        for cell, text in sorted(markings.comments.items())
        if account.of(*cell).fate not in (Fate.KEPT, Fate.IGNORED) or not grid.text(*cell)
        if not (account.of(*cell).fate is Fate.LABEL and text.startswith(ours))
    }
    message = "A comment or text box was not read. If it changes a value, type that in its cell."
    yield from _ask(account, Problem("comment_not_read", message), "comments", comments)
    for text in markings.boxes:
        yield placed(
            Problem("comment_not_read", message), grid.file, grid.sheet, "comments", typed=text
        )
    if markings.unseen and account.layout.regions:
        message = (
            "This format does not show us which cells are struck out or have comments. Save the "
            "file as xlsx, or answer that it has none."
        )
        yield placed(Problem("markings_unseen", message), grid.file, "")


def _ask(
    account: Account,
    problem: Problem,
    about: str,
    texts: dict[Position, str],
    apart: bool = False,
    **place: Any,
) -> Iterator[Finding]:
    """Yield one question, with a finding in each of its rows for the functions of that row."""
    file, sheet = account.grid.file, account.grid.sheet
    if len(texts) > _MOST_ROWS:
        yield placed(problem, file, sheet, about, asked=_digest(texts.values()), **place)
        return
    for row, group in groupby(texts, lambda cell: cell[0]):
        cells = list(group)
        column, text = cells[0][1], " | ".join(sorted(texts[cell] for cell in cells))
        line = account.lines.get(row, row)
        letter = column_letter(column) if line == row and not apart else cell_name(row, column)
        at = {"row": None if apart else line + 1, "column_letter": letter, "typed": text}
        yield placed(problem, file, sheet, about, **at, **place)


def _examples(grid: Grid, cells: list[Position]) -> str:
    first, *others = sorted({grid.text(*cell) for cell in cells})
    return _short(first) + " and more" * bool(others)


def _short(text: str) -> str:
    return repr(" ".join(text[:80].split()) + "..." * (len(text) > 80))


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(texts)).encode(errors="replace")).hexdigest()[:16]

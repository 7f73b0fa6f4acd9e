"""Closes a sheet's account: one question for each open column, and one for all other cells."""

import hashlib
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from siltools.ingest.cells.parsing import Problem
from siltools.ingest.drafts import Harvest, placed
from siltools.ingest.extracting.fates import Account, Claim, fate_row
from siltools.ingest.grid import Grid, Position, cell_name, column_letter
from siltools.ingest.layout import Column, Fate, Region
from siltools.ingest.layout_file import quoted
from siltools.model.results.findings import Finding

_MOST_ROWS = 2000
"""A question about more cells than this is put to their sheet, and not to each row."""
_QUOTED = 3
_READ = (Fate.USED, Fate.COMPARED, Fate.LABEL)
_SETTLE = "If it does not bear on a verdict, answer so, or set it aside with siltools layout."


def close_account(account: Account, harvest: Harvest) -> None:
    """Gather a sheet's fates, and the questions that they raise."""
    grid, layout = account.grid, account.layout
    account.reopen(_marked_by_a_legend(account))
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
    if not (layout.regions or layout.refusal or (loose and layout.rest is Fate.OPEN)):
        why = (
            "It is set aside."
            if layout.rest is Fate.IGNORED
            else "Nothing in it bears on a verdict."
        )
        harvest.tell("unused_sheet", why, grid.file, grid.sheet)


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
    if column.meaning:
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


def _marked_by_a_legend(account: Account) -> list[Position]:
    """Return each legend, and the used cells whose fill it explains.

    A legend has that fill, or stands beside an empty cell that has it.
    """
    grid, fills = account.grid, account.grid.markings.fills
    if not fills or account.layout.rest is not Fate.OPEN:
        return []
    regions = account.layout.regions
    tabled = {row for region in regions for row in (*region.header, *region.rows)}
    tabled |= {s.row for region in regions for c in region.columns for s in c.spots if s}
    legends: dict[str, list[Position]] = {}
    for (row, column), fill in fills.items():
        cell = (row, column) if grid.text(row, column) else (row, column + 1)
        if grid.text(*cell) and row not in tabled and row and cell not in grid.spans:
            fate = account.of(*cell).fate
            if fate is Fate.OPEN or (
                fate is Fate.LABEL and cell[1] == max(grid.filled(row), default=0)
            ):
                legends.setdefault(fill, []).append(cell)
    used = [cell for cell, fill in fills.items() if fill in legends and grid.text(*cell)]
    used = [cell for cell in used if account.of(*cell).fate is Fate.USED]
    return [*used, *(cell for fill in {fills[cell] for cell in used} for cell in legends[fill])]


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

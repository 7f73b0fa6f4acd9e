"""Marks what a document says differently from its issue of an earlier run.

The two descriptions are compared, so whatever a document shows is covered.
"""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from markupsafe import Markup

from siltools.model.fields import fold
from siltools.reports import blocks
from siltools.reports.blocks import Column, Figure, Panel, Table, notice
from siltools.reports.documents.document import Chapter, Document
from siltools.reports.formats.pieces import paragraphs_of, words_of
from siltools.reports.markup import join, tag

T = TypeVar("T")

_ROWS_NAMED = 6


class _Cell(NamedTuple):
    value: Any
    shown: str


class _Row(NamedTuple):
    name: str
    identity: Any
    cells: dict[str, _Cell]

    @property
    def content(self) -> frozenset[tuple[str, str]]:
        return frozenset((label, cell.shown) for label, cell in self.cells.items() if cell.shown)


class _Revision(NamedTuple):
    part: str
    change: str
    detail: str = ""


_BLANK = _Cell(None, "")


def with_revisions(now: Document, before: Document) -> Document:
    """Return a document with its changes marked, and listed on its cover."""
    run = before.run.run_id
    revisions, chapters = [], []
    parts, former = ([document.summary, *document.chapters] for document in (now, before))
    for new, old in _paired(parts, former, lambda chapter: (chapter.kind, fold(chapter.title))):
        if new and old:
            new, details = _chapter(new, old, run)
            revisions += [_Revision(new.title, "changed", "; ".join(details))] if details else []
        elif new:
            opening = notice("changed", f"It is new since run {run}.") + new.opening
            new = dataclasses.replace(new, opening=opening)
            revisions.append(_Revision(new.title, "new"))
        elif old:
            revisions.append(_Revision(old.title, "removed", old.lead))
        chapters += [new] if new else []
    columns = [Column("Part", "part"), Column("Is", "change"), blocks.prose("In", "detail")]
    note = f"New text is shaded, and old text struck out. Run {run} has the hash "
    note += f"{before.run.run_hash}."
    table = Table(f"Changes since run {run}", columns, revisions, note, "Nothing has changed.")
    cover = dataclasses.replace(now.cover, panels=[*now.cover.panels, table])
    return dataclasses.replace(now, cover=cover, summary=chapters[0], chapters=chapters[1:])


def _paired(
    new: Iterable[T], old: Iterable[T], key: Callable[[T], object]
) -> Iterator[tuple[T | None, T | None]]:
    """Yield each new item with the old one of its key, and then the old ones that are left."""
    left: dict[object, list[T]] = {}
    for item in old:
        left.setdefault(key(item), []).append(item)
    for item in new:
        namesakes = left.get(key(item))
        yield item, namesakes.pop(0) if namesakes else None
    yield from ((None, item) for namesakes in left.values() for item in namesakes)


def _chapter(new: Chapter, old: Chapter, run: int) -> tuple[Chapter, list[str]]:
    details, panels = [], []
    said, says = ([c.lead, *paragraphs_of(c.opening)] for c in (old, new))
    if said != says:
        details.append("the opening")
    for now, before in _paired(new.panels, old.panels, lambda panel: (type(panel), panel.title)):
        panel, detail = _panel(now, before, run)
        panels += [panel] if panel else []
        details += [detail] if detail else []
    if not details:
        return new, []
    gone = " · ".join(words for words in said if words and words not in says)
    was = join([f" Run {run} said: ", tag("del", "", gone)]) if gone else ""
    opening = notice("changed", f"Since run {run}: {'; '.join(details)}.", was) + new.opening
    return dataclasses.replace(new, opening=opening, panels=panels), details


def _panel(new: Panel | None, old: Panel | None, run: int) -> tuple[Panel | None, str]:
    """Return a panel with its marks, and what changed in it in words."""
    either = new or old
    if isinstance(either, Table):
        none = dataclasses.replace(either, records=[])
        now, before = (panel if isinstance(panel, Table) else none for panel in (new, old))
        return _table(now, before)
    if not isinstance(new, Figure):
        return None, f"{old.title} (removed)" if old else ""
    if new == old:
        return new, ""
    note = f"Δ {'Changed' if old else 'New'} since run {run}. {new.note}".strip()
    return dataclasses.replace(new, note=note), new.title


def _rows(table: Table) -> list[_Row]:
    compared = [column for column in table.columns if column.css != "ordinal"]
    if not compared:
        return []
    naming = next((column for column in compared[:2] if column.css == "name"), compared[0])
    identity = Column("", table.identity or naming.get)
    return [
        _Row(
            words_of(naming.shown(record)),
            str(identity.value(record)),
            {c.label: _Cell(c.value(record), c.shown(record)) for c in compared},
        )
        for record in table.records
    ]


def _table(new: Table, old: Table) -> tuple[Table, str]:
    rows, earlier = _rows(new), _rows(old)
    # Rows that are as they were pair off first, so that one of several namesakes may go.
    kept = Counter(row.content for row in rows) & Counter(row.content for row in earlier)
    changed, former = (_beyond(kept, some) for some in (rows, earlier))
    if not changed and not former:
        return new, ""
    pairs = list(_paired(changed, former, lambda row: row.identity))
    marked = {id(now): _marked(now, before) for now, before in pairs if now}
    ordinals = [column for column in new.columns if column.css == "ordinal"]
    records = [
        marked.get(id(row), row.cells)
        | {c.label: _Cell(c.value(record), c.shown(record)) for c in ordinals}
        for row, record in zip(rows, new.records, strict=True)
    ]
    records += [_marked(None, before) for now, before in pairs if now is None]
    labels = {column.label for column in new.columns}
    columns = [*new.columns, *(column for column in old.columns if column.label not in labels)]
    names = list(dict.fromkeys(row.name for row in (*changed, *former)))
    which = ", ".join(names) if len(names) <= _ROWS_NAMED else f"{len(pairs):,} rows"
    table = dataclasses.replace(new, columns=list(map(_of_cells, columns)), records=records)
    return table, f"{new.title} ({which if len(which) < 150 else f'{len(pairs):,} changed'})"


def _beyond(kept: Counter[Any], rows: Sequence[_Row]) -> list[_Row]:
    spare, found = kept.copy(), []
    for row in rows:
        spare[row.content] -= 1
        found += [row] if spare[row.content] < 0 else []
    return found


def _marked(new: _Row | None, old: _Row | None) -> dict[str, _Cell]:
    now, before = (row.cells if row else {} for row in (new, old))
    cells = {}
    for label in {**now, **before}:
        cell, was = now.get(label, _BLANK), before.get(label, _BLANK)
        if cell.shown != was.shown:
            parts = (("ins", cell.shown), ("del", words_of(was.shown)))
            shown = Markup(" ").join(tag(name, "", part) for name, part in parts if part)
            cell = _Cell(words_of(cell.shown), shown)
        cells[label] = cell
    return cells


def _of_cells(column: Column) -> Column:
    def cell(cells: dict[str, _Cell]) -> _Cell:
        return cells.get(column.label, _BLANK)

    links_to = column.links_to if isinstance(column.links_to, str) else ""
    return Column(
        column.label, lambda r: cell(r).value, str, column.css, links_to, lambda r: cell(r).shown
    )

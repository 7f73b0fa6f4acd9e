"""A project as the review pages see it, usable or not, and the corrections that they make."""

import functools
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from siltools.ingest.grid import Grid
from siltools.ingest.layout import Column, Fate, Meaning, Region, Shape, SheetLayout
from siltools.ingest.layout_file import notation
from siltools.ingest.limits import MAX_ROWS_ABOVE_HEADER
from siltools.ingest.pinning import with_column, with_sheet, without_sheet
from siltools.ingest.project import Reading, read_steps
from siltools.ingest.snapshot import LAYOUT_FILE, folder_of, take_snapshot, toml_text
from siltools.model.errors import UnusableError
from siltools.model.fields import fold
from siltools.model.reasons import is_put_off
from siltools.model.results.findings import Finding
from siltools.model.results.reading import CellFate
from siltools.model.sources import Snapshot
from siltools.model.tables.answers import Answer
from siltools.reports.content.sheet_grid import Pointer, cell_counts
from siltools.review.folder import change_layout, input_files

_OVERRULED = "project.toml says otherwise of this {}, and wins. Change it there."


class Slot(NamedTuple):
    """A column that can be corrected, in the sheet's region of this number."""

    number: int
    region: Region
    column: Column


@dataclass(frozen=True)
class Sheet:
    grid: Grid
    layout: SheetLayout
    fates: list[CellFate]
    pinned: bool
    errors: list[Finding]
    """Those that reading finds. A run may find more."""

    @functools.cached_property
    def counts(self) -> Counter[str]:
        """The number of filled cells of each fate."""
        return cell_counts(self.fates)

    @functools.cached_property
    def slots(self) -> list[Slot]:
        regions = enumerate(self.layout.regions)
        return [Slot(n, region, c) for n, region in regions for c in region.columns if c.name]

    @functools.cached_property
    def unsettled(self) -> list[Slot]:
        """The columns that are open and filled, or whose reading is in doubt."""
        asked = {each.position - 1 for each in self.fates if each.fate == Fate.OPEN}

        def in_doubt(column: Column) -> bool:
            if column.meaning:
                return column.meaning.unsure or column.meaning.unknown_unit
            places = {s.column for s in column.spots if s} if column.spots else {column.index}
            return column.fate is Fate.OPEN and bool(places & asked)

        return [slot for slot in self.slots if in_doubt(slot.column)]

    @property
    def is_faulty(self) -> bool:
        return bool(self.layout.refusal or self.errors)

    @property
    def header_row(self) -> int:
        """The row, from 1, of the first table's headers; or else the first of the fullest rows."""
        if read := [r.header[-1] for r in self.layout.regions if r.shape is Shape.TABLE]:
            return read[0] + 1
        filled = [sum(map(bool, row)) for row in self.grid.rows[:MAX_ROWS_ABOVE_HEADER]]
        return filled.index(max(filled)) + 1

    def slot_at(self, at: Pointer) -> Slot | None:
        """Return the column that is pointed to, or else the first that wants settling."""
        named = [slot for slot in self.slots if slot.column.letter in (at.letter, at.name)]
        named.sort(key=lambda slot: at.row not in slot.region.rows)
        return next(iter((*named, *self.unsettled, *self.slots)), None)


@dataclass(frozen=True)
class Project:
    path: Path
    snapshot: Snapshot | None = None
    reading: Reading | None = None
    problems: tuple[str, ...] = ()
    """Why a run would be refused; a line for each reason."""

    @property
    def folder(self) -> Path:
        return self.path if self.is_folder else folder_of(self.path)

    @property
    def is_folder(self) -> bool:
        """A project of one file reads no other, so it can take no more files and no answers."""
        return not self.path.is_file()

    @property
    def files(self) -> list[Path]:
        return input_files(self.path) if self.is_folder else [self.path]

    @functools.cached_property
    def sheets(self) -> dict[str, Sheet]:
        """Each sheet that holds anything, by its place."""
        if not (reading := self.reading):
            return {}
        fates: dict[tuple[str, str], list[CellFate]] = {}
        for each in reading.harvest.fates:
            fates.setdefault((each.file, each.sheet or ""), []).append(each)
        drafts = (each for draft in reading.harvest.drafts for each in (draft, *draft.layers))
        errors: dict[tuple[str | None, str], list[Finding]] = {}
        for found in (*reading.harvest.findings, *(f for draft in drafts for f in draft.findings)):
            if found.level == "error":
                errors.setdefault((found.file, found.sheet or ""), []).append(found)
        pinned = {fold(pin.reference) for pin in reading.pins}
        return {
            grid.place: Sheet(
                grid, reading.layout[key], own, fold(grid.reference) in pinned, errors.get(key, [])
            )
            for grid in reading.grids
            if (own := fates.get(key := (grid.file, grid.sheet)))
        }

    @property
    def gone(self) -> list[str]:
        """The sheets that layout.toml reads, and that are not there."""
        found = self.reading.harvest.findings if self.reading else ()
        lost = (f for f in found if (f.code, f.file) == ("header_gone", LAYOUT_FILE))
        return list(dict.fromkeys(each.typed for each in lost if each.typed))

    def answer_to(self, question_id: str) -> Answer | None:
        """Return a question's answer in the files now, whether or not a run has seen it."""
        return self._answers.get(fold(question_id))

    @functools.cached_property
    def _answers(self) -> dict[str, Answer]:
        drafts = self.reading.harvest.drafts if self.reading else ()
        rows = (draft.record() for draft in drafts if draft.record_type is Answer)
        return {
            fold(row.question_id): row
            for row in rows
            if isinstance(row, Answer) and row.answered_by and not is_put_off(row.answer)
        }

    def set_column(
        self, sheet: Sheet, slot: Slot, choice: Meaning | Fate, part: str = "", unit: str = ""
    ) -> None:
        """Pin a column as a fate, or a field with its part and unit. Raises ``UnusableError``."""
        reading, name, table = self.reading, slot.column.name, slot.region.table
        assert reading
        told = reading.project.columns.get(table.table, {})
        if {fold(name), fold(slot.column.header)} & set(map(fold, told)):
            raise UnusableError(_OVERRULED.format("column"))
        to = str(choice)
        if isinstance(choice, Meaning):
            to = notation(replace(choice, part=part.strip()), table) + f" in {unit}" * bool(unit)
        change_layout(
            self.folder,
            lambda text: with_column(self._same(text), reading, sheet.grid, slot.number, name, to),
        )

    def set_sheet(self, sheet: Sheet, to: str, header_row: int = 1) -> None:
        """Pin a sheet as a table, with its header in a row from 1, or as a fate; or guess anew."""
        assert self.reading
        grid = sheet.grid
        told = {(file, fold(name)): t for (file, name), t in self.reading.project.tables.items()}
        if to and told.get((grid.file, fold(grid.sheet)), to) != to:
            raise UnusableError(_OVERRULED.format("sheet"))
        change_layout(
            self.folder, lambda text: with_sheet(text, grid, to, header_row - 1), keep=sheet.pinned
        )

    def forget(self, reference: str) -> None:
        """Remove what layout.toml says of a sheet that has gone."""
        change_layout(self.folder, lambda text: without_sheet(text, reference), keep=True)

    def _same(self, text: str) -> str:
        """A region's number holds only for the layout that it was read with."""
        if text != toml_text(self.snapshot.files.get(LAYOUT_FILE, b"") if self.snapshot else b""):
            raise ValueError("The layout was changed elsewhere just now. Look, and try again.")
        return text


_last: dict[tuple[Path, str, tuple[str, ...]], Project] = {}


def look_at(path: Path) -> Project:
    """Return a project as it is on disk now. It is read anew only if a file has changed."""
    if not path.exists() or (path.is_dir() and not input_files(path)):
        return Project(path)
    try:
        snapshot = take_snapshot(path)
        if not (project := _last.get(key := (path, snapshot.digest(), snapshot.unread))):
            _last.clear()
            reading = read_steps(snapshot)
            project = _last[key] = Project(path, snapshot, reading, tuple(reading.harvest.unusable))
    except UnusableError as error:
        return Project(path, problems=tuple(str(error).splitlines()))
    return project

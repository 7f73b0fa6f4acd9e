"""How the review pages speak of sheets, columns and what is wrong with them."""

import re

from markupsafe import Markup

from siltools.ingest.cells.measures import Form
from siltools.ingest.grid import Position
from siltools.ingest.layout import Column, Fate, Meaning, Region, Shape
from siltools.ingest.layout_file import TABLES, notation
from siltools.model.tables.machines import MachineDevice
from siltools.reports.blocks import Column as TableColumn
from siltools.reports.blocks import Table, count, facts, notice
from siltools.reports.content.sheet_grid import FATES, locate
from siltools.reports.markup import join, tag
from siltools.reports.text import counted
from siltools.review.project import Project, Sheet, Slot

_UNREAD = {
    Fate.KEPT: "Keep: it does not bear on a verdict",
    Fate.IGNORED: "Ignore: set it aside",
    Fate.OPEN: "Open: not read, so it is asked about",
}
ONE_FILE = (
    "This project is one file, and reads no other. To add files or answers, start siltools review "
    "on a folder, and drop this file there."
)
_STATES = {"error": ("✕", "To mend"), "question": ("?", "To settle"), "pass": ("✓", "Read")}
_LIKE_A_TABLE = re.compile(r"it (?:looks like|is named as) the (\w+) table")
_STEPS = {
    "Files": "Drop one file or several. Any table may be missing at first.",
    "Sheets": "See what became of each cell, and correct what was misread or not understood.",
    "Verdict": "Run it, and see which functions reach their target.",
    "Questions": "Settle each doubt that could turn a pass into a fail.",
}
# The command line's advice, for which these pages have a drop-down.
_BY_HAND = {
    r" If it is (\w+), put .*? in project\.toml\.": r" It may be \1.",
    r"or set it aside with siltools layout": "or set it aside under Sheets",
    r"rename it or put .*? in project\.toml": "say so under Sheets",
    r"name your header for it .*? in project\.toml": "say under Sheets which column it is",
    r"change it in layout\.toml too": "say under Sheets which column it is",
    r"rename it there too; if its column is gone for good, remove its line": "say under Sheets "
    "which column it is; if it is gone for good, answer so",
    r"If that was renamed, rename it here too; .*?\[\[region\]\]": "If it is gone for good, "
    "forget its corrections under Files",
    r" To leave it out, put ignore = .*? under \[tables\]\.": "",
    r"; `siltools init` writes a template\.": ". Say under Sheets which table a sheet is.",
}


def the_steps(project: Project) -> Markup:
    steps = facts((f"{n}. {name}", text) for n, (name, text) in enumerate(_STEPS.items(), 1))
    where = tag("p", "caption", f"All of it is kept in {project.folder}")
    return join(
        (tag("h3", "", "From your workbook to a verdict"), where, tag("div", "steps", steps))
    )


def on_the_page(message: str) -> str:
    """Return a message without its advice to edit a TOML file or to type a command.

    >>> on_the_page('Not read. If it is ptc, put "X" = "ptc" under [columns.sifs] in project.toml.')
    'Not read. It may be ptc.'
    """
    for pattern, instead in _BY_HAND.items():
        message = re.sub(pattern, instead, message)
    return message


def sheet_choices() -> dict[str, str]:
    """Return what a whole sheet may be set to, in words."""
    tables = {
        name: f"{name}: {(kind.__doc__ or '').splitlines()[0].rstrip('.')}"
        for name, kind in TABLES.items()
        if kind is not MachineDevice
    }
    fates = {str(fate): _UNREAD[fate] for fate in (Fate.KEPT, Fate.IGNORED)}
    return {**fates, **tables, "": "Guess again, and drop this sheet's corrections"}


def likely_table(sheet: Sheet) -> str | None:
    """Return the table that the reader took a sheet for, though it could not read it."""
    found = _LIKE_A_TABLE.search(sheet.layout.refusal or sheet.layout.hint)
    return found[1] if found and found[1] in sheet_choices() and not sheet.layout.regions else None


def choice_words(region: Region, choice: Meaning | Fate) -> str:
    if isinstance(choice, Fate):
        return _UNREAD[choice]
    return f"{notation(choice, region.table)}: {choice.field.meaning}"


def own_unit(meaning: Meaning) -> str:
    """Return what a bare number is where no unit is chosen."""
    direct = meaning.form is Form.DIRECT and meaning.field.unit
    return f"default ({meaning.field.unit})" if direct else "default"


def read_as(region: Region, column: Column) -> str:
    return notation(column.meaning or column.fate, region.table)


def slot_words(sheet: Sheet, slot: Slot) -> str:
    sign = f"{FATES[Fate.OPEN].sign} " * (slot in sheet.unsettled)
    table = (
        f" ({slot.region.table.table}, row {slot.region.rows[0] + 1} on)"
        if slot.region.rows
        else ""
    )
    several = len(sheet.layout.regions) > 1
    return f"{sign}{slot.column.letter}: {slot.column.name}{table * several}"


def captions(sheet: Sheet) -> dict[int, str]:
    """Return what each column is read as, where the sheet's tables agree on it."""
    found: dict[int, set[str]] = {}
    for _, region, column in (slot for slot in sheet.slots if not slot.column.spots):
        found.setdefault(column.index, set()).add(read_as(region, column))
    return {index: " / ".join(sorted(each)) for index, each in found.items()}


def tables_of(sheet: Sheet) -> str:
    """Return what a sheet is read as, such as ``sifs, devices``."""
    shapes = {Shape.PLAN: "test plan", Shape.BASIS: "basis"}
    names = dict.fromkeys(shapes.get(r.shape, r.table.table) for r in sheet.layout.regions)
    return ", ".join(names) or ("no table" if sheet.layout.rest is Fate.OPEN else sheet.layout.rest)


def _state(sheet: Sheet) -> str:
    unsettled = sheet.counts[Fate.OPEN] or sheet.unsettled
    return "error" if sheet.is_faulty else "question" if unsettled else "pass"


def _badge(sheet: Sheet) -> Markup:
    return tag("span", f"badge {_state(sheet)}", " ".join(_STATES[_state(sheet)]))


def sheet_words(sheet: Sheet) -> str:
    return f"{_STATES[_state(sheet)][0]}  {sheet.grid.place}"


def faults(sheet: Sheet) -> dict[Position, str]:
    """Return what is wrong with each cell that cannot be read."""
    places = ((locate(found.place, [sheet.grid.place]), found) for found in sheet.errors)
    return {
        (at.row, at.column): found.message
        for at, found in places
        if at and at.row is not None and at.column is not None
    }


def most_urgent(project: Project) -> str:
    """Return the place of the sheet to look at first."""
    sheets = project.sheets
    return min(
        sheets,
        key=lambda p: (
            not sheets[p].is_faulty,
            not sheets[p].unsettled,
            _state(sheets[p]) == "pass",
        ),
    )


def next_to_settle(project: Project, sheet: Sheet) -> str | None:
    """Return the place of the next other sheet that has open cells or cannot be read."""
    places = list(project.sheets)
    at = places.index(sheet.grid.place)
    others = (project.sheets[place] for place in (*places[at + 1 :], *places[:at]))
    return next((s.grid.place for s in others if _state(s) != "pass"), None)


def standing(sheet: Sheet) -> Markup:
    """Return what a sheet still needs, if anything."""
    layout, unread = sheet.layout, sheet.counts[Fate.OPEN]
    if short := next(
        (region for region in layout.regions if region.missing and layout.refusal), None
    ):
        return notice(
            "error",
            f"It is read as the {short.table.table} table, which needs a column for "
            f"{' and '.join(short.missing)}. Say below which column that is, or that the sheet is "
            "something else. If it has none, add it to your file and drop that again.",
        )
    if layout.refusal or (unread and not layout.regions):
        advice = "Say below which table it is and where its headers are, or keep or ignore it."
        if likely := likely_table(sheet):
            advice = (
                f"It looks like the {likely} table, but not all its columns were recognised. If it "
                "is that, save it so below, and then say what they are. If not, keep or ignore it."
            )
        elif layout.refusal:
            advice = f"To read it, {on_the_page(layout.refusal)}"
        tone = "error" if layout.refusal else "question"
        return notice(tone, f"No table was read from this sheet. {advice}")
    if sheet.errors:
        first, others = sheet.errors[0], len({found.place for found in sheet.errors}) - 1
        where = first.place.removeprefix(sheet.grid.place).removeprefix(", ") or "the sheet"
        return notice(
            "error",
            f"In {where}{f' and {others:,} more' if others else ''}: {on_the_page(first.message)} ",
            "Correct the column below, or mend your file and drop it again.",
        )
    if sheet.unsettled:
        names = ", ".join(f"{s.column.letter} ({s.column.name})" for s in sheet.unsettled[:6])
        more = " and more" * bool(sheet.unsettled[6:])
        return notice(
            "question",
            f"Say below what these columns are: {names}{more}. What stays open becomes a question.",
        )
    if unread:
        return notice(
            "question",
            f"Not read: {counted(unread, 'cell')}, marked ? below. The run will ask about what is "
            "open, and you can answer there.",
        )
    return notice(
        "note", "Every cell is accounted for. Check that each column is read as you mean it."
    )


def sheets_table(project: Project) -> Table:
    columns = [
        TableColumn("Sheet", lambda sheet: sheet.grid.place, links_to="correct"),
        TableColumn("Read as", tables_of),
        TableColumn("State", lambda sheet: _STATES[_state(sheet)][1], draw=_badge),
        count("Cells used", lambda sheet: sheet.counts[Fate.USED]),
        count("Cells open", lambda sheet: sheet.counts[Fate.OPEN]),
    ]
    return Table("Sheets that were found", columns, list(project.sheets.values()))

"""``siltools layout``."""

from siltools.cli.options import Project, as_typed
from siltools.model.errors import UnusableError


def layout(project: Project) -> None:
    """Write how each sheet is read to layout.toml, to check, correct and keep.

    What that file says is not guessed again. Sheets that it lacks are added; your edits stay.
    """
    from siltools.cli.terminal import say
    from siltools.ingest.layout import Fate
    from siltools.ingest.pinning import with_new_sheets
    from siltools.ingest.project import read_steps
    from siltools.ingest.snapshot import LAYOUT_FILE, folder_of, take_snapshot, toml_text
    from siltools.reports.text import counted

    snapshot = take_snapshot(project)
    reading, path = read_steps(snapshot), folder_of(project) / LAYOUT_FILE
    text, added = with_new_sheets(toml_text(snapshot.files.get(LAYOUT_FILE, b"")), reading)
    if added:
        path.write_text(text, encoding="utf-8")
        say(f"{as_typed(path)}: {counted(len(added), 'sheet')} pinned.", "bold")
        for reference in added:
            say(reference, indent=2)
    elif reading.pins:
        say(f"{as_typed(path)} has every sheet already, and was left as it is.", "bold")
    unread = [
        f"{grid.reference}: {column.name}"
        for grid in reading.grids
        for region in reading.layout[grid.file, grid.sheet].regions
        for column in region.columns
        if column.name and not column.meaning and column.fate is Fate.OPEN
    ]
    if unread:
        say('\nThese columns are open. Give each its field there, or "kept" or "ignored":', "bold")
        for line in dict.fromkeys(unread):
            say(line, indent=2)
    if reading.harvest.unusable:
        raise UnusableError("\n".join(reading.harvest.unusable))

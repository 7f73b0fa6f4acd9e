"""A register's plain ``Sensor`` column, which is its design only if it names known devices."""

from dataclasses import replace

from siltools.ingest.cells import is_nothing
from siltools.ingest.columns import Columns
from siltools.ingest.grid import Grid
from siltools.ingest.harvest import Harvest
from siltools.ingest.project_file import ProjectFile
from siltools.ingest.vocabulary import Role
from siltools.model.fields import fold
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.register import Sif


def note_bare_devices(grid: Grid, columns: Columns, rows: list[int], harvest: Harvest) -> None:
    """Keep the cells of such columns until every handbook has been read."""
    passed = [(column, column.passed_over) for column in columns.all if column.passed_over]
    if columns.host is not Sif or not any(m.name == "test_interval" for _, m in passed):
        return
    for column, meaning in passed:
        if meaning.role is Role.MENTION:
            cells = (text for row in rows for text in grid.rows[row][column.index :][:1])
            _, names = harvest.bare_devices.setdefault(column.header, (meaning.part, set()))
            names.update(fold(text) for text in cells if not is_nothing(text))


def with_bare_devices(project: ProjectFile, harvest: Harvest) -> ProjectFile | None:
    """Return the settings to read the project again with, if most such cells are its devices."""
    typed = {name for _, names in harvest.bare_devices.values() for name in names}
    if not typed or any(draft.record_type is ElementRow for draft in harvest.drafts):
        return None
    known = {fold(d.values.get("device_id", "")) for d in harvest.drafts if d.record_type is Device}
    if 2 * len(typed & known) <= len(typed):
        return None
    headers = {header: f"{part} device" for header, (part, _) in harvest.bare_devices.items()}
    own = {**headers, **project.columns.get(Sif.table, {})}
    return replace(project, columns={**project.columns, Sif.table: own})

"""Gathers each machine function's rows into the case that it is computed from."""

import dataclasses
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from siltools.machinery.categories import MONITORED, STANDARD_MISSION
from siltools.machinery.checks.blocks import Library, make_block
from siltools.machinery.checks.ratings import check_ratings
from siltools.machinery.checks.structure import plan_machine_subsystems
from siltools.machinery.subsystems import find_annex_cell
from siltools.model.fields import Record, fold
from siltools.model.machine_case import MachineCase, MachineSubsystemPlan
from siltools.model.notation import interval_text
from siltools.model.results.findings import Finding, finding
from siltools.model.results.inputs import record_row
from siltools.model.results.machines import MACHINE_DEVICES
from siltools.model.results.row import Row
from siltools.model.settings import Settings
from siltools.model.tables import Tables
from siltools.model.tables.machines import AnnexCell, MachineDevice, MachineFunction, MachinePart
from siltools.rules.completeness import check_machine_parts
from siltools.rules.ledger import Ledger
from siltools.rules.near_ids import may_belong, mistyping, suggestion

_TWO_LEVELS = re.compile(r"pl[r_ ]*[a-e] ?(?:[/|,–-]|\.\.| or | to ) ?[a-e]\b", re.IGNORECASE)


@dataclass
class _FunctionRows:
    """The rows that name one function."""

    assessments: list[MachineFunction] = field(default_factory=list)
    parts: list[MachinePart] = field(default_factory=list)
    suspects: list[Record] = field(default_factory=list)
    """Bad rows that may be this function's. It must not pass without them."""

    @property
    def name(self) -> str:
        """Of several spellings, one that does not depend on row order."""
        return min(row.function_id for row in self.assessments or self.parts)


def build_machine_cases(
    tables: Tables, settings: Settings, ledger: Ledger
) -> list[tuple[MachineCase, tuple[Record, ...]]]:
    """Return each function's case, and every input row that it rests on.

    The tables have their keys, and the ledger has the errors of the column checks.
    """
    library, cells = Library(tables[MachineDevice]), tables[AnnexCell]
    ledger.add(list(_check_annex(filter(ledger.sound, cells))))
    ledger.add(_two_levels(tables[MachineFunction], "required_pl"))
    ledger.add(_two_levels(tables[MachinePart], "pl"))
    built = [_build(rows, library, cells, settings, ledger) for rows in _link(tables, ledger)]
    used = {record.key for _, records in built for record in records if type(record) is AnnexCell}
    if unused := [cell for cell in cells if cell.key not in used]:
        message = f"No subsystem uses {len(unused)} of the {len(cells)} cells of table K.1."
        ledger.add([finding("unused_row", message, min(unused, key=lambda c: c.origin))])
    return built


def library_rows(tables: Tables) -> Iterable[Row]:
    """Return the view ``machine_devices``."""
    devices = tables[MachineDevice]
    return [record_row(MACHINE_DEVICES, device, valid=not device.problem) for device in devices]


def _link(tables: Tables, ledger: Ledger) -> list[_FunctionRows]:
    functions: dict[str, _FunctionRows] = {}
    for row in tables[MachineFunction]:
        functions.setdefault(fold(row.function_id), _FunctionRows()).assessments.append(row)
    for part in tables[MachinePart]:
        functions.setdefault(fold(part.function_id), _FunctionRows()).parts.append(part)
    functions.pop("", None)
    listed = [rows for rows in functions.values() if rows.assessments]
    for stranger in [rows for rows in functions.values() if listed and not rows.assessments]:
        hint = suggestion(stranger.name, (rows.name for rows in listed))
        message = f"machine_functions has no '{stranger.name}'. Add it, or correct the id.{hint}"
        ledger.add(
            finding("unknown_function", message, part, "function_id") for part in stranger.parts
        )
        for rows in listed:
            if (slip := mistyping(stranger.name, rows.name)) == "likely":
                rows.suspects += stranger.parts
            elif slip:
                ledger.add([may_belong(stranger.parts[0], stranger.name, rows.name)])
    for table in (tables[MachineFunction], tables[MachinePart]):
        for index, stray in enumerate(table):
            if any(error.field == "function_id" for error in ledger.errors([stray])):
                for name in _likely_owners(table, index):
                    functions[name].suspects.append(stray)
    return [functions[name] for name in sorted(functions)]


def _likely_owners(rows: Sequence[MachineFunction | MachinePart], index: int) -> set[str]:
    """Return the functions that a row with a blank or unknown id probably belongs to."""
    own = fold(rows[index].function_id)
    above, below = (
        next(({name} for r in side if (name := fold(r.function_id)) not in ("", own)), set())
        for side in (rows[:index][::-1], rows[index + 1 :])
    )
    if own:
        return above & below
    # An empty cell most likely means "as above"; one that could not be read may be either's.
    cell = rows[index].cells.get("function_id")
    return above | below if cell and cell.text.strip() else above or below


def _build(
    rows: _FunctionRows,
    library: Library,
    cells: Sequence[AnnexCell],
    settings: Settings,
    ledger: Ledger,
) -> tuple[MachineCase, tuple[Record, ...]]:
    assessments = sorted(rows.assessments, key=lambda row: row.key)
    parts = sorted(rows.parts, key=lambda row: row.key)
    ledger.add(list(check_ratings([row for row in assessments if ledger.sound(row)])))
    stated = [row.mission_time for row in assessments if row.mission_time]
    mission_time = max(stated, default=settings.mission_time)
    found: list[Finding] = []
    if assessments and parts and not stated:
        message = f"mission_time is blank, so the project's {interval_text(mission_time)} is used."
        note = finding("assumed_mission_time", message, assessments[0], "mission_time")
        found.append(note)
    blocks = [make_block(part, library, found) for part in parts if ledger.sound(part)]
    ledger.add(found)
    records: list[Record] = [*assessments, *parts, *(b.device for b in blocks if b.device)]
    plans: tuple[MachineSubsystemPlan, ...] = ()
    if all(map(ledger.sound, parts)):
        plans, found = plan_machine_subsystems(blocks)
        ledger.add(found)
        if all(map(ledger.sound, parts)):
            ledger.add(check_machine_parts(rows.name, plans))
    if cells and all(map(ledger.sound, records)):
        plans = tuple(_with_annex_cell(plan, cells, mission_time, ledger) for plan in plans)
        records += [plan.annex_cell for plan in plans if plan.annex_cell]
        # A cell that cannot be read may be the one that holds.
        if any(plan.category for plan in plans):
            records += [cell for cell in cells if not ledger.sound(cell)]
    unique = tuple({id(record): record for record in (*records, *rows.suspects)}.values())
    case = MachineCase(
        function_id=rows.name,
        description=next((row.description for row in assessments if row.description), ""),
        mission_time=mission_time,
        settings=settings,
        assessments=tuple(assessments),
        subsystems=plans,
        errors=tuple(sorted({f"{e.place}: {e.message}" for e in ledger.errors(unique)})),
    )
    return case, unique


def _two_levels(rows: Iterable[Record], name: str) -> Iterator[Finding]:
    """Refuse ``PLc/d``, in which the reader finds only the first level."""
    for row in rows:
        if (cell := row.cells.get(name)) and _TWO_LEVELS.search(cell.text):
            yield finding("two_values", "The cell gives two PLs: keep one.", row, name)


def _check_annex(cells: Iterable[AnnexCell]) -> Iterator[Finding]:
    for cell in cells:
        if cell.category in MONITORED and cell.dc_avg is None:
            message = f"A cell of category {cell.category} needs its dc_avg, such as 90%."
            yield finding("missing_value", message, cell, "dc_avg")


def _with_annex_cell(
    plan: MachineSubsystemPlan, cells: Sequence[AnnexCell], mission_time: float, ledger: Ledger
) -> MachineSubsystemPlan:
    if not plan.category:
        return plan
    if mission_time > STANDARD_MISSION:
        why = "holds for a mission of up to 20 years"
    elif cell := find_annex_cell(plan, filter(ledger.sound, cells)):
        return dataclasses.replace(plan, annex_cell=cell)
    else:
        why = f"has no cell of category {plan.category} at or below this DCavg and MTTFd"
    message = f"Your table K.1 {why}, so it is not used for subsystem '{plan.name}'."
    ledger.add([finding("annex_k_not_used", message, plan.blocks[0].row, "category")])
    return plan

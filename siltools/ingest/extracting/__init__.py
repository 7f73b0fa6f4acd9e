"""The third step, which guesses nothing: grids and their layout to records and fates."""

from collections.abc import Sequence
from dataclasses import replace

from siltools.ingest.cells.counts import machine_parts_in
from siltools.ingest.cells.parsing import Parsed
from siltools.ingest.drafts import Draft, Harvest
from siltools.ingest.extracting.categories import check_categories
from siltools.ingest.extracting.columns import report_columns
from siltools.ingest.extracting.devices import (
    settle_listed_pfd,
    with_devices_joined,
    without_guest_devices,
)
from siltools.ingest.extracting.elements import place_orphans, read_elements
from siltools.ingest.extracting.failure_modes import read_failure_modes
from siltools.ingest.extracting.fates import Account
from siltools.ingest.extracting.functions import sifs_of, with_functions_joined
from siltools.ingest.extracting.layer_sheets import with_layers_placed
from siltools.ingest.extracting.layers import read_layers
from siltools.ingest.extracting.logs import read_log
from siltools.ingest.extracting.markings import open_coloured
from siltools.ingest.extracting.questions import close_account
from siltools.ingest.extracting.register import read_register, read_sif
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.extracting.scenario_ids import name_scenarios
from siltools.ingest.extracting.scenarios import read_scenarios
from siltools.ingest.extracting.several_devices import check_part_count
from siltools.ingest.extracting.stated_frequencies import check_frequencies, unguarded_sheets
from siltools.ingest.extracting.supplements import (
    Hardware,
    apply_basis,
    apply_plan,
    check_descriptions,
    check_summary,
)
from siltools.ingest.grid import Grid
from siltools.ingest.layout import Fate, Layout, Role, Shape
from siltools.ingest.limits import MAX_SIFS
from siltools.model.fields import Record, fold
from siltools.model.tables.answers import Answer
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.logs import LOG_TYPES
from siltools.model.tables.machines import MachineFunction, MachinePart
from siltools.model.tables.register import Sif

__all__ = ["extract", "sifs_of"]


def extract(grids: Sequence[Grid], layout: Layout, imported: Harvest) -> Harvest:
    """Return what the sheets give, joined with what was ``imported`` from other formats."""
    harvest = replace(imported, drafts=list(imported.drafts), findings=list(imported.findings))
    accounts = [Account(grid, layout[grid.file, grid.sheet]) for grid in grids]
    for account in accounts:
        harvest.findings += account.layout.findings
        for region in account.layout.regions:
            reader = account.open_region(region)
            report_columns(reader, harvest)
            if account.layout.refusal or region.shape in (Shape.PLAN, Shape.BASIS):
                continue
            harvest.tables += 1
            if _has_too_many_sifs(reader):
                harvest.unusable.append(
                    f"{account.grid.place} has more than the limit of {MAX_SIFS:,} SIFs."
                )
                continue
            if region.table in LOG_TYPES:
                read_log(reader, harvest)
                account.claim(
                    reader, reader.rows, {m.name: (c, m) for c, m in region.pairs[::-1]}.values()
                )
                continue
            drafts = _read_region(reader, account)
            account.claim_for(reader, drafts)
            harvest.drafts += drafts
    joined = without_guest_devices(with_functions_joined(harvest.drafts))
    harvest.drafts = with_layers_placed(with_devices_joined(joined))
    _supplement(accounts, harvest.drafts)
    check_descriptions(harvest.drafts)
    name_scenarios(harvest.drafts)
    check_categories(harvest.drafts)
    open_coloured(accounts)
    sifs = sifs_of(harvest.drafts)
    unguarded = unguarded_sheets(harvest.drafts) if sifs else set()
    for account in accounts:
        close_account(account, harvest, sifs, (account.grid.file, account.grid.sheet) in unguarded)
    return harvest


def _has_too_many_sifs(reader: RowReader) -> bool:
    """Refuse them before the time is spent to read them."""
    ids = [c for c, m in reader.region.pairs if m.name == "sif_id" and len(reader.rows) > MAX_SIFS]
    return any(len({fold(reader.text(row, c)) for row in reader.rows}) > MAX_SIFS for c in ids)


def _supplement(accounts: list[Account], drafts: list[Draft]) -> None:
    """A plan names its items, so it goes before a basis, and both before what is compared."""
    readers = [(r, each) for each in accounts if not each.layout.refusal for r in each.readers]
    steps = [
        *((apply_plan, r, each) for r, each in readers if r.region.shape is Shape.PLAN),
        *((apply_basis, r, each) for r, each in readers if r.region.shape is Shape.BASIS),
        *(
            (check_summary, r, each)
            for r, each in readers
            if r.region.checks and r.region.has("sif_id")
        ),
    ]
    hardware = Hardware(drafts if steps else [])
    for step, reader, account in steps:
        step(reader, account, hardware)
    check_frequencies([pair for pair in readers if pair[0].region.results], drafts)


def _read_region(reader: RowReader, account: Account) -> list[Draft]:
    region = reader.region
    table, present = region.table, {meaning.record_type for meaning in region.meanings}
    if table in (Sif, Scenario):
        hardware = table is Sif or not present <= {Scenario, Layer}
        lopa = table is Scenario or Scenario in present
        rows = (
            reader.rows
            if table is Sif and not lopa
            else _rows_with(reader, Sif, ElementRow, Device)
        )
        drafts = read_register(reader, rows, not lopa) if hardware else []
        return [*(read_scenarios(reader, reader.rows) if lopa else ()), *drafts]
    if table is ElementRow:
        drafts = read_elements(reader)
        return [*drafts, *_beside_elements(reader, drafts, present)]
    if table is Layer:
        return read_layers(reader)
    if any(meaning.role is Role.MODE for meaning in region.meanings):
        return read_failure_modes(reader)
    own, drafts = reader.own(table), []
    functions = reader.own(MachineFunction) if present > {MachinePart} else []
    records = [reader.draft(table, row, own) for row in reader.rows]
    if table is MachinePart and region.has("function_id"):
        place_orphans(records, "function_id")
    for row, draft in zip(reader.rows, records, strict=True):
        drafts.append(draft)
        reader.add_rest(draft, row)
        if table is Device:
            settle_listed_pfd(draft)
        if table is MachinePart and (tag := draft.cells.get("tag")):
            check_part_count(draft, tag, Parsed(machine_parts_in(tag.text)))
        if functions:
            drafts.append(replace(reader.draft(MachineFunction, row, functions), guest=True))
            drafts[-1].values |= {k: v for k, v in draft.values.items() if k == "function_id"}
        # An answer that is struck out, or still to be filled in, is none.
        if table is Answer and (reader.settle_strikes(row, own) or not draft.cells["answer"].text):
            account.claim(reader, [drafts.pop().row], own, Fate.KEPT)
    for draft in drafts if table is Answer else ():
        draft.findings = [found for found in draft.findings if found.level != "question"]
    return drafts


def _rows_with(reader: RowReader, *tables: type[Record]) -> list[int]:
    """Return the rows that name their SIF, or have a cell of their own for one of these tables."""
    columns = [c for c, m in reader.region.pairs if m.record_type in tables or m.name == "sif_id"]
    return [
        row
        for row in reader.rows
        if any(reader.is_own(row, c) or reader.is_for_all(c) for c in columns)
    ]


def _beside_elements(
    reader: RowReader, drafts: list[Draft], present: set[type[Record]]
) -> list[Draft]:
    """Return the SIFs and the scenarios in the rows of elements, each only once."""
    elements = (draft for draft in drafts if draft.record_type is ElementRow)
    owners = {row: each.values.get("sif_id", "") for each in elements for row, _ in each.read}
    found, own = [], reader.own(Sif)
    for row in reader.rows if Sif in present else ():
        found.append(sif := read_sif(reader, row, own))
        sif.guest, sif.values["sif_id"] = True, owners[row]
    columns = [c for c, m in reader.region.pairs if m.record_type in (Scenario, Layer)]
    like: dict[tuple[str, ...], list[int]] = {}
    for row in reader.rows if columns else ():
        if any(texts := [reader.text(row, column) for column in columns]):
            like.setdefault((fold(owners[row]), *texts), []).append(row)
    repeats = {rows[0]: rows[1:] for rows in like.values()}
    for scenario in read_scenarios(reader, list(repeats)) if repeats else ():
        scenario.values["sif_id"] = tuple(filter(None, [owners[scenario.row]]))
        scenario.read += [(row, each) for row in repeats[scenario.row] for _, each in scenario.read]
        found.append(scenario)
    return found

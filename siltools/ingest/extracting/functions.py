"""A function that is described again beside its parts, as one record."""

from collections.abc import Iterable
from dataclasses import replace

from siltools.ingest.cells.parsing import Problem
from siltools.ingest.drafts import Draft
from siltools.model.fields import Cell, Kind, Origin, fields_of, fold
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.machines import PLS, MachineFunction
from siltools.model.tables.register import Sif

_WORSE = {"mission_time": max, "stated_sil": min, "stated_rrf": min}
"""Where a function's rows differ in one of these, the value that counts."""
_NO_REGISTER = Problem(
    "column_may_matter", "This is not used, since no register lists the SIF. Give it in a register."
)


def with_functions_joined(drafts: list[Draft]) -> list[Draft]:
    """Fold each such row into the function's own. One that contradicts it stays, as a duplicate."""
    hardware = {draft.origin for draft in drafts if draft.record_type is ElementRow}
    _mark_specifications([draft for draft in drafts if draft.record_type is Sif])
    folded = _not_for_a_register(drafts)
    for table, key in ((Sif, "sif_id"), (MachineFunction, "function_id")):
        rows = [
            (fold(d.values.get(key, "")), d)
            for d in drafts
            if d.record_type is table and id(d) not in folded
        ]
        beside = [(name, d) for name, d in rows if d.guest or d.origin in hardware]
        listed = {name: d for name, d in reversed(rows) if not (d.guest or d.origin in hardware)}
        owners = dict(reversed(beside)) | listed
        for name, draft in beside:
            owner = owners[name]
            # Where machine functions are listed, a part that names another must stay an error.
            stray = table is MachineFunction and listed and name not in listed
            again = owner is not draft and (draft.guest or name in listed)
            if stray or (draft.guest and not name) or (again and _join(owner, draft)):
                folded.add(id(draft))
    return [draft for draft in drafts if id(draft) not in folded]


def _mark_specifications(sifs: list[Draft]) -> None:
    """A sheet that gives only the items of an SRS adds to the register, and is no second one."""
    fields = fields_of(Sif)
    items = {name for name, field in fields.items() if field.wording or field.is_time_to_act}
    sheets: dict[tuple[str, str], set[str]] = {}
    for draft in sifs:
        sheets.setdefault((draft.origin.file, draft.origin.sheet), set()).update(draft.cells)
    if any(names - items - {"sif_id"} for names in sheets.values()):
        for draft in sifs:
            names = sheets[draft.origin.file, draft.origin.sheet] - {"sif_id"}
            draft.guest |= names <= items and bool(names - {"description", "area"})


def _not_for_a_register(drafts: list[Draft]) -> set[int]:
    """Return the SIFs beside elements that have no target, and must not start a register.

    Entered, a mistyped id would pass for a SIF, or the SIFs with no hardware for mistakes.
    """
    sifs = [draft for draft in drafts if draft.record_type is Sif]
    targets = [name for name in fields_of(Sif) if name.startswith("target_")]
    bare = [sif for sif in sifs if sif.guest and sif.cells.keys().isdisjoint(targets)]
    rows = {d.origin: d for d in drafts if bare and d.record_type is ElementRow}
    bare = [sif for sif in bare if sif.origin in rows]
    if not bare or (len(bare) == len(sifs) and sifs_of(drafts) == sifs_of(bare)):
        return set()
    own = {id(sif) for sif in bare}
    known = sifs_of([sif for sif in sifs if id(sif) not in own])
    left = [sif for sif in bare if fold(sif.values.get("sif_id", "")) not in known]
    for sif in left:
        for name in ("demand_mode", "mission_time", "response_time", "process_safety_time"):
            if sif.values.get(name, "low") != "low" or sif.has_error(name):
                rows[sif.origin].report(_NO_REGISTER, cell=sif.cells[name])
    return {id(sif) for sif in left}


def sifs_of(drafts: Iterable[Draft]) -> set[str]:
    """Return the folded id of each SIF that any of these records names."""
    named = (draft.values.get("sif_id") or () for draft in drafts)
    return {fold(name) for ids in named for name in ((ids,) if isinstance(ids, str) else ids)}


def cell_from(cell: Cell, source: Origin, record: Draft) -> Cell:
    """Return a cell of another row or sheet, named so that it is found from a record's."""
    name = cell.column if cell.column[-1:].isdigit() else f"{cell.column}{source.row}"
    elsewhere = (source.file, source.sheet) != (record.origin.file, record.origin.sheet)
    return replace(cell, column=f"{source.sheet or source.file}!{name}" if elsewhere else name)


def _join(owner: Draft, other: Draft) -> bool:
    fields, own, more = fields_of(owner.record_type), owner.values, dict(other.values)
    level, own_level = more.pop("required_pl", ""), own.get("required_pl", "")
    for name in [n for n in more.keys() & own.keys() if fields[n].is_time_to_act]:
        # Of two times to act in, the shorter counts.
        (own if more[name] < own[name] else more).pop(name)
    for name in () if other.broken else more.keys() & own.keys() & _WORSE.keys():
        (more if _WORSE[name](own[name], more[name]) == own[name] else own).pop(name)
    differ = (n for n, value in more.items() if fold(str(own.get(n, value))) != fold(str(value)))
    if other.broken or any(fields[n].kind is not Kind.TEXT for n in differ):
        return False
    if level not in ("", *PLS) or (own.get("assessor") and len(more) > 1):
        return False
    if level > own_level and own_level in ("", *PLS):  # Of two levels, the higher counts.
        own.pop("required_pl", None)
        more["required_pl"] = level
        place = f"{other.origin.sheet or other.origin.file}, row {other.origin.row}"
        message = f"PL {level} is required of it in {place}, and that counts."
        owner.report(Problem("level_beside_parts", message), "required_pl")
    for name in more.keys() - own.keys():
        own[name] = more[name]
        if name in other.cells:
            owner.cells[name] = cell_from(other.cells[name], other.origin, owner)
    # Such a cell may say "none", which the SRS keeps.
    for name, cell in other.cells.items():
        if fields[name].wording and cell.text and name not in own:
            owner.cells[name] = cell_from(cell, other.origin, owner)
    owner.absorb(other)
    return True

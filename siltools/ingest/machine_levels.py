"""A required PL that stands in the rows of a machine function's parts."""

from dataclasses import replace

from siltools.ingest.cells import Problem
from siltools.ingest.columns import Column, Columns
from siltools.ingest.harvest import Draft
from siltools.ingest.layout import Header
from siltools.model.fields import fold
from siltools.model.tables.machines import PLS, MachineFunction, MachinePart


def required_levels(header: Header) -> Header | None:
    """Keep the function and its PLr of a header of parts that was read as one of functions."""
    kept = tuple(
        column
        if (m := column.meaning)
        and (m.name == "function_id" or (m.name == "required_pl" and not m.loose))
        else Column(column.index, column.header)
        for column in header.columns.all
    )
    columns = Columns(MachineFunction, kept)
    return replace(header, columns=columns) if columns.has("required_pl") else None


def with_levels_placed(drafts: list[Draft]) -> list[Draft]:
    """Fold each level beside a part into its function's own row, where the highest counts."""
    part_rows = {draft.origin for draft in drafts if draft.record_type is MachinePart}
    functions = [draft for draft in drafts if draft.record_type is MachineFunction]
    beside = [draft for draft in functions if draft.origin in part_rows]
    listed = [draft for draft in functions if draft.origin not in part_rows]
    # Where functions are listed, a part that names another must stay an error.
    owners = {_name(draft): draft for draft in reversed(listed or beside)}
    folded = set()
    for draft in beside:
        owner, level = owners.get(_name(draft)), draft.values.get("required_pl", "")
        own = owner.values.get("required_pl", "") if owner else ""
        # A row that stays is a duplicate, and so makes its function invalid.
        unsure = owner and (
            draft.findings or not _is_plain(draft) or (own and level > own and not _is_plain(owner))
        )
        if _name(draft) and (owner is draft or unsure):
            continue
        folded.add(id(draft))
        if owner and level > own:
            owner.values["required_pl"] = level
            owner.cells.pop("required_pl", None)
            place = f"{draft.origin.sheet or draft.origin.file}, row {draft.origin.row}"
            message = f"PL {level} is required of it in {place}, and that counts."
            owner.report(Problem("level_beside_parts", message), "required_pl")
    return [draft for draft in drafts if id(draft) not in folded]


def _name(function: Draft) -> str:
    return fold(function.values.get("function_id", ""))


def _is_plain(function: Draft) -> bool:
    """Return whether a row's level is blank or one PL. Any other stays, for validation to find."""
    level, cell = function.values.get("required_pl", ""), function.cells.get("required_pl")
    single = not cell or cell.text.lower().removeprefix("pl").strip("r _-") == level
    return level in ("", *PLS) and single

"""What a register's row says beyond its plain cells: more of the SIF above, or a second target."""

from bisect import bisect_left
from dataclasses import replace

from siltools.ingest.cells import SIL_WITH_FIGURE, parse_cell
from siltools.ingest.harvest import Draft
from siltools.ingest.rows import RowReader, take_twin
from siltools.ingest.vocabulary import Meaning
from siltools.ingest.words import plain
from siltools.model.fields import fold
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.register import Sif


def add_bracketed_targets(sif: Draft, reader: RowReader, row: int) -> None:
    """Take the 500 of ``SIL 2 (RRF 500)``, which asks more than the SIL does."""
    for column, meaning in reader.columns.of(Sif):
        text = reader.text(row, column.index) if meaning.name == "target_sil" else ""
        if len(text) > 6 and (found := SIL_WITH_FIGURE.fullmatch(plain(text))):
            target = Meaning(Sif, f"target_{found[2]}")
            cell, _ = reader.parse(row, column, meaning)
            take_twin(sif, target, cell, parse_cell(found[3], target.field))


def is_more_of(sif: Draft, above: Draft, reader: RowReader, row: int) -> bool:
    """Return whether a row goes on with the SIF above: its id is merged, or it has a new tag."""
    if any(above.values.get(name) != value for name, value in sif.values.items()):
        return False
    rows = reader.rows[
        bisect_left(reader.rows, (above.origin.row or 1) - 1) : bisect_left(reader.rows, row)
    ]
    for column in reader.columns.all:
        name, text = column.meaning.name if column.meaning else "", reader.text(row, column.index)
        if name == "sif_id" and (row, column.index) in reader.grid.merged:
            return True
        earlier = (fold(reader.text(r, column.index)) for r in rows)
        if name == "tag" and text and fold(text) not in earlier:
            return True
    return False


def without_echoes(drafts: list[Draft]) -> list[Draft]:
    """Drop a SIF's row on a sheet of hardware where it only repeats what the register says."""
    hardware = {draft.origin for draft in drafts if draft.record_type is ElementRow}
    sifs = [draft for draft in drafts if draft.record_type is Sif and "sif_id" in draft.values]
    listed = {fold(sif.values["sif_id"]): sif for sif in sifs if sif.origin not in hardware}
    echoes = {
        id(sif)
        for sif in sifs
        if sif.origin in hardware and not sif.findings
        if (own := listed.get(fold(sif.values["sif_id"])))
        and all(own.values.get(name) == value for name, value in sif.values.items())
    }
    return [draft for draft in drafts if id(draft) not in echoes]


def fold_into(above: Draft, sif: Draft) -> None:
    """Keep a further row's findings and other cells at the SIF's own row."""
    for found in sif.findings:
        message = f"{found.message} The cell is in row {found.row}."
        if not any((f.code, f.typed) == (found.code, found.typed) for f in above.findings):
            above.findings.append(replace(found, row=above.origin.row, message=message))
    for header, text in sif.extra.items():
        if text not in (known := above.extra.get(header, "")):
            above.extra[header] = f"{known}; {text}".lstrip("; ")

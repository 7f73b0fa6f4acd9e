"""Which layer a column such as ``Independent?`` speaks of, where its header names none."""

from dataclasses import replace

from siltools.ingest.columns import Column
from siltools.ingest.headers import match_header
from siltools.ingest.vocabulary import Meaning, Role
from siltools.ingest.wide_headers import ALL_LAYERS, ANY_LAYER, OWN_LAYER
from siltools.model.tables.hazards import Layer


def place_gates(columns: list[Column]) -> list[Column]:
    """Give each such column to the layer beside it; where that is not clear, to every layer."""
    named = {m.part for c in columns if (m := c.meaning) and m.role is not Role.GATE}
    gates = {column.index: gate for column in columns if (gate := _open_gate(column, named))}
    layers = {
        c.index: m.part
        for c in columns
        if (m := c.meaning) and m.record_type is Layer and c.index not in gates
        if m.part not in (ALL_LAYERS, OWN_LAYER)
    }
    if not layers:  # A HAZOP may ask the same of safeguards that earn no credit.
        return [replace(c, meaning=None) if c.index in gates else c for c in columns]
    placed = list(columns)
    for index, gate in gates.items():
        before = [part for i, part in layers.items() if i < index]
        after = [part for i, part in layers.items() if i > index]
        if min(gates) < min(layers):
            repeated = any(min(layers) < i < max(layers) for i in gates)
            part = after[0] if repeated and after else ""
        else:
            part = before[-1] if min(gates) < max(layers) else ""
        placed[index] = replace(columns[index], meaning=replace(gate, part=part))
    return placed


def _open_gate(column: Column, named: set[str]) -> Meaning | None:
    meaning = column.meaning or (None if column.ignored else match_header(column.header, Layer))
    gate = meaning and meaning.role is Role.GATE and meaning.part != OWN_LAYER
    return meaning if meaning and gate and meaning.part not in named - {"", ANY_LAYER} else None

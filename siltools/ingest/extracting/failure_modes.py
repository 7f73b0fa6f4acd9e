"""An FMEDA, which gives a device a row for each of its failure modes."""

import math
from dataclasses import replace

from siltools.ingest.cells.parsing import Problem, is_nothing
from siltools.ingest.cells.phrases import class_named
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.devices import without_pfd
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.layout import Pair, Role
from siltools.model.fields import Cell, Kind, fields_of, fold
from siltools.model.tables.hardware import Device


def read_failure_modes(reader: RowReader) -> list[Draft]:
    """Return each device with the sums of its modes' rates. A blank name repeats the one above."""
    own = reader.own(Device)
    roles = (Role.MODE, Role.CLASS, Role.COUNT)
    modes, classes, counts = ([p for p in own if p[1].role is role] for role in roles)
    figures = [pair for pair in own if pair[1].role not in roles]
    devices: dict[str, list[Draft]] = {}
    name = ""
    for row in reader.rows:
        mode = reader.draft(Device, row, figures)
        reader.add_rest(mode, row)
        without_pfd(mode)
        mode.extra |= {column.header: reader.text(row, column) for column, _ in modes}
        mode.read.append((row, modes))
        for pair in counts:
            _multiply(mode, reader.parse(row, *pair)[1].value, pair)
        _classify(mode, reader, classes)
        name = mode.values.setdefault("device_id", name) or name
        devices.setdefault(fold(name), []).append(mode)
    return [device for rows in devices.values() for device in added_up(rows)]


def _multiply(mode: Draft, count: object, pair: Pair) -> None:
    """A count that cannot be applied stays open."""
    fields = fields_of(Device)
    rates = {name: value for name, value in mode.values.items() if fields[name].kind is Kind.RATE}
    if isinstance(count, int) and count > 0 and all(isinstance(v, float) for v in rates.values()):
        mode.values |= {name: float(f"{rate * count:.14g}") for name, rate in rates.items()}
        mode.read.append((mode.row, [pair]))


def _classify(mode: Draft, reader: RowReader, classes: list[Pair]) -> None:
    """A failure is dangerous and undetected unless its row says otherwise, and only that."""
    texts = [column.words.get(t := reader.text(mode.row, column), t) for column, _ in classes]
    named = {p: class_named(t) for p, t in zip(classes, texts, strict=True) if not is_nothing(t)}
    unsplit = [found for found in mode.findings if found.code == "unsplit_rate"]
    mode.read.append((mode.row, [pair for pair in named if unsplit and named[pair]]))
    if not (unsplit and named and all(named.values())):
        return
    said, values = set().union(*named.values()), mode.values
    mode.findings.remove(unsplit[0])
    rate = values.pop("lambda_du")
    dangerous = "dangerous" in said or said.isdisjoint(("safe", "idle"))
    if dangerous and "dc" in values and "undetected" not in said:
        values["lambda_d"] = rate  # Of a detected failure, diagnostics find only their share.
        return
    values.pop("dc", None)
    detected = "detected" in said and "undetected" not in said
    kind = ("d" if dangerous else "s") + ("d" if detected else "u")
    values |= {f"lambda_{kind}": rate} if dangerous or "idle" not in said else {"lambda_du": 0.0}


def added_up(modes: list[Draft]) -> list[Draft]:
    """Of any figure but a rate the worst counts. Uncertain rates do not add, and stay apart."""
    fields, first = fields_of(Device), modes[0]
    numbers = (
        value for mode in modes for name, value in mode.values.items() if fields[name].numeric
    )
    if len(modes) == 1 or not all(
        isinstance(value, int | float) and value >= 0 for value in numbers
    ):
        return modes
    for values in (mode.values for mode in modes if "lambda_d" in mode.values):
        dangerous, share = values.pop("lambda_d"), values.pop("dc", 0.0)
        values.setdefault("lambda_du", dangerous * (1 - share))
        values.setdefault("lambda_dd", max(dangerous - values["lambda_du"], 0.0))
    for name, field in fields.items():
        if not (given := [mode.values[name] for mode in modes if name in mode.values]):
            continue
        if field.kind is Kind.RATE or name == "pfd":
            first.values[name] = float(f"{math.fsum(given):.14g}")
            typed = [
                c.text for mode in modes if name in mode.values and (c := mode.cells.get(name))
            ]
            first.cells[name] = replace(first.cells.get(name, Cell("")), text=" + ".join(typed))
        elif field.kind is not Kind.TEXT and field.kind is not Kind.ID:
            first.values[name] = min(given) if field.low_is_cautious else max(given)
    for mode in modes[1:]:
        first.absorb(mode)
    first.report(Problem("modes_added", f"Its rates are the sums of {len(modes)} failure modes."))
    return [first]

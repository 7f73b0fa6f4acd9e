"""A table of elements, which may give each device's rates in its row."""

import re
from collections.abc import Iterator
from itertools import groupby, zip_longest

from siltools.ingest.cells.parsing import Problem
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.devices import gives_figure, settle_pfd
from siltools.ingest.extracting.failure_modes import added_up
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.extracting.several_devices import count_tags
from siltools.ingest.layout import Pair, Role
from siltools.model.fields import Cell, Kind, fold
from siltools.model.tables.hardware import Device, ElementRow

_SIF_FROM_ABOVE = Problem(
    "sif_from_above", "Each function is named in its first row only, so this row belongs to it."
)
ORPHAN_BELOW = Problem(
    "element_without_sif",
    "The next row has no sif_id, so it may be more of this SIF. Give every row its SIF.",
)


def read_elements(reader: RowReader) -> list[Draft]:
    """Return each row's element, and the devices whose rates stand in those rows."""
    own, rates, region = reader.own(ElementRow), reader.own(Device), reader.region
    further = [pair for pair in own if pair[1].role is Role.LONGER]
    own = [pair for pair in own if pair not in further]
    drafts: list[Draft] = []
    devices: dict[str, list[Draft]] = {}
    elements = [reader.draft(ElementRow, row, own) for row in reader.rows]
    place_orphans(elements, "sif_id")
    count_tags(elements)
    for element in elements:
        reader.add_rest(element, element.row)
        reader.lengthen(element, further)
    for element, device in _with_devices(reader, elements, rates):
        drafts.append(element)
        if device and gives_figure(device):
            element.read += device.read
            settle_pfd(element, device)
            if not (region.has("tag") or region.has("device_id")):
                element.values["tag"] = device.values.get("description", "")
            names = (element.values.get(name) for name in ElementRow.identity)
            name = element.values.setdefault("device_id", " ".join(filter(None, names)))
            like = devices.setdefault(fold(name), [])
            if device.findings or all(device.values != other.values for other in like):
                like.append(device)
                device.cells["device_id"] = element.cells.get("device_id") or Cell(name)
        elif device:
            element.extra |= {cell.header: cell.text for cell in device.cells.values() if cell.text}
            heeded = [Kind.TEXT]
            capable = "systematic_capability" in device.values and not device.findings
            if capable and (listed := element.values.get("device_id")):
                own_values = {"systematic_capability": device.values["systematic_capability"]}
                values = own_values | {"device_id": listed}
                drafts.append(Draft(Device, device.origin, values, device.cells, guest=True))
                heeded.append(Kind.SIL)
            element.read.append((element.row, [p for p in rates if p[1].field.kind in heeded]))
    for like in devices.values():
        like = [d for d in like if "pfd" not in d.values] or like
        for device in like if len({repr(d.values) for d in like}) > 1 else like[:1]:
            device.values["device_id"] = device.cells["device_id"].text
            drafts.append(device)
    return drafts


def _with_devices(
    reader: RowReader, elements: list[Draft], rates: list[Pair]
) -> Iterator[tuple[Draft, Draft | None]]:
    """Yield each element with its row's device. The rows of one's failure modes add up."""
    modes = [pair for pair in rates if pair[1].role is Role.MODE]
    figures = [pair for pair in rates if pair not in modes]
    for _, group in groupby(elements, lambda each: dict(each.values) if modes else each.row):
        rows = list(group)
        devices = [reader.draft(Device, each.row, figures) for each in rows if figures]
        named = {reader.text(each.row, column) for each in rows for column, _ in modes}
        if (
            modes
            and len(named) == len(rows)
            and len(one := added_up(devices) if devices else []) == 1
        ):
            rows[0].read += [(each.row, modes) for each in rows]
            for each in rows[1:]:
                rows[0].absorb(each)
            rows, devices = rows[:1], one
        yield from zip_longest(rows, devices)


def place_orphans(elements: list[Draft], key: str) -> None:
    """A blank id repeats the one above only where every function is written that way."""
    named = "".join("x" if element.cells[key].text else " " for element in elements)
    in_blocks = bool(re.fullmatch(r"(x +)+", named))
    above = None
    for element in elements:
        if key in element.values:
            above = element
        elif above and in_blocks and not element.cells[key].text:
            element.values[key] = above.values[key]
            element.report(_SIF_FROM_ABOVE, key)
        elif above and key == "sif_id":
            above.report(ORPHAN_BELOW, key)

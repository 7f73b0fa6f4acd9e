"""A table of elements, which may give each device's rates in its row."""

import re

from siltools.ingest.cells import Problem
from siltools.ingest.harvest import Draft
from siltools.ingest.rows import RowReader
from siltools.ingest.several_devices import count_tags
from siltools.model.fields import Cell, fold
from siltools.model.tables.hardware import Device, ElementRow

_SIF_FROM_ABOVE = Problem(
    "sif_from_above", "Each SIF is named in its first row only, so this row is that SIF's."
)
ORPHAN_BELOW = Problem(
    "element_without_sif",
    "The next row has no sif_id, so it may be more of this SIF. Give every row its SIF.",
)


def read_elements(reader: RowReader) -> list[Draft]:
    """Return each row's element, and the devices whose rates stand in those rows."""
    own, rates = reader.columns.of(ElementRow), reader.columns.of(Device)
    drafts: list[Draft] = []
    devices: dict[str, list[Draft]] = {}
    elements = [reader.draft(ElementRow, row, own) for row in reader.rows]
    _place_orphans(elements)
    count_tags(elements)
    for row, element in zip(reader.rows, elements, strict=True):
        reader.add_rest(element, row)
        drafts.append(element)
        device = reader.draft(Device, row, rates) if rates else None
        if device and gives_rate(device):
            if not (reader.columns.has("tag") or reader.columns.has("device_id")):
                element.values["tag"] = device.values.get("description", "")
            names = (element.values.get(name) for name in ElementRow.identity)
            name = element.values.setdefault("device_id", " ".join(filter(None, names)))
            like = devices.setdefault(fold(name), [])
            if device.findings or all(device.values != other.values for other in like):
                like.append(device)
                device.cells["device_id"] = element.cells.get("device_id") or Cell(name)
        elif device:
            element.extra |= {cell.header: cell.text for cell in device.cells.values() if cell.text}
    for like in devices.values():
        for device in like if len({repr(d.values) for d in like}) > 1 else like[:1]:
            device.values["device_id"] = device.cells["device_id"].text
            drafts.append(device)
    return drafts


def _place_orphans(elements: list[Draft]) -> None:
    """A blank sif_id repeats the one above only where every SIF is written that way."""
    named = "".join("x" if element.cells["sif_id"].text else " " for element in elements)
    in_blocks = bool(re.fullmatch(r"(x +)+", named))
    above = None
    for element in elements:
        if "sif_id" in element.values:
            above = element
        elif above and in_blocks and not element.cells["sif_id"].text:
            element.values["sif_id"] = above.values["sif_id"]
            element.report(_SIF_FROM_ABOVE, "sif_id")
        elif above:
            above.report(ORPHAN_BELOW, "sif_id")


def gives_rate(device: Draft) -> bool:
    broken = {finding.field for finding in device.findings if finding.severity == "error"}
    return any(name in device.values or name in broken for name in Device.needs_one_of)

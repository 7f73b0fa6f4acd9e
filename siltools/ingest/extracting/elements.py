"""A table of elements, which may give each device's rates in its row."""

import re
from typing import cast

from siltools.ingest.cells.parsing import Problem
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.extracting.several_devices import count_tags
from siltools.ingest.layout import RATES, Role
from siltools.model.fields import Cell, Kind, fold
from siltools.model.quantities import HOURS_PER_YEAR, point
from siltools.model.tables.hardware import Device, ElementRow

_SIF_FROM_ABOVE = Problem(
    "sif_from_above", "Each SIF is named in its first row only, so this row is that SIF's."
)
_UNEXPLAINED = Problem(
    "part_pfd_higher",
    "The file's own PFD for this part is well above what its rate and test interval give, and is "
    "not used. Check those figures and their units.",
)
_LONG_MISSION, _LONG_REPAIR = 30 * HOURS_PER_YEAR, 200.0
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
    _place_orphans(elements)
    count_tags(elements)
    for row, element in zip(reader.rows, elements, strict=True):
        reader.add_rest(element, row)
        reader.lengthen(element, further)
        drafts.append(element)
        device = reader.draft(Device, row, rates) if rates else None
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
            element.read.append((row, [p for p in rates if p[1].field.kind is Kind.TEXT]))
    for like in devices.values():
        like = [d for d in like if "pfd" not in d.values] or like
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


def gives_figure(device: Draft) -> bool:
    """Return whether a row gives a device's rate or its PFD."""
    return (
        any(name in device.values or device.has_error(name) for name in RATES)
        or "pfd" in device.values
    )


def without_pfd(device: Draft) -> float | None:
    """Take the PFD from a device that has a rate, and return it."""
    if not any(name in device.values or device.has_error(name) for name in RATES):
        return None
    device.findings = [found for found in device.findings if found.field != "pfd"]
    return cast("float | None", device.values.pop("pfd", None))


def settle_pfd(element: Draft, device: Draft) -> None:
    """Beside a rate, a PFD is a result. One that the row's figures cannot explain is asked about.

    The bound is twice the unavailability of the worst voting that the row allows, with the
    failures that no test finds left for a long mission.
    """
    stated, rates, own = without_pfd(device), device.values, element.values
    device.guest = "pfd" in rates
    rate = rates.get("lambda_du", rates.get("lambda_d"))
    if stated and rate is not None and "test_interval" in own:
        found = float(point(own.get("ptc", rates.get("ptc", 1.0))))
        hours = found * own["test_interval"] + (1 - found) * _LONG_MISSION
        bound = point(rate) * hours + point(rates.get("lambda_dd", 0.0)) * _LONG_REPAIR
        if stated > bound * getattr(own.get("voting"), "n", 1) + point(rates.get("p_tif", 0.0)):
            element.report(_UNEXPLAINED, cell=device.cells["pfd"])


def without_stated_pfds(drafts: list[Draft]) -> list[Draft]:
    """Drop a PFD in an element's row where a handbook has that device: it is a result."""
    devices = [draft for draft in drafts if draft.record_type is Device]
    listed = {fold(device.values.get("device_id", "")) for device in devices if not device.guest}
    stated = {id(d) for d in devices if d.guest and fold(d.values["device_id"]) in listed}
    return [draft for draft in drafts if id(draft) not in stated] if stated else drafts

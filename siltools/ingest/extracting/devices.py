"""A device whose rate or declared PFD stands in the row of its element."""

from typing import cast

from siltools.ingest.cells.parsing import Parsed, Problem
from siltools.ingest.cells.quantities import UNREADABLE
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.functions import cell_from
from siltools.ingest.extracting.rows import take_twin
from siltools.ingest.layout import RATES, Meaning
from siltools.model.fields import Kind, fields_of, fold
from siltools.model.quantities import HOURS_PER_YEAR, point
from siltools.model.tables.hardware import Device

_UNEXPLAINED = Problem(
    "part_pfd_higher",
    "The file's own PFD for this part is well above what its rate and test interval give, and is "
    "not used. Check those figures and their units.",
)
_CAPABILITY = Meaning(Device, "systematic_capability")
_LONG_INTERVAL, _LONG_MISSION, _LONG_REPAIR = 5 * HOURS_PER_YEAR, 30 * HOURS_PER_YEAR, 200.0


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
    """Beside a rate, a PFD is a result. One that the row cannot explain is asked about."""
    stated, rates, own = without_pfd(device), device.values, element.values
    device.guest = "pfd" in rates
    if rates.get("lambda_du", rates.get("lambda_d")) == 0:
        # It needs no test, so the cell may say so in any words.
        wordy = (UNREADABLE, "test_interval")
        element.findings = [f for f in element.findings if (f.code, f.field) != wordy]
    if "test_interval" in own:
        _check_pfd(stated, element, device, own["test_interval"])


def settle_listed_pfd(device: Draft) -> None:
    """In a list of devices, the PFD is held to a long interval, as the maker's is not known."""
    _check_pfd(without_pfd(device), device, device, _LONG_INTERVAL)


def _check_pfd(stated: float | None, row: Draft, device: Draft, interval: float) -> None:
    """The bound is twice the unavailability of the worst voting that the row allows, with the
    failures that no test finds left for a long mission.
    """
    rates, own = device.values, row.values
    if stated and (rate := rates.get("lambda_du", rates.get("lambda_d"))) is not None:
        found = float(point(own.get("ptc", rates.get("ptc", 1.0))))
        hours = found * interval + (1 - found) * _LONG_MISSION
        bound = point(rate) * hours + point(rates.get("lambda_dd", 0.0)) * _LONG_REPAIR
        if stated > bound * getattr(own.get("voting"), "n", 1) + point(rates.get("p_tif", 0.0)):
            row.report(_UNEXPLAINED, cell=device.cells["pfd"])


def with_devices_joined(drafts: list[Draft]) -> list[Draft]:
    """Fold a device that is listed with no rate into the FMEDA or other sheet that gives it."""
    devices = [(fold(d.values.get("device_id", "")), d) for d in drafts if d.record_type is Device]
    rated = {name: each for name, each in devices if name and gives_figure(each) and not each.guest}
    folded = set()
    for name, bare in (pair for pair in devices if pair[0] in rated and not gives_figure(pair[1])):
        owner, fields = rated[name], fields_of(Device)
        differ = (n for n, value in bare.values.items() if owner.values.get(n, value) != value)
        apart = (bare.origin.file, bare.origin.sheet) != (owner.origin.file, owner.origin.sheet)
        if apart and all(fields[n].kind in (Kind.TEXT, Kind.ID) for n in differ):
            for field in bare.values.keys() - owner.values.keys():
                owner.values[field] = bare.values[field]
                owner.cells[field] = cell_from(bare.cells[field], bare.origin, owner)
            owner.absorb(bare)
            folded.add(id(bare))
    return [draft for draft in drafts if id(draft) not in folded] if folded else drafts


def without_guest_devices(drafts: list[Draft]) -> list[Draft]:
    """Drop what an element's row says of a device that is listed elsewhere.

    Its PFD is a result. Of its systematic capability and the listed one, the lower counts.
    """
    devices = [(fold(d.values.get("device_id", "")), d) for d in drafts if d.record_type is Device]
    declared = {name: [each] for name, each in devices if each.guest and gives_figure(each)}
    # Where an FMEDA and a list of devices both have it, the list is yet to be folded in.
    listed: dict[str, list[Draft]] = {}
    for name, each in devices:
        if not each.guest:
            listed.setdefault(name, []).append(each)
    dropped = set()
    for name, guest in devices:
        if guest.guest and (name in listed or not gives_figure(guest)):
            dropped.add(id(guest))
            level = guest.values.get(_CAPABILITY.name)
            owners = [] if level is None else listed.get(name) or declared.get(name, [])
            for owner in [each for each in owners if _CAPABILITY.name in each.values] or owners[:1]:
                cell = cell_from(guest.cells[_CAPABILITY.name], guest.origin, owner)
                take_twin(owner, _CAPABILITY, cell, Parsed(level))
    return [draft for draft in drafts if id(draft) not in dropped] if dropped else drafts

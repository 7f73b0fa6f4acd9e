"""Gives each device the rate that is computed with, from its field records or its logged tests."""

import dataclasses
import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from siltools.model.case import undetected_rate
from siltools.model.fields import Record, fold
from siltools.model.notation import scientific
from siltools.model.quantities import InputId
from siltools.model.results.field_data import RateUpdate
from siltools.model.results.findings import Finding, finding
from siltools.model.results.service import LoggedRate
from siltools.model.tables import Tables
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.operations import FieldRecord
from siltools.model.tags import tags_in
from siltools.rules.ledger import Ledger
from siltools.rules.near_ids import skeleton, suggestion
from siltools.service.logbook import Evidence, Logbook
from siltools.uncertainty.field_data import (
    NO_HANDBOOK,
    UNLIKELY,
    Belief,
    count_p_value,
    prior_of,
    refutes,
)
from siltools.validate.devices import with_error_factor


@dataclass(frozen=True)
class Handbook:
    """The devices as they are computed with. Each mapping is by the device's folded id."""

    devices: Mapping[str, Device]
    """With their error factors and field records in their rates."""
    records: Mapping[str, Sequence[FieldRecord]]
    """The field records that each rests on, and the bad ones that may be its own."""
    updates: Mapping[str, RateUpdate]
    unusable: frozenset[str]
    """The devices that an error touches, in their own row or in a field record."""
    logged: Mapping[str, LoggedRate]
    """What the log of tests says of each, whether or not that moved its rate."""

    def rows_behind(self, device_ids: Iterable[str]) -> Iterator[Record]:
        """Yield the rows that these devices' rates rest on, bad ones too."""
        for name in map(fold, device_ids):
            if name in self.devices:
                yield from (self.devices[name], *self.records.get(name, ()))

    def usable(self, device_id: str) -> Device | None:
        return None if fold(device_id) in self.unusable else self.devices.get(fold(device_id))


def update_handbook(
    tables: Tables, ledger: Ledger, logbook: Logbook | None = None, learning: str = "worse"
) -> Handbook:
    """Update each sound device from its field records, if all of those are sound too.

    One that has none learns from the logbook, as the setting ``learn_from_tests`` allows.
    """
    devices = {fold(row.device_id): with_error_factor(row) for row in tables[Device]}
    devices.pop("", None)
    records = _link(tables, devices, ledger)
    ledger.add(list(_check_records(tables[FieldRecord], ledger)))
    updates, logged = {}, {}
    # A log that is in doubt may lack failures, and so lowers no rate.
    learning = "worse" if learning == "both" and logbook and logbook.in_doubt else learning
    for name, evidence in logbook.evidence().items() if logbook else ():
        if name in devices and ledger.sound(device := devices[name]):
            logged[name], learned = _learn(device, evidence, learning, records.get(name), ledger)
            if learned:
                updates[name] = update = learned[1]
                basis = (update.du_failures, update.handbook_lambda_du)
                devices[name] = dataclasses.replace(learned[0], logged=basis)
    for name, own in records.items():
        if all(map(ledger.sound, (devices[name], *own))) and (
            prior := _prior(devices[name], own, ledger)
        ):
            devices[name], updates[name] = _update(devices[name], prior, _counts(own))
            ledger.add(_surprise(updates[name], own[0], "du_failures"))
    unusable = (
        name
        for name, device in devices.items()
        if not all(map(ledger.sound, (device, *records.get(name, ()))))
    )
    return Handbook(devices, records, updates, frozenset(unusable), logged)


def unknown_device(device_id: str, devices: Mapping[str, Device]) -> str:
    """Return the message on an id that names no device."""
    hint = suggestion(device_id, (device.device_id for device in devices.values()))
    return f"No device is called '{device_id}'. Add it, or correct the id.{hint}"


def _link(
    tables: Tables, devices: Mapping[str, Device], ledger: Ledger
) -> dict[str, list[FieldRecord]]:
    """A record that names no device is charged to those that it probably means."""
    records: dict[str, list[FieldRecord]] = defaultdict(list)
    owners: list[str] = []
    for row in tables[FieldRecord]:
        if fold(row.device_id) in devices:
            owners = [fold(row.device_id)]
        elif row.device_id:
            message = unknown_device(row.device_id, devices)
            ledger.add([finding("unknown_device", message, row, "device_id")])
            owners = _meant(row.device_id, devices, tables[ElementRow])
        for owner in owners:  # A blank id most likely means "as above".
            records[owner].append(row)
    return {name: sorted(own, key=lambda row: row.key) for name, own in records.items()}


def _meant(typed: str, devices: Mapping[str, Device], elements: Sequence[ElementRow]) -> list[str]:
    """Return the device whose id is nearest, and those of the items with this tag."""
    skeletons = {skeleton(name): name for name in sorted(devices)}
    near = difflib.get_close_matches(skeleton(typed), skeletons, n=1, cutoff=0.8)
    # A plain tag names its twins too.
    keys = tags_in(typed, *(typed + letter for letter in "AB"), re.sub(r"(?<=\d)\D$", "", typed))
    tagged = {fold(row.device_id) for row in elements if not keys.isdisjoint(tags_in(row.tag))}
    return sorted({*map(skeletons.__getitem__, near), *(tagged & devices.keys())})


def _check_records(rows: Sequence[FieldRecord], ledger: Ledger) -> Iterator[Finding]:
    seen = set()
    for row in sorted(filter(ledger.sound, rows), key=lambda row: row.key):
        if row.du_failures and not row.operating_hours:
            message = "Failures need a time in service. Give the hours, added up over all units."
            yield finding("no_service_time", message, row, "operating_hours")
        # The user's own columns, such as a year or a site, tell like records apart.
        content = (fold(row.device_id), row.operating_hours, row.du_failures, *row.extra.items())
        if content in seen:
            message = (
                f"Another record of '{row.device_id}' is the same, and both are counted. Remove "
                "one if it is a copy, or add a column, such as the year, that tells them apart."
            )
            yield finding(
                "repeated_record",
                message,
                row,
                "operating_hours",
                subject=fold(row.device_id),
                values=content[1:3],
            )
        seen.add(content)


def _belief(device: Device) -> Belief | None:
    try:
        if device.lambda_du is not None:
            return prior_of(device.lambda_du)
        return prior_of(device.lambda_d or 0.0, device.dc or 0.0)
    except (ValueError, OverflowError):
        return None


def _immovable(device: Device) -> str:
    return (
        f"No record can move the lambda_du of '{device.device_id}', which is 0 or has no "
        "finite spread. Give the device a rate above 0, and check its error factor."
    )


def _prior(device: Device, records: Sequence[FieldRecord], ledger: Ledger) -> Belief | None:
    prior = _belief(device)
    for row in () if prior else records:
        code = "no_prior" if row.du_failures else "records_not_used"
        ledger.add([finding(code, _immovable(device), row, "device_id")])
    return prior


def _learn(
    device: Device,
    evidence: Evidence,
    learning: str,
    records: Sequence[FieldRecord] | None,
    ledger: Ledger,
) -> tuple[LoggedRate, tuple[Device, RateUpdate] | None]:
    """Return what the log says of a device, and the device as updated if that is to be used."""
    failures, handbook, prior = (
        len(evidence.failures),
        float(undetected_rate(device)),
        _belief(device),
    )
    learned = _update(device, prior, [(failures, evidence.hours)]) if prior else None
    rate = learned[1].lambda_du if learned else None
    # With no failure, a posterior's mean can only be higher because the handbook gives a median.
    is_worse = bool(failures and rate and rate > handbook)
    is_news = is_worse or (learning == "both" and evidence.hours > 0)
    lead = (
        f"The log has {failures} undetected failure{'s' * (failures > 1)} of '{device.device_id}'"
    )
    if records or learning == "no":
        learned = None
        if is_worse and failures > sum(n for n, _ in _counts(records or ())):
            why = "its field records alone count" if records else 'learn_from_tests is "no"'
            message = f"{lead}, which would raise its rate to {scientific(rate or 0.0)}, but {why}."
            ledger.add([finding("log_not_learned_from", message, device, "device_id")])
    elif failures and not learned:
        message = f"{lead}. {_immovable(device)}"
        ledger.add(
            [finding("failure_not_counted", message, device, "device_id", values=[failures])]
        )
    elif learned and is_news:
        ledger.add(_surprise(learned[1], device, "device_id"))
    row = LoggedRate(
        device_id=device.device_id,
        items=evidence.items,
        tested_hours=evidence.hours,
        du_failures=failures,
        expected_failures=handbook * evidence.hours,
        handbook_lambda_du=handbook,
        logged_lambda_du=rate,
        used=bool(learned and is_news),
    )
    return row, learned if row.used else None


def _counts(records: Sequence[FieldRecord]) -> list[tuple[int, float]]:
    return [(row.du_failures or 0, row.operating_hours or 0.0) for row in records]


def _update(
    device: Device, prior: Belief, counts: Sequence[tuple[int, float]]
) -> tuple[Device, RateUpdate]:
    """``counts`` has the failures and the hours of each record."""
    failures, hours = sum(n for n, _ in counts), sum(time for _, time in counts)
    source = InputId(device.table, device.key, "lambda_du", device.device_id)
    handbook = float(undetected_rate(device))
    alone = NO_HANDBOOK.updated(failures, hours).mean if failures and hours else 0.0
    if refutes(failures, handbook * hours) and alone > prior.updated(failures, hours).mean:
        prior = NO_HANDBOOK
    rate = dataclasses.replace(prior.updated(failures, hours).distribution, source=source)
    update = RateUpdate(
        device_id=device.device_id,
        handbook_lambda_du=handbook,
        lambda_du=rate.point,
        upper_70=float(rate.quantile(np.array(0.7))),
        operating_hours=hours,
        du_failures=failures,
        expected_failures=handbook * hours,
        p_value=count_p_value(failures, handbook * hours),
        prior_shape=prior.failures,
        prior_hours=prior.hours,
    )
    # Too few failures may be a gap in the records, and too many a handbook that does not fit.
    # One bad record may be of a service that the others drown.
    bad = (NO_HANDBOOK.updated(n, t).mean for n, t in counts if t and refutes(n, handbook * t))
    rival = max(alone, handbook * (update.p_value < UNLIKELY), *bad)
    rival_rate = rival if rival > rate.point else None
    return dataclasses.replace(device, lambda_du=rate, rival_rate=rival_rate), update


def _surprise(update: RateUpdate, record: Record, field: str) -> Iterator[Finding]:
    if update.p_value >= UNLIKELY:
        return
    advice = (
        "Look for a systematic cause, or a service that the handbook does not cover."
        if update.du_failures > update.expected_failures
        else "Check that every failure was recorded, and that the tests could find them."
    )
    message = (
        f"The records of '{update.device_id}' are unlikely under the handbook rate of "
        f"{scientific(update.handbook_lambda_du)} per hour: it predicts "
        f"{scientific(update.expected_failures)} failures, and they hold {update.du_failures} "
        f"(p = {scientific(update.p_value, 2)}). The rate used is "
        f"{scientific(update.lambda_du)}. {advice}"
    )
    yield finding("unlikely_field_data", message, record, field)
    if not update.prior_hours:
        message = (
            f"The records of '{update.device_id}' refute its handbook rate, so they alone count."
        )
        yield finding("handbook_refuted", message, record, field)

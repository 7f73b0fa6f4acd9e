"""Joins the logs to the plant's items and SIFs.

An error in a log leaves the design's verdict alone, so these findings never go through the ledger.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from siltools.model.case import Part
from siltools.model.dates import day_of, hours_of
from siltools.model.fields import fold
from siltools.model.logs import Log, Mask
from siltools.model.results.findings import Finding, finding
from siltools.model.settings import Settings
from siltools.model.tables import Tables
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.logs import LOG_TABLES, LoggedBypass, LoggedDemand, LoggedTest
from siltools.model.tables.register import Sif
from siltools.model.tags import listed_tags, tag_key
from siltools.plant.tagging import Tag
from siltools.rules.ledger import Ledger
from siltools.service.history import History, Periods, next_pass
from siltools.service.inventory import Inventory, tagged_parts
from siltools.service.logbook import Flaw, Logbook, Outage, installed_at
from siltools.validate.elements import fill_blanks
from siltools.validate.log_events import (
    Events,
    Unrestored,
    Work,
    add_bypasses,
    add_demands,
    add_tests,
    assets_of,
    failed_rows,
)
from siltools.validate.log_sheet import LAYER, Lookalikes, Sheet
from siltools.validate.structure import plan_subsystems

_ADD = {LoggedTest: add_tests, LoggedDemand: add_demands, LoggedBypass: add_bypasses}
_NO_WORK: Work = (np.empty(0), np.empty(0, np.int8), np.empty(0, bool))


class Service(NamedTuple):
    """What became of a project's logs."""

    logbook: Logbook | None = None
    """``None`` where there are none, or they are not used."""
    findings: tuple[Finding, ...] = ()
    bad_rows: tuple[Mask, ...] = ()
    """For each log that is used."""


def split_findings(
    findings: Iterable[Finding], logs: Sequence[Log]
) -> tuple[list[Finding], list[Finding]]:
    """Return the findings on the design, and those on the logs."""
    found: tuple[list[Finding], list[Finding]] = [], []
    for each in findings:
        own = (log for log in logs if _is_in(each, log) and _index_of(each, log) is not None)
        found[each.input_table in LOG_TABLES or any(own)].append(each)
    return found


def read_logs(
    tables: Tables, settings: Settings, ledger: Ledger, earlier: Sequence[Finding]
) -> Service:
    """Return the logbook. ``earlier`` are the findings on the logs so far."""
    if not tables.logs:
        message = "in_service is set, but there is no table of tests, demands or bypasses."
        note = replace(finding("no_logs", message), file="project.toml", field="in_service")
        return Service(findings=(*earlier, *[note] * bool(settings.in_service)))
    if settings.in_service is None:
        return Service(findings=tuple(_not_used(tables)))
    start, as_of = hours_of(settings.in_service), hours_of(settings.as_of or date.today())
    inventory = _inventory(tables, settings, ledger)
    lookalikes = Lookalikes(_names(tables, inventory))
    sheets = [Sheet(log, inventory, lookalikes, as_of) for log in tables.logs]
    flaws: dict[str, list[Flaw]] = defaultdict(list)
    strays = [found for found in earlier if not any(_is_in(found, log) for log in tables.logs)]
    events = Events([installed_at(asset, start) for asset in inventory.assets])
    for sheet in sheets:
        _place(sheet, [found for found in earlier if _is_in(found, sheet.log)], flaws)
        _ADD[sheet.log.record_type](sheet, events)
    work = [_in_order(events.work[asset]) for asset in range(len(inventory.assets))]
    ended = [_ended(each, work, events.installed, as_of) for each in events.unrestored]
    outages = _once([*events.outages, *ended])
    findings = [*strays, *(found for sheet in sheets for found in sheet.findings)]
    on_tests = [found for found in findings if found.input_table == LoggedTest.table]
    if all(log.record_type is not LoggedTest for log in tables.logs):
        message = "There is no table of tests, so no item counts as tested since in_service."
        findings.append(finding("no_test_log", message))
    logbook = Logbook(
        inventory,
        start,
        as_of,
        list(_histories(work, events.installed, outages)),
        outages,
        sorted(events.failures.values(), key=lambda f: (np.nan_to_num(f.time), *f[1:4])),
        {sif: sorted(demands.values()) for sif, demands in events.demands.items()},
        flaws,
        any(found.level in ("error", "question") for found in on_tests),
    )
    return Service(logbook, tuple(dict.fromkeys(findings)), tuple(each.bad for each in sheets))


def _not_used(tables: Tables) -> Iterator[Finding]:
    if log := next((log for log in tables.logs if len(log.rows)), None):
        message = (
            "The logs are not used, so no failure, bypass or missed test in them counts. Say in "
            'project.toml when the plant came into service, as in in_service = "2020-01-01".'
        )
        asked = replace(log.finding("logs_not_used", message), subject="in_service")
        yield from [replace(asked, sif_id=name) for name in _sif_ids(tables).values()] or [asked]


def _sif_ids(tables: Tables) -> dict[str, str]:
    """Return each SIF's id by its folded form, spelt as its verdict has it."""
    named = [name for row in tables[Scenario] for name in row.sif_id]
    named += [row.sif_id for row in tables[ElementRow]]
    spellings = [*sorted(named, reverse=True), *(row.sif_id for row in tables[Sif][::-1])]
    return {fold(name): name for name in spellings if name}


def _inventory(tables: Tables, settings: Settings, ledger: Ledger) -> Inventory:
    """The rates rest on the items, so these are found before any SIF's case is built."""
    devices = {fold(device.device_id): device for device in tables[Device]}
    parts: dict[str, list[Part]] = defaultdict(list)
    for row in tables[ElementRow]:
        parts[fold(row.sif_id)].append(
            fill_blanks(row, devices.get(fold(row.device_id), Device()), settings)
        )

    def tagged(own: list[Part]) -> Iterator[tuple[Tag, Part]]:
        sound = all(ledger.sound(part.row) for part in own)
        yield from (found := [*tagged_parts(plan_subsystems(own, settings)[0] if sound else ())])
        # The items of a SIF that is invalid can still fail, and so move a rate that others use.
        placed = {part.row.key for _, part in found}
        for part in sorted((p for p in own if p.row.key not in placed), key=lambda p: p.row.key):
            yield from ((Tag(tag_key(text), text), part) for text in listed_tags(part.row.tag))

    return Inventory({name: tagged(parts[key]) for key, name in _sif_ids(tables).items()})


def _names(tables: Tables, inventory: Inventory) -> Iterator[tuple[str, Iterable[str]]]:
    for asset in (asset for asset in inventory.assets if asset.tag.text):
        yield asset.tag.typed or asset.tag.text, asset.parts
    yield from ((name, [sif]) for sif, name in inventory.sif_ids.items())
    guards = {fold(row.scenario_id): list(map(fold, row.sif_id)) for row in tables[Scenario]}
    for layer in (layer for layer in tables[Layer] if layer.tag):
        yield LAYER + layer.tag, guards.get(fold(layer.scenario_id), ())


def _is_in(found: Finding, log: Log) -> bool:
    here = (found.file, found.sheet or "") == (log.file, log.sheet)
    return here and found.input_table in (None, log.table)


def _index_of(found: Finding, log: Log) -> int | None:
    index = int(log.rows.searchsorted(found.row or 0))
    return index if index < len(log.rows) and log.rows[index] == found.row else None


def _place(sheet: Sheet, findings: Sequence[Finding], flaws: dict[str, list[Flaw]]) -> None:
    """Give the findings from reading a log to the SIFs of their rows, or else of the whole log."""
    log = sheet.log
    # Only a test that surely passed can be left out with no risk of flattering a figure.
    flatters = failed_rows(sheet) | (log["result"].filled & ~log["result"].is_in("pass"))
    if log.record_type is not LoggedTest:
        flatters[:] = log.record_type is LoggedBypass
    adverse = flatters | (log.record_type is LoggedDemand)
    everyone = {sif: None for named in sheet.names for sif in sheet.inventory.sifs_of(named)}
    for found in dict.fromkeys(replace(found, sif_id=None) for found in findings):
        index, is_error = _index_of(found, log), found.severity == "error"
        if index is not None:
            sifs = sheet.reach(index, adverse=is_error and bool(adverse[index]))
            sheet.bad[index] |= is_error
        else:
            sifs = list(everyone or sheet.inventory.sif_ids) * (
                found.level in ("error", "question")
            )
        sheet.spread(found, sifs)
        for sif in sifs if is_error else ():
            flaws[sif].append(Flaw(found.place, index is None or bool(flatters[index])))


def _in_order(work: Sequence[Work]) -> Work:
    times, depths, passed = map(np.concatenate, zip(_NO_WORK, *work, strict=True))
    order = np.lexsort((depths, times))
    return times[order], depths[order], passed[order]


def _ended(
    failure: Unrestored, work: Sequence[Work], installed: Sequence[float], as_of: float
) -> Outage:
    """Return a failure's outage, which lasts until all that it names has passed, or is new."""
    outage, depth, sheet, row = failure

    def back(asset: int) -> float:
        times, depths, passed = work[asset]
        new = installed[asset] if outage.start < installed[asset] <= as_of else math.inf
        return min(next_pass(times[passed], depths[passed], outage.start, depth), new)

    end = max(map(back, assets_of(sheet, outage.named)), default=math.inf)
    until = f"until it passed or was new, on {day_of(end)}" if end < math.inf else "to this day"
    message = (
        f"{sheet.name_of(outage.named)} failed, and restored is blank, so it counts as down "
        f"{until}. Give the date on which it worked again."
    )
    if not sheet.bad[row]:
        found = sheet.log.finding("failure_not_restored", message, row, "restored")
        sheet.spread(found, sheet.reach(row))
    return outage._replace(end=end)


def _once(outages: Iterable[Outage]) -> list[Outage]:
    ordered = sorted(outages, key=lambda o: (*o[:3], o.named[:2], *o[5:]))
    return list({(*outage[:3], outage.named[:2]): outage for outage in ordered}.values())


def _histories(
    work: Sequence[Work], installed: Sequence[float], outages: Iterable[Outage]
) -> Iterator[History]:
    down: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for outage in outages:
        for asset in outage.named.assets:
            down[asset].append(outage[:2])
    for asset, (times, depths, _) in enumerate(work):
        yield History(installed[asset], times, depths, Periods.of(down[asset]))

"""Turns the rows of logs into tests, failures, bypasses and demands, each on the safe side."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from siltools.model.fields import fields_of, fold
from siltools.model.logs import Mask
from siltools.model.quantities import Floats
from siltools.model.tables.logs import LoggedTest
from siltools.service.demands import Demand
from siltools.service.history import Depth
from siltools.service.inventory import Named
from siltools.service.logbook import Failure, Outage, devices_of
from siltools.validate.log_sheet import Sheet, mapping_advice, quoted, rows_text

_DEPTHS = {"partial": Depth.PARTIAL, "proof": Depth.PROOF, "replacement": Depth.REPLACEMENT}
_FIELDS = fields_of(LoggedTest)
_CLASSES = _FIELDS["failure_class"].choices
Work: TypeAlias = tuple[Floats, NDArray[np.int8], Mask]
"""Some rows' moments and depths, and whether each passed."""


class Unrestored(NamedTuple):
    """A failure that only a later pass can end."""

    outage: Outage
    depth: Depth
    sheet: Sheet
    row: int


@dataclass
class Events:
    """What the logs hold, gathered over all of them. Equal keys are a repeated row."""

    installed: Sequence[float]
    """For each asset."""
    work: dict[int, list[Work]] = field(default_factory=lambda: defaultdict(list))
    outages: list[Outage] = field(default_factory=list)
    unrestored: list[Unrestored] = field(default_factory=list)
    failures: dict[tuple[object, ...], Failure] = field(default_factory=dict)
    demands: dict[str, dict[tuple[object, ...], Demand]] = field(
        default_factory=lambda: defaultdict(dict)
    )


def failed_rows(sheet: Sheet) -> Mask:
    log = sheet.log
    result, classes = log["result"], log["failure_class"]
    classed = classes.is_in(*_CLASSES) | (classes.each(bool) & ~result.is_in("pass"))
    return np.asarray(result.is_in("fail") | log["kind"].is_in("failure") | classed)


def add_tests(sheet: Sheet, events: Events) -> None:
    log = sheet.log
    times, failed, unfinished = sheet.moments("date"), failed_rows(sheet), log.unfinished
    past = ~sheet.leave_out_later(times, "date", failed)
    message = f"Not finished, and so no test: {rows_text(past & unfinished)}."
    sheet.note("unfinished_orders", past & unfinished, "date", message)
    done = past & ~unfinished & ~log["kind"].is_in("other", "failure")
    sheet.ask_of_unknown(done & ~failed, "Work is", adverse=False)
    sheet.ask_of_unknown(past & failed, "A failure is", adverse=True)

    ours = done & sheet.placed & ~sheet.unknown & ~sheet.bad & np.isfinite(times)
    depths = _depths(sheet, ours)
    unsure = sheet.ask_of_words(ours, "status", ("finished", "unfinished", "cancelled"))
    unsure |= sheet.ask_of_words(ours & ~failed, "failure_class", _CLASSES) & ~failed
    renews = depths == Depth.REPLACEMENT
    sheet.ask_of_results(ours & ~failed & (~renews | log["result"].filled), "tests")
    # Nothing that is in doubt earns credit.
    depths[~ours | unsure | ~log["result"].is_in(None, "pass", "fail")] = Depth.NONE
    passed = ~failed | log["result"].is_in("pass")
    for named, rows in sheet.by_name(depths > Depth.NONE):
        for asset in assets_of(sheet, named):
            # A SIF's failed test vouches for nothing that other SIFs rest on.
            is_shared = named.sif and len(sheet.inventory.assets[asset].parts) > 1
            own = rows[passed[rows]] if is_shared else rows
            events.work[asset].append((times[own], depths[own], passed[own]))
    _add_failures(sheet, events, past & failed & sheet.placed, times, depths)


def _depths(sheet: Sheet, rows: Mask) -> NDArray[np.int8]:
    log, kind = sheet.log, sheet.log["kind"]
    depths = kind.each(lambda word: _DEPTHS.get(word, Depth.NONE), np.int8)
    # A bare work order may be any work. A row with a result, or of no order, is a test.
    ordered = log["work_order"].filled | log["status"].filled
    plain = ~kind.filled & (log["result"].filled | ~ordered)
    depths[plain] = Depth.PROOF
    message = f"Taken as proof tests, with no kind given: {rows_text(rows & plain)}."
    sheet.note("assumed_proof_test", rows & plain, "kind", message)
    if words := kind.words(unknown := rows & (depths == Depth.NONE)):
        message = "Work orders of no stated kind count as no test. Give each its kind."
        if typed := list(filter(None, words)):
            advice = mapping_advice(kind.header, typed[0], _FIELDS["kind"].choices)
            message = f"Work of the kind {quoted(typed)} counts as no test. {advice}"
        sheet.tell("unknown_work", unknown, "kind", message, words)
    return depths


def _add_failures(
    sheet: Sheet, events: Events, rows: Mask, times: Floats, depths: NDArray[np.int8]
) -> None:
    log, classes = sheet.log, sheet.log["failure_class"]
    if words := classes.words(strange := rows & ~classes.is_in(None, *_CLASSES)):
        message = f"The failure class {quoted(words)} is taken as DU. Type DU, DD or safe."
        sheet.tell("log_word_assumed", strange, "failure_class", message)
    restored = sheet.moments("restored")
    results, orders = log["result"], log["work_order"]
    nameless, several, early = (np.zeros(len(rows), dtype=bool) for _ in range(3))
    for row in np.flatnonzero(rows).tolist():
        kind = classes[row] if classes[row] in ("DD", "safe") else "DU"
        time, named, origin = float(times[row]), sheet.named(row), log.origin(row)
        order = orders[row] or ""
        for tag, assets, devices in _failed_items(sheet, row):
            is_early = any(time < events.installed[asset] for asset in assets)
            if kind == "DU":
                nameless[row] |= not devices
                several[row] |= len(devices) > 1
                early[row] |= is_early
            for device in devices or [""]:
                counts = kind == "DU" and bool(device) and not is_early
                failure = Failure(time, tag, device, kind, counts, order, origin)
                key = (assets or named.sif, device, kind, origin if math.isnan(time) else time)
                known = events.failures.setdefault(key, failure)
                # Of repeated rows, the one that is kept must not depend on their order.
                events.failures[key] = max(known, failure, key=lambda each: each.work_order)
        if kind == "safe" or math.isnan(time):
            continue
        outage = Outage(time, float(restored[row]), "failure", named, origin, work_order=order)
        if outage.end >= time:
            events.outages.append(outage)
        elif results[row] != "pass":  # Beside a failure's class, a pass is how the item was left.
            events.unrestored.append(Unrestored(outage, Depth(depths[row]), sheet, row))
    message = (
        "A failure is logged for a whole SIF. The SIF counts as down, but no device's rate has "
        "learned from it. Give the tag of the item that failed, or its device_id."
    )
    values = sorted(
        {f"{fold(sheet.typed(n))} {log['date'][n]}" for n in np.flatnonzero(nameless).tolist()}
    )
    sheet.tell("failure_not_counted", nameless, "sif_id", message, values)
    message = (
        "The item that failed has several devices, and it counts against each. Give the one that "
        "failed under device_id."
    )
    sheet.tell("failure_of_several_parts", several, "tag", message)
    message = f"Failures from before the item came into service move no rate: {rows_text(early)}."
    sheet.note("before_in_service", early, "date", message)


def _failed_items(sheet: Sheet, row: int) -> Iterator[tuple[str, tuple[int, ...], list[str]]]:
    """Yield each item that a row fails, with its assets and the devices to count that against.

    A plain tag for several channels is one failure, of one of them.
    """
    inventory, named = sheet.inventory, sheet.named(row)
    told = fold(sheet.log["device_id"][row] or "")
    for assets in named.groups or [tuple(inventory.of_sif[named.sif])]:
        devices = devices_of(inventory.assets[asset] for asset in assets)
        devices = [device for device in devices if fold(device) == told] or devices
        if not named.sif:
            yield inventory.name_of(assets), assets, devices
        elif len(devices) == 1 and not sheet.unknown[row]:
            yield sheet.name_of(named), assets, devices
        else:
            yield sheet.name_of(named), (), []


def add_bypasses(sheet: Sheet, events: Events) -> None:
    log = sheet.log
    starts, ends = sheet.moments("start"), sheet.moments("end")
    past = ~sheet.leave_out_later(starts, "start", np.zeros(len(starts), dtype=bool))
    sheet.ask_of_unknown(past, "A bypass is", adverse=True)
    rows = past & sheet.placed & ~sheet.bad & np.isfinite(starts) & ~(ends < starts)
    message = "The bypass ends as it starts, and so counts for nothing. Give the times of day."
    sheet.tell(
        "bypass_of_no_length", rows & (log["start"].hours == log["end"].hours), "end", message
    )
    ends[np.isnan(ends)] = math.inf
    reasons, approvers = log["reason"], log["approved_by"]
    events.outages += (
        Outage(
            float(starts[row]),
            float(ends[row]),
            "bypass",
            sheet.named(row),
            log.origin(row),
            reasons[row] or "",
            approvers[row] or "",
        )
        for row in np.flatnonzero(rows).tolist()
    )


def add_demands(sheet: Sheet, events: Events) -> None:
    log, kinds = sheet.log, sheet.log["kind"]
    times, failed = sheet.moments("date"), log["result"].is_in("fail")
    past = ~sheet.leave_out_later(times, "date", failed)
    sheet.ask_of_unknown(past, "A demand is", adverse=True)
    rows = past & sheet.placed & np.isfinite(times)
    real = ~kinds.is_in("spurious")
    sheet.ask_of_results(rows & (real | log["result"].filled), "demands")
    if words := kinds.words(strange := rows & ~kinds.is_in(None, "real", "spurious")):
        advice = mapping_advice(kinds.header, words[0], ("real", "spurious"))
        message = f"A demand of the kind {quoted(words)} is taken as real. {advice}"
        sheet.tell("log_word_assumed", strange, "kind", message)
    dates = log["date"]
    for row in np.flatnonzero(rows).tolist():
        demand = Demand(float(times[row]), bool(real[row]), bool(failed[row]))
        # The user's own columns tell two demands of one day apart.
        others = sorted(filter(None, (column[row] for column in log.extra.values())))
        events.demands[sheet.named(row).sif][dates[row], *demand[1:], *others] = demand


def assets_of(sheet: Sheet, named: Named) -> list[int]:
    return sheet.inventory.of_sif[named.sif] if named.sif else named.assets

"""Each device: its rates, the SIFs that use it, and the room that its rate has."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from siltools.model.fields import fold
from siltools.model.notation import scientific
from siltools.model.results.designs import Headroom
from siltools.model.results.field_data import RateUpdate
from siltools.model.results.inputs import DEVICE_RATES, INPUT_VIEWS
from siltools.model.results.service import LoggedRate
from siltools.model.results.status import SifStatus
from siltools.model.tables.hardware import ElementRow
from siltools.reports import blocks
from siltools.reports.blocks import Column, Figure, Panel, Table, facts, present, tile, tiles
from siltools.reports.content.overview import sif_table, worst_first
from siltools.reports.content.words import factor_words, place_words
from siltools.reports.markup import percent
from siltools.reports.results import Results
from siltools.reports.text import counted

_ELEMENTS = INPUT_VIEWS[ElementRow]


@dataclass(frozen=True)
class DeviceUse:
    rates: Any
    """Its row of ``device_rates``."""
    sifs: list[SifStatus]
    headrooms: dict[str, Headroom]
    """By the id of each passing SIF that uses it."""
    update: RateUpdate | None
    evidence: str
    """What the update rests on."""

    @property
    def device_id(self) -> str:
        return str(self.rates.device_id or "")

    @property
    def failing(self) -> int:
        return sum(row.status == "fail" for row in self.sifs)

    @property
    def tightest(self) -> Headroom | None:
        limited = (room for room in self.headrooms.values() if room.factor is not None)
        return min(limited, key=lambda room: room.factor or 0.0, default=None)


def read_devices(results: Results) -> list[DeviceUse]:
    """Return the devices, the one with the least headroom first."""
    views = results.read((DEVICE_RATES, _ELEMENTS, Headroom, RateUpdate, LoggedRate))
    users: dict[str, set[str]] = defaultdict(set)
    for element in views.untyped(_ELEMENTS):
        users[fold(element.device_id or "")].add(fold(element.sif_id or ""))
    rooms: dict[str, dict[str, Headroom]] = defaultdict(dict)
    for room in views[Headroom]:
        rooms[fold(room.device_id)][room.sif_id] = room
    updates = {fold(update.device_id): update for update in views[RateUpdate]}
    logged = {fold(row.device_id) for row in views[LoggedRate] if row.used}
    found = []
    for rates in views.untyped(DEVICE_RATES):
        key = fold(rates.device_id or "")
        sifs = worst_first(row for sif, row in results.by_id.items() if sif in users[key])
        evidence = "test log" if key in logged else "field records"
        found.append(DeviceUse(rates, sifs, rooms[key], updates.get(key), evidence))
    return sorted(found, key=_urgency)


def _urgency(use: DeviceUse) -> tuple[bool, float, int]:
    factor = use.tightest.factor if use.tightest else None
    return use.rates.valid, factor or float("inf"), -len(use.sifs)


def device_table(uses: list[DeviceUse]) -> Table:
    invalid = [blocks.status("Row", lambda use: None if use.rates.valid else "invalid")]
    columns = [
        blocks.name("Device", "device_id", links_to="device"),
        *([] if all(use.rates.valid for use in uses) else invalid),
        blocks.prose("Description", lambda use: use.rates.description),
        blocks.number("λDU [1/h]", lambda use: use.rates.lambda_du),
        Column("Source", lambda u: u.evidence if u.update else u.rates.source),
        blocks.count("SIFs", lambda use: len(use.sifs)),
        blocks.count("Failing", lambda use: use.failing or None),
        blocks.number("Headroom", lambda use: use.tightest and use.tightest.factor, factor_words),
        blocks.name("First to fail", lambda u: u.tightest and u.tightest.sif_id, links_to="sif"),
    ]
    note = (
        "Headroom is how far λDU can rise before a SIF that uses the device and passes today "
        "fails. One that only takes credit for such a SIF may fail sooner."
    )
    return Table("All devices", columns, uses, note, page_size=25)


def device_tiles(use: DeviceUse) -> Markup:
    rate, room = use.rates.lambda_du, use.tightest
    origin = f"an hour, updated from the {use.evidence}" if use.update else "an hour"
    found = [
        tile("λDU", "none" if rate is None else scientific(rate), origin),
        tile("Used by", counted(len(use.sifs), "SIF")),
        tile("Failing", f"{use.failing:,}", "of those", "fail" if use.failing else ""),
    ]
    if room and room.factor and room.max_lambda_du:
        detail = f"to {scientific(room.max_lambda_du)}/h; then {room.sif_id} fails"
        found.append(tile("Headroom", factor_words(room.factor), detail))
    return tiles(found)


def device_panels(use: DeviceUse) -> list[Panel]:
    sifs = sif_table("SIFs that use it", use.sifs, reasons=False)
    room = blocks.number(
        "Headroom", lambda row: getattr(use.headrooms.get(row.sif_id), "factor", None), factor_words
    )
    users = Table(sifs.title, [*sifs.columns, room], use.sifs, "", "No SIF uses it.", page_size=10)
    evidence = Figure(use.evidence.capitalize(), _evidence(use.update)) if use.update else None
    return present(Figure("Data and source", _data(use.rates)), evidence, users)


def _data(rates: Any) -> Markup:
    def written(name: str, unit: str) -> str:
        if (value := getattr(rates, name)) is None:
            return ""
        spread = getattr(rates, f"{name}_distribution")
        text = f"{scientific(value)}{unit}" if unit else f"{100 * value:.4g}%"
        return f"{text}, from {spread}" if spread else text

    names = {"λDU": "lambda_du", "λDD": "lambda_dd", "λSU": "lambda_su", "λSD": "lambda_sd"}
    capability = rates.systematic_capability
    return facts(
        [
            ("Description", rates.description),
            *((label, written(name, "/h")) for label, name in names.items()),
            ("Diagnostic coverage", written("dc", "")),
            ("Proof-test coverage", written("ptc", "")),
            ("Type", rates.device_type),
            ("Systematic capability", None if capability is None else f"SC {capability}"),
            ("Source", rates.source or "not stated"),
            ("Typed in", place_words(rates)),
        ]
    )


def _evidence(update: RateUpdate) -> Markup:
    seen = f"{counted(update.du_failures, 'failure')} in {update.operating_hours:,.0f} h"
    return facts(
        [
            ("Handbook rate", f"{scientific(update.handbook_lambda_du)}/h"),
            ("Seen", seen),
            ("Expected", f"{scientific(update.expected_failures)} failures"),
            ("Chance of such a count", percent(update.p_value)),
            ("Rate now used", f"{scientific(update.lambda_du)}/h"),
            ("70% upper bound", f"{scientific(update.upper_70)}/h"),
        ]
    )

"""Makes up a SIF's hardware, as a designer would size it for the SIL, bar its flaw."""

from collections.abc import Iterator
from random import Random

from .handbook import FINALS, SENSORS
from .study import Function, TableRow


def element_rows(function: Function, random: Random) -> Iterator[TableRow]:
    months = random.choice(
        {0: (24, 36), 1: (12, 12, 18, 24), 2: (6, 12, 12), 3: (6,)}[function.sil]
    )
    if function.flaw == "stretched interval":
        months = 60
    for subsystem, rows in (
        ("sensor", _sensors(function, random)),
        ("logic", _logic(function)),
        ("final element", _finals(function, random, months)),
    ):
        common = {"sif_id": function.sif_id, "subsystem": subsystem}
        yield from (
            ("elements", {**common, "test_interval": f"{months} months", **r}) for r in rows
        )


def _sensors(function: Function, random: Random) -> Iterator[dict[str, object]]:
    letters, devices = SENSORS[function.trip.sensor]
    device = devices[0] if function.sil == 3 else random.choice(devices)
    voting = random.choice({2: ("1oo2", "2oo3", "2oo3"), 3: ("2oo3",)}.get(function.sil, ("1oo1",)))
    if function.system == 70:
        voting = random.choice(("2oo3", "2oo4", "2oo6"))
    if function.flaw == "legacy switch":
        letters, device = letters[0] + "S", "SW-LEGACY"
    beta = random.choice(("4%", "5%", "0.03..0.08"))
    if voting == "1oo2" and function.trip.sensor == "level" and device in devices:
        for channel, diverse in enumerate(devices, 1):
            tag = function.tag(letters, "AB"[channel - 1])
            yield {
                "voting": voting,
                "channel": channel,
                "tag": tag,
                "device_id": diverse,
                "beta": "2%",
            }
        return
    row: dict[str, object] = {"voting": voting, "tag": function.tag(letters), "device_id": device}
    yield row if voting == "1oo1" else {**row, "beta": beta}


def _logic(function: Function) -> Iterator[dict[str, object]]:
    tag, device = f"PSD-{function.system}", "PLC-PSD"
    if function.trip.final == "hipps":
        tag, device = function.tag("UC"), "LS-SOLID"
    elif function.system == 70:
        tag, device = "FG-70", "PLC-FG"
    yield {"voting": "1oo1", "tag": tag, "device_id": device}


def _finals(function: Function, random: Random, months: int) -> Iterator[dict[str, object]]:
    kind, sil = function.trip.final, function.sil
    doubled = sil == 3 or (sil == 2 and (kind != "breaker" or random.random() < 0.6))
    doubled = doubled and function.flaw != "single final element"
    common: dict[str, object] = {"voting": "1oo1"}
    if doubled:
        common = {"voting": "1oo2", "channel": "all", "beta": "3%" if sil == 3 else "5%"}
    (pilot_letters, pilot), (letters, device) = FINALS[kind]
    if kind == "valve" and sil != 2:
        device = "XV-AXIAL" if sil == 3 else random.choice((device, device, "XV-BUTTERFLY"))
    main = {**common, "tag": function.tag(letters), "device_id": device}
    if function.flaw == "no leak test":
        main["ptc"] = "0.4..0.6"
    elif kind in ("valve", "hipps") and months <= 24 and random.random() < 0.2 + 0.25 * sil:
        main |= {"partial_interval": "3 months", "partial_coverage": "0.5..0.7"}
    yield {**common, "tag": function.tag(pilot_letters), "device_id": pilot}
    yield main

"""Asks where a SIF trips by means that its elements' rates do not vouch for."""

import re
from collections.abc import Iterator, Sequence

from siltools.model.case import SubsystemPlan
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.register import Sif
from siltools.model.tags import tag_key, tag_letters

_ENERGISES = re.compile(r"\s*(energi[sz]ed?([ -]to[ -]|\W*$)|ett\b(?!/)|arbeitsstrom)", re.I)
_SUPPLY = re.compile(r"power|supply|batter|\b(ups|psu)\b|(line|circuit|loop)[ -]monitor", re.I)
_CONTROL_SYSTEM = ("bpcs", "dcs")


def check_trip_means(sif: Sif, plans: Sequence[SubsystemPlan]) -> Iterator[Finding]:
    parts = [part for plan in plans for part in plan.parts]
    if _ENERGISES.match(sif.trip_principle) and not any(
        _SUPPLY.search(f"{p.row.subsystem} {p.row.tag} {p.device.device_id} {p.device.description}")
        for p in parts
    ):
        message = (
            f"{sif.sif_id} energises to trip, so a loss of power or a broken wire defeats it. No "
            "power supply or line monitoring is found among its elements. Add their rows."
        )
        field = "trip_principle"
        yield finding("power_left_out", message, sif, field, subject=field, values=[sif.key])
    for row in (part.row for part in parts):
        for field, name in (("tag", row.tag), ("device_id", row.device_id)):
            if tag_letters(name) in _CONTROL_SYSTEM:
                message = (
                    f"'{name}' seems to be the control system, which earns a PFD of 0.1 at best, "
                    "and no SIL. Show that it is built and run as a safety system."
                )
                yield finding("bpcs_in_sif", message, row, field, subject=tag_key(name))
                break

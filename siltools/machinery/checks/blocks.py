"""Turns a part's row into the figures that are used. Of two values, the worse one holds."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

from siltools.machinery.channels import operations_per_year, wear_mttfd
from siltools.model.fields import fold
from siltools.model.machine_case import Block
from siltools.model.notation import scientific
from siltools.model.quantities import HOURS_PER_YEAR
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.machines import MachineDevice, MachinePart
from siltools.model.tags import tag_key
from siltools.rules.near_ids import suggestion

# The least MTTFd that any category takes, in hours: from here a bare number has two readings.
_MAY_BE_HOURS = 3 * HOURS_PER_YEAR
_NAMES_A_TIME = re.compile(r"(?<![a-z])(h|hrs?|hours?|std|a|y|yrs?|years?|jahren?|ans|años)\b")
_FAULTS_EXCLUDED = 4
_LEAST_RATE = 1e-12
_LISTED = 12

Figure = TypeVar("Figure", float, int, str)


class Library:
    """The makers' use cases, by their id or their part number, with or without the maker."""

    def __init__(self, devices: Iterable[MachineDevice]) -> None:
        self._by_name: dict[str, list[MachineDevice]] = defaultdict(list)
        self.ids: list[str] = []
        for device in sorted(devices, key=lambda device: device.key):
            self.ids.append(device.device_id)
            numbers = (device.part_number, f"{device.part_number} {device.revision}")
            names = (device.device_id, f"{device.maker}/{device.device_id}", *numbers)
            for name in set(map(fold, names)) - {""}:
                self._by_name[name].append(device)

    def find(self, name: str) -> list[MachineDevice]:
        """Return the use cases that a name may mean. One that two files repeat is there once."""
        named = self._by_name.get(fold(name), [])
        exact = [device for device in named if fold(device.device_id) == fold(name)]
        distinct = {
            repr(vars(d) | dict.fromkeys(("key", "origin", "cells"))): d for d in exact or named
        }
        return list(distinct.values())


def make_block(row: MachinePart, library: Library, findings: list[Finding]) -> Block:
    """Return a sound row's block, which means nothing if it adds an error to ``findings``."""
    return _BlockMaker(row, findings).make(library)


class _BlockMaker:
    def __init__(self, row: MachinePart, findings: list[Finding]) -> None:
        self.row, self.findings = row, findings

    def report(self, code: str, field: str, message: str) -> None:
        # A part that serves several functions is asked about once.
        name = tag_key(self.row.device_id or self.row.tag)
        values = (name, getattr(self.row, field))
        self.findings.append(finding(code, message, self.row, field, subject=name, values=values))

    def worse(
        self, field: str, pick: Callable[[list[Figure]], Figure], *values: Figure | None
    ) -> Figure | None:
        given = [value for value in values if value not in (None, "") and value is not None]
        texts = list(dict.fromkeys(v if isinstance(v, str) else f"{v:.4g}" for v in given))
        if len(texts) > 1:
            message = f"{field} follows in more than one way ({', '.join(texts)}): the worst holds."
            self.report("figures_differ", field, message)
        return pick(given) if given else None

    def make(self, library: Library) -> Block:
        row, before = self.row, len(self.findings)
        device = self.device(library)
        if any(found.severity == "error" for found in self.findings[before:]):
            return Block(row=row)
        listed = device or MachineDevice()
        excluded = 0.0 if listed.device_type == _FAULTS_EXCLUDED and row.pfh is None else None
        pfh = self.worse("pfh", max, row.pfh, listed.pfh, excluded)
        b10d = self.worse("b10d", min, row.b10d, self.from_b10(), listed.b10d)
        nop = self.operations() if b10d else None
        block = Block(
            row=row,
            device=device,
            b10d=b10d,
            nop=nop,
            pfh=pfh,
            pl=self.worse("pl", min, row.pl, listed.pl) or "",
            sil_cl=self.worse("sil_cl", min, row.sil_cl, listed.sil_cl),
            mttfd=self.lifetime(b10d, nop, listed) if pfh is None else None,
        )
        if 0 < (rate := pfh or row.lambda_de or 0.0) < _LEAST_RATE:
            message = (
                f"{block.name} fails at {scientific(rate)} per hour, and so counts as all but "
                "perfect. Check the value and its unit."
            )
            self.report("rate_too_low", "pfh" if pfh else "lambda_de", message)
        if pfh is not None:
            self.check_bought(block)
        elif block.mttfd is None and b10d is None:
            message = (
                "The part has no reliability figure. Give mttfd, b10d with nop, a device_id from a "
                "maker's library, or a bought subsystem's pfh and pl."
            )
            self.report("missing_figure", "pfh" if block.pl else "mttfd", message)
        return block

    def device(self, library: Library) -> MachineDevice | None:
        row = self.row
        if not row.device_id:
            return None
        found = library.find(row.device_id)
        if len(found) == 1 and not found[0].problem:
            return found[0]
        if len(found) == 1:
            message = f"The library's '{row.device_id}' cannot be used: {found[0].problem}"
            self.report("unusable_device", "device_id", message)
        elif found:
            self.report("ambiguous_device", "device_id", _choose(row.device_id, found))
        else:
            own = (row.mttfd, row.b10d, row.b10, row.lambda_de, row.pfh)
            message = f"No library has '{row.device_id}'"
            hint = suggestion(row.device_id, library.ids)
            if all(figure is None for figure in own):
                message += f". Put the maker's XML file in the project, or correct the id.{hint}"
                self.report("unknown_device", "device_id", message)
            elif library.ids:
                message += f", so the row's own figures are used.{hint}"
                self.report(
                    "device_may_be_listed" if hint else "device_not_listed", "device_id", message
                )
        return None

    def from_b10(self) -> float | None:
        row = self.row
        if row.b10 is None or (row.rdf is None and row.b10d is not None):
            return None
        if row.rdf is None:
            message = "rdf is blank, so every failure is taken as dangerous, the safe side."
            self.report("assumed_rdf", "rdf", message)
        return row.b10 / (row.rdf or 1.0)

    def operations(self) -> float | None:
        row, worked_out = self.row, None
        if row.cycle_time is not None:
            days, hours = row.days_per_year, row.hours_per_day
            if days is None or hours is None:
                field = "days_per_year" if days is None else "hours_per_day"
                message = "Blank working time is taken as 365 days and 24 hours, the safe side."
                self.report("assumed_working_time", field, message)
            worked_out = float(operations_per_year(days or 365, hours or 24, row.cycle_time))
        return self.worse("nop", max, row.nop, worked_out)

    def lifetime(
        self, b10d: float | None, nop: float | None, listed: MachineDevice
    ) -> float | None:
        row = self.row
        if b10d and not nop:
            message = (
                "A wearing part needs its operations a year. Give nop, or cycle_time with "
                "days_per_year and hours_per_day."
            )
            self.report("missing_nop", "nop", message)
        cell = row.cells.get("mttfd")
        typed = f"{cell.text} {cell.header}".lower() if cell else "years"
        if (row.mttfd or 0.0) >= _MAY_BE_HOURS and not _NAMES_A_TIME.search(typed):
            message = (
                "Too long for an MTTFd in years: it may be in hours. Type the unit in the cell "
                "or the header, as in 438000 h or 50000 years."
            )
            self.report("implausible_unit", "mttfd", message)
        worn = float(wear_mttfd(b10d, nop)) if b10d and nop else None
        from_rate = 1 / (row.lambda_de * HOURS_PER_YEAR) if row.lambda_de else None
        return self.worse("mttfd", min, row.mttfd, listed.mttfd, worn, from_rate)

    def check_bought(self, block: Block) -> None:
        row = self.row
        if not block.pl and block.sil_cl is None:
            message = (
                "A PFH alone proves no level, since a maker may declare less than its band. "
                "Give the pl or sil_cl that the maker declares."
            )
            self.report("missing_claim", "pl", message)
        if block.pfh == 0:
            message = "Its PFH is taken as 0, so its faults are excluded. Record why they may be."
            self.report("faults_excluded", "pfh", message)
        if block.b10d:
            message = (
                "The declared PFH is used, and the wear that its B10d stands for is left out. "
                "Confirm that the PFH holds at this part's number of operations."
            )
            self.report("wear_left_out", "pfh", message)
        elif row.mttfd or row.lambda_de:
            message = "The row has a declared PFH, which is used in place of its MTTFd."
            self.report("declared_pfh_holds", "pfh", message)


def _choose(name: str, found: list[MachineDevice]) -> str:
    ids = [device.device_id for device in found]
    if len(set(map(fold, ids))) < len(ids):
        ids = [f"{device.maker}/{device.device_id}" for device in found]
    if len(set(map(fold, ids))) < len(ids):
        files = ", ".join(sorted({device.origin.file for device in found}))
        return f"The libraries differ on '{name}' ({files}). Keep only the current one."
    more = "; and more in machine_devices" if len(ids) > _LISTED else ""
    return (
        f"'{name}' has {len(ids)} use cases, each with its own figures. "
        f"Name one: {'; '.join(ids[:_LISTED])}{more}."
    )

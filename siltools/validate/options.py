"""Turns a SIF's rows in the options table into what the design search may choose from."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from siltools.model.case import SubsystemOptions, SubsystemPlan
from siltools.model.fields import fold
from siltools.model.options import Alternatives
from siltools.model.results.findings import finding
from siltools.model.settings import Settings
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.operations import Option
from siltools.rules.ledger import Ledger
from siltools.rules.near_ids import suggestion
from siltools.validate.elements import fill_blanks
from siltools.validate.field_data import Handbook, unknown_device
from siltools.validate.structure import plan_subsystems

MAX_CHOICES = 10_000
"""For one subsystem. Each is computed in full, in a few milliseconds."""
_LISTS = ("betas", "devices", "votings", "test_intervals")


def link_options(
    options: Sequence[Option], sif_ids: Sequence[str], ledger: Ledger
) -> dict[str, list[Option]]:
    """Return the options of each SIF, by its folded id."""
    found: dict[str, list[Option]] = {fold(name): [] for name in sif_ids}
    for option in sorted(options, key=lambda option: option.key):
        if fold(option.sif_id) in found:
            found[fold(option.sif_id)].append(option)
        elif option.sif_id:
            message = (
                f"No SIF is called '{option.sif_id}', so these options are not searched. Add it "
                f"to the register, or correct the id.{suggestion(option.sif_id, sif_ids)}"
            )
            ledger.add([finding("unknown_sif", message, option, "sif_id")])
    return found


class OptionPlanner:
    """Checks options against today's hardware. Its result means nothing if it finds an error."""

    def __init__(self, handbook: Handbook, settings: Settings, ledger: Ledger) -> None:
        self.handbook, self.settings, self.ledger = handbook, settings, ledger

    def plan(
        self, options: Sequence[Option], subsystems: Sequence[SubsystemPlan]
    ) -> tuple[SubsystemOptions, ...]:
        today = {fold(plan.name): plan for plan in subsystems}
        rows: dict[str, list[Option]] = defaultdict(list)
        alternatives: dict[str, list[Alternatives]] = defaultdict(list)
        for option in filter(self.ledger.sound, options):
            name = fold(option.subsystem)
            found = self._alternatives(option, today.get(name))
            if name not in today:
                self._check_new(option, subsystems)
            if self.ledger.sound(option):
                rows[name].append(option)
                alternatives[name] += found
        for name, own in rows.items():
            self._check_size(own, alternatives[name])
        new = self._stand_ins(own[0] for name, own in rows.items() if name not in today)
        return tuple(
            SubsystemOptions(plan, tuple(alternatives[fold(plan.name)]))
            for plan in (*subsystems, *new)
            if fold(plan.name) in rows
        )

    def _report(self, code: str, row: Option, field: str, message: str) -> None:
        self.ledger.add([finding(code, message, row, field)])

    def _alternatives(self, option: Option, plan: SubsystemPlan | None) -> list[Alternatives]:
        self._check_ranges(option)
        self._check_beta(option, plan)
        alternatives = Alternatives(
            devices=tuple(self._devices(option)),
            votings=option.votings,
            test_intervals=option.test_intervals,
            betas=option.betas,
            replaces=self._replaced(option, plan) if plan else None,
        )
        if plan and len(plan.groups) > 1 and (option.votings or option.betas):
            message = f"{plan.name} has several groups, and each takes the voting and beta chosen."
            self._report("option_for_all_groups", option, "subsystem", message)
        return self._priced(option, alternatives)

    def _devices(self, option: Option) -> Iterator[Device]:
        for name in option.device_ids:
            if device := self.handbook.devices.get(fold(name)):
                yield device
            else:
                message = unknown_device(name, self.handbook.devices)
                self._report("unknown_device", option, "device_id", message)

    def _check_ranges(self, option: Option) -> None:
        for field, in_range, rule in (
            ("test_interval", all(hours > 0 for hours in option.test_intervals), "more than 0"),
            ("beta", all(0 <= beta <= 1 for beta in option.betas), "from 0 to 1"),
            ("extra_cost", all(cost >= 0 for cost in option.extra_costs), "at least 0"),
        ):
            if not in_range:
                message = f"Each {field} must be {rule}. Correct the value or its unit."
                self._report("out_of_range", option, field, message)

    def _check_beta(self, option: Option, plan: SubsystemPlan | None) -> None:
        redundant = next((voting for voting in option.votings if voting.redundant), None)
        if 0 in option.betas:
            message = "beta is 0, so no common cause is counted. Real groups have 0.5% or more."
            self._report("option_zero_beta", option, "beta", message)
        if option.betas or not redundant:
            return
        if plan and all(group.betas for group in plan.groups):
            if not all(any(group.betas) for group in plan.groups):
                message = f"Today's beta is 0, so {redundant} counts no common cause. Give one."
                self._report("option_zero_beta", option, "beta", message)
        elif self.settings.beta is None:
            message = f"A {redundant} group needs a common-cause factor. Fill in beta."
            self._report("missing_beta", option, "beta", message)
        else:
            message = f"beta is blank, so the project's {self.settings.beta:g} is used."
            code = "assumed_beta" if self.settings.beta else "option_zero_beta"
            self._report(code, option, "beta", message)

    def _replaced(self, option: Option, plan: SubsystemPlan) -> str | None:
        """Return the device that gives way: the one named, the only one, or the one listed."""
        today = {fold(part.device.device_id): part.device.device_id for part in plan.parts}
        names = ", ".join(sorted(today.values()))
        listed = today.keys() & set(map(fold, option.device_ids))
        if option.replaces and fold(option.replaces) not in today:
            message = f"{plan.name} has no device '{option.replaces}'. Name one of: {names}."
            self._report("unknown_device", option, "replaces", message)
        elif option.replaces:
            return today[fold(option.replaces)]
        elif len(today) > 1 and len(listed) == 1:
            return today[listed.pop()]
        elif len(today) > 1 and option.device_ids:
            message = (
                f"{plan.name} has several devices ({names}). Say in the column replaces which "
                "of them these would replace."
            )
            self._report("ambiguous_option", option, "device_id", message)
        return None

    def _priced(self, option: Option, alternatives: Alternatives) -> list[Alternatives]:
        """Pair a list of costs with a list of its length: beta first, which has no other price."""
        costs = option.extra_costs
        if len(costs) < 2:
            return [dataclasses.replace(alternatives, extra_cost=sum(costs, 0.0))]
        fitting = [name for name in _LISTS if len(getattr(alternatives, name)) == len(costs)]
        if fitting[:1] != ["betas"] and len(fitting) != 1:
            message = (
                f"These {len(costs)} costs fit {'several lists' if fitting else 'no list'} in the "
                "row. Give each alternative that has a cost of its own a row of its own."
            )
            self._report("ambiguous_option", option, "extra_cost", message)
            return []
        if len(fitting) > 1:
            message = "Several lists are as long as this one, which was taken to price the betas."
            self._report("extra_cost_of_beta", option, "extra_cost", message)
        pairs = zip(getattr(alternatives, fitting[0]), costs, strict=True)
        changes: list[dict[str, Any]] = [{fitting[0]: (v,), "extra_cost": c} for v, c in pairs]
        return [dataclasses.replace(alternatives, **change) for change in changes]

    def _check_new(self, option: Option, subsystems: Sequence[SubsystemPlan]) -> None:
        hint = suggestion(option.subsystem, (plan.name for plan in subsystems))
        lead = f"The SIF has no subsystem '{option.subsystem}' yet"
        for field in ("device_id", "test_interval"):
            if not getattr(option, f"{field}s"):
                message = f"{lead}, so it has no {field} to keep. Fill it in.{hint}"
                self._report("missing_value", option, field, message)
        if subsystems and self.ledger.sound(option):
            message = f"{lead}, so each design adds it in series with today's.{hint}"
            self._report("new_subsystem", option, "subsystem", message)

    def _check_size(self, rows: Sequence[Option], alternatives: Sequence[Alternatives]) -> None:
        count = sum(each.count for each in alternatives)
        if count > MAX_CHOICES:
            message = (
                f"This subsystem's options make {count:,} combinations, and the limit is "
                f"{MAX_CHOICES:,}. Shorten a list."
            )
            self._report("too_many_options", rows[0], "subsystem", message)

    def _stand_ins(self, options: Iterable[Option]) -> tuple[SubsystemPlan, ...]:
        """Return a single channel for each new subsystem, for the choices to change."""
        parts = []
        for option in options:
            device = self.handbook.devices[fold(option.device_ids[0])]
            row = ElementRow(
                key=option.key,
                sif_id=option.sif_id,
                subsystem=option.subsystem,
                device_id=device.device_id,
                test_interval=option.test_intervals[0],
            )
            parts.append(fill_blanks(row, device, self.settings))
        return plan_subsystems(parts, self.settings)[0]

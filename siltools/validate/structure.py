"""Builds a SIF's subsystems, groups and channels from its rows, and refuses what is ambiguous."""

from collections.abc import Callable, Iterable, Sequence

from siltools.model.case import GroupPlan, Part, SubsystemPlan
from siltools.model.fields import fold, value_text
from siltools.model.quantities import Quantity, point
from siltools.model.results.findings import Finding, finding
from siltools.model.roles import roles_named
from siltools.model.settings import Settings
from siltools.model.voting import Voting
from siltools.rules.branches import (
    LEAST_BETA,
    channel_number,
    check_branches,
    check_tag_count,
    lacking_parts,
    low_beta,
    repeated_items,
)


def plan_subsystems(
    parts: Sequence[Part], settings: Settings
) -> tuple[tuple[SubsystemPlan, ...], list[Finding]]:
    """Return a SIF's structure, which means nothing if any of the findings is an error."""
    planner = _Planner(settings)
    subsystems = _split(sorted(parts, key=lambda part: part.row.key), lambda p: p.row.subsystem)
    plans = [planner.subsystem(members) for members in subsystems]
    return tuple(sorted(plans, key=_place_on_signal_path)), planner.findings


def _place_on_signal_path(plan: SubsystemPlan) -> tuple[int, str]:
    return next(iter(roles_named(plan.name)), 1), fold(plan.name)


def _split(parts: Iterable[Part], name: Callable[[Part], str]) -> list[list[Part]]:
    found: dict[str, list[Part]] = {}
    for part in parts:
        found.setdefault(fold(name(part)), []).append(part)
    return list(found.values())


def _distinct(values: Iterable[Quantity | None]) -> tuple[Quantity, ...]:
    """Return the differing values: one range typed on each row of a group is one doubt."""
    return tuple({value_text(value): value for value in values if value is not None}.values())


class _Planner:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.findings: list[Finding] = []

    def report(self, code: str, parts: Iterable[Part], field: str, message: str) -> None:
        self.findings += [finding(code, message, part.row, field) for part in parts]

    def subsystem(self, parts: list[Part]) -> SubsystemPlan:
        members = _split(parts, lambda part: part.row.group)
        groups = tuple(self.group(group) for group in members)
        name = parts[0].row.subsystem
        voting = self.one_voting(parts, "group_voting")
        if voting is None or voting == Voting():
            return SubsystemPlan(name, groups)
        if voting.n != len(groups) or voting.diagnostic:
            message = (
                f"group_voting is {voting}, but the subsystem has {len(groups)} group(s). Use MooN "
                "with N groups, each named in the group column, and move other parts to a "
                "subsystem of their own."
            )
            self.report("group_count", parts, "group_voting", message)
        betas = _distinct(part.row.group_beta for part in parts)
        if voting.redundant:
            if not betas:
                message = f"Groups voted {voting} need a common-cause factor. Fill in group_beta."
                self.report("missing_beta", parts, "group_beta", message)
            self.check_betas(parts, "group_beta")
            self.check_independence(members)
        return SubsystemPlan(name, groups, voting, betas)

    def group(self, parts: list[Part]) -> GroupPlan:
        voting = self.one_voting(parts, "voting") or Voting()
        channels = self.channels(parts, voting)
        for part in parts if channels else ():
            places = sum(any(part is other for other in channel) for channel in channels)
            self.findings += check_tag_count(part.row, places)
        betas = _distinct(part.row.beta for part in parts)
        if not betas and self.settings.beta is not None and voting.n > 1:
            betas = (self.settings.beta,)
            message = f"beta is blank, so the project's {self.settings.beta:g} is used."
            self.report("assumed_beta", parts, "beta", message)
            if voting.redundant and self.settings.beta < LEAST_BETA:
                self.findings += [low_beta(self.settings.beta, p.row, "beta") for p in parts[:1]]
        if voting.redundant:
            if not betas:
                message = (
                    f"A {voting} group needs a common-cause factor. Fill in beta, or set "
                    'one for all blank cells in project.toml: beta = "10%".'
                )
                self.report("missing_beta", parts, "beta", message)
            self.check_betas(parts, "beta")
        rows = [part.row for part in parts]
        betas_d = _distinct(row.beta if row.beta_d is None else row.beta_d for row in rows)
        return GroupPlan(parts[0].row.group, voting, channels, betas, betas_d or betas)

    def one_voting(self, parts: list[Part], field: str) -> Voting | None:
        stated: list[Voting] = sorted({getattr(part.row, field) for part in parts} - {None})
        if len(stated) > 1:
            message = (
                f"These rows give different values of {field}: {', '.join(map(str, stated))}. "
                f"Make them agree, or put the rows in different "
                f"{'groups' if field == 'voting' else 'subsystems'}."
            )
            self.report("votings_disagree", parts, field, message)
        elif stated and stated[0].n > 1:
            blank = [part for part in parts if getattr(part.row, field) is None]
            message = f"{field} is blank, and is taken as {stated[0]} from the rows beside it."
            self.report("assumed_voting", blank, field, message)
        return stated[0] if stated else None

    def channels(self, parts: list[Part], voting: Voting) -> tuple[tuple[Part, ...], ...]:
        numbers = [channel_number(part.row.channel or "all") for part in parts]
        for part, number in zip(parts, numbers, strict=True):
            if number is None or number > voting.n:
                message = (
                    f"A {voting} group has no channel '{part.row.channel}'. "
                    f"Use a number from 1 to {voting.n}, or all; or correct the voting."
                )
                self.report("unknown_channel", [part], "channel", message)
                return ()
        if len(parts) == 1:
            if numbers[0] and voting.n > 1:
                message = f"This is the {voting} group's only row, so it stands for every channel."
                if voting.redundant:
                    message += " It names just one, so add the others' rows, or type all."
                code = "channel_lacks_part" if voting.redundant else "assumed_channels"
                self.report(code, parts, "channel", message)
            return (tuple(parts),) * voting.n
        self.check_blank_channels(parts, voting)
        channels = [
            [part for part, number in zip(parts, numbers, strict=True) if number in (0, channel)]
            for channel in range(1, voting.n + 1)
        ]
        if not all(channels):
            message = (
                f"Channel {channels.index([]) + 1} of this {voting} group has no row of its own. "
                "Add it, or correct the voting."
            )
            self.report("empty_channel", parts[:1], "channel", message)
        elif voting.redundant:
            self.check_independence(channels)
        elif voting.n > 1:
            self.findings += lacking_parts([[part.row for part in c] for c in channels])
        return tuple(map(tuple, channels))

    def check_blank_channels(self, parts: list[Part], voting: Voting) -> None:
        blank = [part for part in parts if not part.row.channel]
        message = (
            f"A {voting} group has several rows, and this one has no channel. Give its number, "
            "or 'all' if every channel has one."
        )
        if voting.redundant:
            self.report("ambiguous_channel", blank, "channel", message)
        elif voting.n > 1:
            message += " It is counted in every channel, which is the safe side."
            self.report("assumed_channels", blank, "channel", message)

    def check_betas(self, parts: list[Part], field: str) -> None:
        values: list[Quantity | None] = [getattr(part.row, field) for part in parts]
        stated = [part for part, value in zip(parts, values, strict=True) if value is not None]
        betas = _distinct(values)
        if len(betas) > 1:
            message = f"The group's rows differ in {field}, so the largest holds."
            self.report("betas_differ", stated, field, message)
        if betas and (largest := max(map(point, betas))) < LEAST_BETA:
            self.findings += [low_beta(largest, part.row, field) for part in stated]

    def check_independence(self, branches: list[list[Part]]) -> None:
        """Refuse one item in two redundant branches: it would count as its own backup."""
        rows = [[part.row for part in branch] for branch in branches]
        for row in repeated_items(rows):
            message = (
                f"'{row.tag}' stands in two redundant branches, but one item cannot back itself "
                "up. Give each its own tag, or move a shared part to a subsystem of its own."
            )
            self.findings.append(finding("shared_instrument", message, row, "tag"))
        self.findings += check_branches(rows)

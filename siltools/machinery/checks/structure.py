"""Builds a machine function's subsystems from its parts, and refuses what is ambiguous."""

from collections.abc import Iterable, Sequence

from siltools.machinery.architectures import DIAGNOSED, FAULT_TOLERANT
from siltools.machinery.categories import MONITORED, REDUNDANT
from siltools.model.fields import fold
from siltools.model.machine_case import Block, MachineSubsystemPlan
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.machines import MachinePart
from siltools.model.tags import listed_tags, tag_key
from siltools.rules.branches import (
    LEAST_BETA,
    channel_number,
    check_branches,
    check_tag_count,
    low_beta,
    repeated_items,
)

_TEST_CHANNEL = ("test", "te", "ote", "test channel", "testkanal")
_ALL, _TEST = 0, -1


def plan_machine_subsystems(
    blocks: Sequence[Block],
) -> tuple[tuple[MachineSubsystemPlan, ...], list[Finding]]:
    """Return a function's structure, which means nothing if any of the findings is an error."""
    members: dict[str, list[Block]] = {}
    for block in blocks:
        members.setdefault(fold(block.row.subsystem), []).append(block)
    planner = _Planner()
    return tuple(planner.subsystem(members[name]) for name in sorted(members)), planner.findings


def _number(block: Block) -> int | None:
    name = block.row.channel or "all"
    return _TEST if fold(name) in _TEST_CHANNEL else channel_number(name)


class _Planner:
    def __init__(self) -> None:
        self.findings: list[Finding] = []

    def report(self, code: str, blocks: Iterable[Block], field: str, message: str) -> None:
        self.findings += [finding(code, message, block.row, field) for block in blocks]

    def subsystem(self, blocks: list[Block]) -> MachineSubsystemPlan:
        name = blocks[0].row.subsystem
        bought = tuple(block for block in blocks if block.pfh is not None)
        built = [block for block in blocks if block.pfh is None]
        message = "A bought subsystem is counted in series, whatever its channel: the safe side."
        redundant = [block for block in bought if _number(block) not in (_ALL, 1)]
        self.report("bought_in_series", redundant, "channel", message)
        for block in bought:
            self.findings += check_tag_count(block.row, 1)
        if not built or not (kind := self.kind(built)):
            return MachineSubsystemPlan(name=name, bought=bought)
        category, architecture = kind
        tester: list[Block] = []
        if category in REDUNDANT or architecture in FAULT_TOLERANT:
            channels = self.two_channels(built)
        else:
            channels, tester = self.one_channel(built, category)
        working = [block for block in built if block not in tester]
        for block in working:
            places = sum(any(block is other for other in channel) for channel in channels)
            self.findings += check_tag_count(block.row, places or 1)
        if category in MONITORED or architecture in DIAGNOSED:
            self.check_coverage(working)
        if architecture:
            self.check_architecture(built, architecture)
        return MachineSubsystemPlan(
            name=name,
            bought=bought,
            channels=tuple(tuple(channel) for channel in channels if channel),
            test_channel=tuple(tester),
            category=category,
            architecture=architecture,
            ccf_score=self.ccf_score(blocks, category),
        )

    def kind(self, blocks: list[Block]) -> tuple[str, str] | None:
        """Return the one category or architecture that the rows give."""
        categories = sorted({block.row.category for block in blocks} - {""})
        architectures = sorted({block.row.basic_architecture for block in blocks} - {""})
        stated = [f"category {c}" for c in categories] + [
            f"architecture {a}" for a in architectures
        ]
        if len(stated) == 1:
            blank = [b for b in blocks if not b.row.category and not b.row.basic_architecture]
            message = f"category is blank, and is taken as {stated[0]} from the rows beside it."
            self.report("assumed_category", blank, "category", message)
            return "".join(categories), "".join(architectures)
        if stated:
            message = (
                f"The subsystem's rows give {' and '.join(stated)}. Keep one, or put the rows in "
                "different subsystems."
            )
            self.report("categories_disagree", blocks, "category", message)
        else:
            message = "The subsystem needs a category (B, 1 to 4), or basic_architecture (A to D)."
            self.report("missing_category", blocks, "category", message)
        return None

    def two_channels(self, blocks: list[Block]) -> list[list[Block]]:
        unknown = [block for block in blocks if _number(block) not in (_ALL, 1, 2)]
        message = "This subsystem has two channels. Type 1, 2, or all if each has such a part."
        self.report("unknown_channel", unknown, "channel", message)
        blank = [block for block in blocks if not block.row.channel]
        if len(blocks) > 1:
            self.report("ambiguous_channel", blank, "channel", message)
        else:
            message = "channel is blank, so the subsystem's only row stands for both its channels."
            # Where the table has no such column, its rows are whole subsystems.
            alone = [
                b for b in blank if "channel" in b.row.cells and len(listed_tags(b.row.tag)) == 1
            ]
            self.report("assumed_channels", [] if alone else blank, "channel", message)
            message += " It names one part: add the other, or type all."
            self.report("channel_lacks_part", alone, "channel", message)
        own = [[block for block in blocks if _number(block) == number] for number in (1, 2)]
        shared = [block for block in blocks if _number(block) == _ALL]
        channels = [[block.row for block in (*shared, *channel)] for channel in own]
        self.check_shared(channels)
        self.findings += check_branches(channels) if all(channels) else ()
        return [[*shared, *channel] for channel in own]

    def check_shared(self, channels: list[list[MachinePart]]) -> None:
        for row in repeated_items(channels):
            message = (
                f"'{row.tag}' is in both channels, and one item cannot back itself up. That holds "
                "only for a part with two separate paths, whose common faults are excluded; else "
                "give it a subsystem of its own."
            )
            subject = tag_key(row.tag)
            self.findings.append(finding("shared_part", message, row, "tag", subject=subject))

    def one_channel(
        self, blocks: list[Block], category: str
    ) -> tuple[list[list[Block]], list[Block]]:
        """Return the one working channel, and category 2's test channel."""
        tested = category == "2"
        known = (_ALL, 1, 2, _TEST) if tested else (_ALL, 1, 2)
        message = f"This subsystem has one channel. Type 1{', or test' if tested else ''}."
        unknown = [block for block in blocks if _number(block) not in known]
        self.report("unknown_channel", unknown, "channel", message)
        second = [block for block in blocks if _number(block) == 2]
        if not tested:
            message = "This subsystem has one channel, so the part is counted in series."
            self.report("single_channel", second, "channel", message)
            return [blocks], []
        message = "Category 2 has one working channel, so channel 2 is taken as its test channel."
        self.report("assumed_test_channel", second, "channel", message)
        tester = [block for block in blocks if _number(block) in (2, _TEST)]
        if not tester:
            message = (
                "Category 2 needs a test channel, and none is given. Without one the subsystem is "
                "of category 1 or B, and reaches PL c at best. Add its rows, with test as channel."
            )
            values = sorted(block.row.key for block in blocks)
            self.findings.append(
                finding("no_test_channel", message, blocks[0].row, "category", values=values)
            )
        if len(tester) == len(blocks):
            message = "The subsystem has only a test channel. Add the parts of channel 1."
            self.report("empty_channel", blocks[:1], "channel", message)
        working = [block for block in blocks if block not in tester]
        self.check_shared([[block.row for block in channel] for channel in (working, tester)])
        return [working], tester

    def check_coverage(self, blocks: list[Block]) -> None:
        message = "dc is blank, so none of the part's faults count as detected."
        self.report("assumed_dc", [b for b in blocks if b.row.dc is None], "dc", message)
        message = "dc is 100%, but no diagnostics find every fault. 99% is the usual most."
        self.report("full_coverage", [b for b in blocks if b.row.dc == 1], "dc", message)

    def ccf_score(self, blocks: list[Block], category: str) -> float | None:
        scores = {block.row.ccf_score for block in blocks if block.row.ccf_score is not None}
        if category in MONITORED and not scores:
            message = (
                f"Category {category} needs a ccf_score, from the list in ISO 13849-1 annex F."
            )
            self.report("missing_ccf_score", blocks, "ccf_score", message)
        if len(scores) > 1:
            message = "The subsystem's rows differ in ccf_score, so the lowest holds."
            self.report("figures_differ", blocks, "ccf_score", message)
        return min(scores, default=None)

    def check_architecture(self, blocks: list[Block], architecture: str) -> None:
        def blank(field: str) -> list[Block]:
            return [block for block in blocks if getattr(block.row, field) is None]

        message = "sff is blank, so no failure counts as safe, and only detected ones add to it."
        self.report("assumed_sff", blank("sff"), "sff", message)
        if architecture not in DIAGNOSED:
            message = f"Architecture {architecture} has no diagnostics, so dc earns no credit."
            self.report("dc_not_used", [b for b in blocks if b.row.dc], "dc", message)
        if architecture not in FAULT_TOLERANT:
            return
        if len(blank("ccf_beta")) == len(blocks):
            message = f"Architecture {architecture} needs a common-cause factor. Fill in ccf_beta."
            self.report("missing_beta", blocks, "ccf_beta", message)
        elif (beta := max(block.row.ccf_beta or 0.0 for block in blocks)) < LEAST_BETA:
            self.findings += [low_beta(beta, block.row, "ccf_beta") for block in blocks]
        message = "proof_interval is blank, so the part is taken as not tested in its mission."
        self.report("assumed_interval", blank("proof_interval"), "proof_interval", message)
        if architecture in DIAGNOSED:
            field, message = "diagnostic_interval", "diagnostic_interval is blank, so it is T1."
            self.report("assumed_diagnostic_interval", blank(field), field, message)

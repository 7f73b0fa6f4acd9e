"""Every scenario's risk with its SIFs as they are built, whether it has any or not."""

import contextlib
import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from siltools.assessment.design import design_of
from siltools.assessment.drift import figure_basis
from siltools.assessment.joint import Together, together, uses, why_no_pfd
from siltools.assessment.response import slowness
from siltools.determination.credit import layer_name
from siltools.determination.inputs import lopa_inputs
from siltools.determination.lopa import (
    TINY,
    Worksheet,
    cause_frequency,
    mitigated_frequency,
    worksheet_of,
)
from siltools.determination.ratings import RatingError
from siltools.model.bands import JUST_ABOVE
from siltools.model.case import Criteria, Hazard, SifCase
from siltools.model.fields import fold
from siltools.model.frozen import altered
from siltools.model.notation import rrf_text
from siltools.model.quantities import point
from siltools.model.results.findings import Finding, finding
from siltools.model.results.plant import ScenarioRisk
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus
from siltools.model.settings import Settings
from siltools.model.tags import tags_in
from siltools.model.wording import listed
from siltools.plant.tagging import each_tag, tags_of
from siltools.plant.tree import tree_of
from siltools.verification import exact


@dataclass(frozen=True)
class Guarded:
    """A scenario's LOPA, and its SIFs: those that it lists, then those that it credits."""

    sheet: Worksheet
    sifs: tuple[SifCase, ...]
    listed: int
    """How many of them it lists."""

    @property
    def why_no_figure(self) -> str:
        return listed(filter(None, map(why_no_pfd, self.sifs)))


class Plant:
    """A run's SIFs, with what it found for each."""

    def __init__(
        self, cases: Iterable[SifCase], statuses: Iterable[SifStatus], settings: Settings
    ) -> None:
        self.overlap = settings.fuzzy_overlap
        self.statuses = {fold(status.sif_id): status for status in statuses}
        self.cases = {fold(case.sif.sif_id): case for case in cases}
        for key, status in self.statuses.items():
            if status.status == "invalid" and key in self.cases and not self.cases[key].errors:
                self.cases[key] = altered(self.cases[key], errors=(status.reason,))

    def sifs_of(self, hazard: Hazard) -> list[SifCase]:
        """Return the SIFs that a scenario lists."""
        return [self.cases[key] for key in dict.fromkeys(map(fold, hazard.scenario.sif_id))]

    def guarded(self, hazard: Hazard, criteria: Criteria) -> Guarded | None:
        """Return a scenario with its SIFs, if it has LOPA figures."""
        if not lopa_inputs(hazard, criteria).complete:
            return None
        named = self.sifs_of(hazard)
        own = [tag for case in named for tag in case.own_tags]
        with contextlib.suppress(RatingError):
            sheet = worksheet_of(hazard, criteria, own, self.overlap)
            credited = (self.cases[fold(case.sif.sif_id)] for case in sheet.credit.sifs)
            return Guarded(sheet, (*named, *credited), len(named))
        return None

    def own_pfd(self, case: SifCase) -> float:
        status = self.statuses.get(fold(case.sif.sif_id))
        if status and status.model == "exact" and status.pfd_avg is not None:
            return status.pfd_avg
        return float(exact(design_of(case)))

    def risk(
        self, guarded: Guarded, bypass: Sequence[str] = ()
    ) -> tuple[ScenarioRisk, Together | None]:
        """Return a scenario's row, and its SIFs taken together where they are tied."""
        sifs, cause = guarded.sifs, guarded.sheet.scenario.cause_tag
        sheet = guarded.sheet.without(sifs)
        row = _blank_row(sheet, [sif.sif.sif_id for sif in sifs])
        if why := guarded.why_no_figure:
            return altered(row, note=f"There is no figure, as {why}."), None
        slow = [sif.sif.sif_id for sif in sifs if slowness(sif)]
        sifs = tuple(sif for sif in sifs if sif.sif.sif_id not in slow)
        independent = pfd = math.prod(map(self.own_pfd, sifs))
        joint = None
        if len(sifs) > 1 or (sifs and uses(sifs[0], cause, *bypass)):
            joint = together(sifs, cause, [bypass])
            (pfd,), why = joint.pfds, joint.why
            bound = "" if joint.is_exact else " The joint PFD is an upper bound."
            note = (
                f"{why[:1].upper() if joint.cause else why[:1]}{why[1:]}.{bound}" if why else None
            )
            row = altered(row, shared_tags=", ".join(joint.tags) or None, note=note)
        if slow:
            late = f"{listed(slow)} cannot act in time, and earn{'s' * (len(slow) == 1)} nothing."
            row = altered(row, note=f"{late} {row.note or ''}".strip())
        frequency = float(mitigated_frequency(sheet.scenario, sheet.credit)) * pfd
        ratio = frequency / max(row.tolerable_frequency, TINY)
        row = altered(row, joint_pfd=float(pfd), independent_pfd=float(independent))
        tolerable = ratio <= JUST_ABOVE
        return altered(
            row, mitigated_frequency=frequency, risk_ratio=ratio, tolerable=tolerable
        ), joint

    def scenario_rows(self, hazards: Iterable[tuple[Hazard, Criteria]]) -> Iterator[Row]:
        """Yield each scenario's risk, and the findings that take all of its SIFs."""
        for guarded in filter(None, (self.guarded(*pair) for pair in hazards)):
            row, joint = self.risk(guarded)
            yield row
            yield from _on_credits(guarded, row)
            yield from self._on_groups_elsewhere(guarded, joint)
            if joint:
                yield from _on_joint(guarded, joint)

    @functools.cached_property
    def _groups(self) -> dict[str, dict[frozenset[str], SifCase]]:
        """By the key of a tag, each redundant group with a common cause that has it, and a SIF."""
        found: dict[str, dict[frozenset[str], SifCase]] = defaultdict(dict)
        for case in self.cases.values():
            plans = [group for plan in case.subsystems for group in plan.groups]
            for plan, tags in zip(plans, tags_of(case.subsystems), strict=True):
                if plan.voting.redundant and any(map(point, plan.betas)):
                    keys = frozenset(tag.key for tag in each_tag([tags]))
                    for key in keys:
                        found[key].setdefault(keys, case)
        return found

    def _on_groups_elsewhere(self, guarded: Guarded, joint: Together | None) -> Iterator[Finding]:
        """A joint PFD knows the groups of its own SIFs alone, so that no other SIF moves it."""
        scenario, sifs = guarded.sheet.scenario, guarded.sifs
        if not (scenario.cause_tag or len(sifs) > guarded.listed) or guarded.why_no_figure:
            return
        users: dict[str, set[str]] = defaultdict(set)
        for key in sorted(filter(self._groups.get, tags_in(scenario.cause_tag))):
            users[key].add("its cause")
        for sif in sifs if users or len(sifs) > guarded.listed else ():
            for tag in each_tag(tags_of(sif.subsystems)):
                users[tag.key].add(sif.sif.sif_id)
        tied = _tied(joint) if joint else []
        asked = set()
        for keys, other in (pair for key in users for pair in self._groups.get(key, {}).items()):
            here = frozenset(keys & users.keys())
            names = sorted(set().union(*(users[key] for key in here)))
            if (
                min(len(here), len(names)) > 1
                and here not in asked
                and not any(map(here.issubset, tied))
            ):
                asked.add(here)
                texts = {
                    t.key: t.text for t in each_tag(tags_of(other.subsystems)) if t.key in here
                }
                message = (
                    f"In scenario {scenario.scenario_id}, {listed(names)} count as independent "
                    f"through {listed(texts.values())}. Yet {other.sif.sif_id} votes those as one "
                    "group with a common cause. Show that the risk is tolerable with it."
                )
                found = finding(
                    "common_cause_elsewhere", message, scenario, subject=" ".join(sorted(here))
                )
                yield from _for_each(found, sifs[: guarded.listed] or sifs)


def _tied(joint: Together) -> list[set[str]]:
    """Return the sets of tags that the joint PFD gives a common cause."""
    items = joint.equipment.items
    commons = tree_of(joint.equipment).commons
    return [{tag.key for item in common.items for tag in items[item].tags} for common in commons]


def _blank_row(sheet: Worksheet, names: Sequence[str]) -> ScenarioRisk:
    scenario, credit = sheet.scenario, sheet.credit
    earned = {id(barrier.layers[0]): float(barrier.pfd(point)) for barrier in credit.barriers}
    reasons = {id(refusal.layer): refusal.reason for refusal in credit.refusals}
    factors = (cell for cell in (scenario.enabling, scenario.modifiers) if cell is not None)
    return ScenarioRisk(
        scenario_id=scenario.scenario_id,
        category=sheet.category,
        sif_ids=", ".join(names) or None,
        tolerable_frequency=float(sheet.tolerance.frequency(point)),
        cause_frequency=float(cause_frequency(scenario)),
        factors=float(math.prod(map(point, factors))),
        sifs=tuple(names),
        layers=tuple(map(layer_name, credit.layers)),
        layer_pfds=tuple(earned.get(id(layer), 1.0) for layer in credit.layers),
        layer_notes=tuple(reasons.get(id(layer), "") for layer in credit.layers),
    )


def _for_each(found: Finding, sifs: Iterable[SifCase]) -> Iterator[Finding]:
    return (altered(found, sif_id=sif.sif.sif_id) for sif in sifs)


def _on_credits(guarded: Guarded, row: ScenarioRisk) -> Iterator[Finding]:
    """Where a scenario lists no SIF, no verdict holds the credited ones to its risk."""
    sheet, sifs = guarded.sheet, guarded.sifs
    if guarded.listed or not sifs or row.tolerable or sheet.rrf() > JUST_ABOVE:
        return
    if row.risk_ratio is None and len(sifs) == 1 and not uses(sifs[0], sheet.scenario.cause_tag):
        return
    ratio = row.risk_ratio
    how = (
        "" if ratio is None else f"With them as built it is {rrf_text(ratio)} times too frequent. "
    )
    message = (
        f"Scenario {row.scenario_id} lists no SIF, and is tolerable only by its credit for "
        f"{listed(row.sifs)}. {how}{row.note or ''}".rstrip()
        + " Name one of them in its sif_id, so that the verdict covers it."
    )
    values = (sheet.scenario.key, figure_basis(sifs, ratio or 0.0, 2))
    yield from _for_each(finding("credits_not_kept", message, sheet.scenario, values=values), sifs)


def _on_joint(guarded: Guarded, joint: Together) -> Iterator[Finding]:
    scenario = guarded.sheet.scenario
    if not joint.is_exact:
        message = (
            f"The SIFs of scenario {scenario.scenario_id} share items in too many ways to solve "
            "exactly. Its joint PFD is an upper bound, and may be far above the truth."
        )
        yield from _for_each(finding("joint_pfd_bounded", message, scenario), guarded.sifs)
    for number in (n for n in joint.equipment.shared if joint.equipment.items[n].disputed):
        item = joint.equipment.items[number]
        keys = {key for tag in item.tags for key in (tag.key, tag.family)}
        message = (
            f"{listed(item.sifs)} give {listed(joint.equipment.names([number]))} different rates "
            "or tests. Each keeps its own, and their joint PFD takes the worse. Make them agree."
        )
        for sif in guarded.sifs:
            rows = (part.row for part in sif.parts if tags_in(part.row.tag) & keys)
            if row := next(rows, None):
                yield from _for_each(finding("shared_item_differs", message, row, "tag"), [sif])

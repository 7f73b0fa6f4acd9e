"""What a reviewer should know about a machine function's result."""

from collections.abc import Iterator
from dataclasses import replace

from siltools.machinery.categories import MTTFD_BANDS, category_pfh
from siltools.machinery.levels import PFH_LIMITS, pl_of_pfh, sil_of_pl
from siltools.machinery.panel import Panel
from siltools.machinery.subsystems import SubsystemLevel, mttfd_of
from siltools.machinery.verdict.achieved import Attained, attain
from siltools.machinery.verdict.required import Demand, assessor_name
from siltools.model.machine_case import Block, MachineCase, MachineSubsystemPlan
from siltools.model.notation import interval_text, scientific
from siltools.model.quantities import HOURS_PER_YEAR
from siltools.model.results.findings import Finding, finding
from siltools.model.tags import tag_key

# The chains are this close to the cells of table K.1 that they were checked against.
_ESTIMATE_ERROR = 0.1
_BEST_DC = 0.99


def machine_findings(
    case: MachineCase, demand: Demand, attained: Attained | None
) -> Iterator[Finding]:
    if demand.panel:
        yield from _on_rating(demand, demand.panel, attained.pl if attained else "")
    if attained is None:
        return
    for block in attained.worn_early:
        message = (
            f"{block.name} wears out (T10d) after {block.t10d:.3g} years, before the mission of "
            f"{interval_text(case.mission_time)} ends. The result holds only if it is replaced "
            "by then. Confirm that the maintenance plan says so."
        )
        yield _on_life(message, block, block.t10d or 0.0)
    for plan, level in attained.subsystems:
        yield from _on_subsystem(plan, level)
        for block in plan.blocks:
            yield from _on_declaration(block, demand)
            yield from _on_device(block, case.mission_time)
    if demand.pl and attained.pl >= demand.pl:
        doubt = sum(level.pfh or 0.0 for _, level in attained.subsystems if level.is_estimate)
        if (attained.pfh or 0.0) + doubt * _ESTIMATE_ERROR >= PFH_LIMITS[demand.pl]:
            message = (
                f"The estimated PFH is within {_ESTIMATE_ERROR:.0%} of the limit of PL "
                f"{demand.pl}. Confirm it with table K.1 of ISO 13849-1, as the table annex_k."
            )
            values = (scientific(attained.pfh or 0.0), demand.pl)
            yield finding("estimate_near_limit", message, case.assessments[0], values=values)
        yield from _on_full_coverage(case, demand)


def _on_full_coverage(case: MachineCase, demand: Demand) -> Iterator[Finding]:
    def usual(block: Block) -> Block:
        return replace(block, row=replace(block.row, dc=min(block.row.dc or 0.0, _BEST_DC)))

    perfect = [
        b
        for plan in case.subsystems
        for c in plan.channels
        for b in c
        if (b.row.dc or 0.0) > _BEST_DC
    ]
    plans = (
        replace(plan, channels=tuple(tuple(map(usual, channel)) for channel in plan.channels))
        for plan in case.subsystems
    )
    other = attain(replace(case, subsystems=tuple(plans))) if perfect else None
    for block in dict.fromkeys(perfect) if other and other.pl < demand.pl else ():
        message = (
            f"The diagnostics of {block.name} are taken to find all but every fault. At "
            f"{_BEST_DC:.0%}, "
            f"{case.function_id} would miss PL {demand.pl}. Give the dc that they reach."
        )
        yield finding("coverage_decides", message, block.row, "dc")


def _on_rating(demand: Demand, panel: Panel, achieved: str) -> Iterator[Finding]:
    row, graph = panel.views[0].row, panel.graph
    if demand.standards_agree is False:
        matrix = f"SIL {demand.matrix_sil}" if demand.matrix_sil else "no SIL"
        equal = f"SIL {sil_of_pl(graph.pl)}" if sil_of_pl(graph.pl) else "below SIL 1"
        message = (
            f"ISO 13849-1 asks for PL {graph.pl} ({equal}), and IEC 62061 for {matrix}. "
            "The higher demand holds."
        )
        yield finding("standards_disagree", message, row)
    if demand.assigned_pl and demand.assigned_pl < demand.pl:
        message = f"required_pl is {demand.assigned_pl}, but the higher PL {demand.pl} holds."
        low = next((v.row for v in panel.views if v.row.required_pl), row)
        yield finding("assigned_too_low", message, low, "required_pl")
    if graph.fuzzy_pl > demand.pl:
        message = f"The fuzzy graph points to PL {graph.fuzzy_pl}, above the required {demand.pl}."
        yield finding("fuzzy_asks_more", message, row)
    if panel.most_disputed:
        message = f"The assessors disagree most on {panel.most_disputed}."
        yield finding("assessors_disagree", message, row, panel.most_disputed)
    for view in panel.views:
        if view.graph.pl > demand.pl:
            message = (
                f"By the rating of {assessor_name(view)} alone, PL {view.graph.pl} is needed; the "
                f"pool gives PL {demand.pl}. Settle it, or set required_pl."
            )
            code = (
                "assessor_asks_more"
                if achieved and view.graph.pl > achieved
                else "assessor_outvoted"
            )
            values = (view.row.key, view.graph.pl, achieved)
            yield finding(code, message, view.row, "assessor", values=values)


def _on_subsystem(plan: MachineSubsystemPlan, level: SubsystemLevel) -> Iterator[Finding]:
    row = plan.blocks[0].row
    for need in level.shortfalls:
        message = f"Subsystem '{plan.name}' reaches no PL: {need}."
        yield finding("below_category", message, row, "category")
    if level.shortfalls or level.mttfd is None:
        return
    if plan.category == "2":
        message = "Category 2 is taken to be tested at each demand, or 100 times as often."
        yield finding("assumed_test_rate", message, row, "category")
    if plan.category == "4" and min(map(mttfd_of, plan.channels)) < MTTFD_BANDS["high"]:
        weaker = min(map(mttfd_of, plan.channels))
        message = (
            f"A channel of '{plan.name}' has an MTTFd of {weaker:.3g} years, and category 4 needs "
            "30 of each: only evening the two makes it high. Improve it, or claim category 3."
        )
        yield finding("weak_channel", message, row, "category", values=(row.key, weaker))
    if cell := plan.annex_cell:
        ours = float(category_pfh(cell.category, level.mttfd, level.dc_avg or 0.0))
        if (cell.pfh or 0.0) < ours / 2:
            message = f"The cell is under half of our estimate, {scientific(ours)}/h. Check it."
            yield finding("annex_k_doubtful", message, cell, "pfh")


def _on_declaration(block: Block, demand: Demand) -> Iterator[Finding]:
    if block.pfh is None:
        return
    if block.pl > pl_of_pfh(block.pfh):
        message = f"PFH {scientific(block.pfh)}/h is too high for PL {block.pl}, so its band holds."
        yield finding("claim_above_pfh", message, block.row, "pl")
    if not block.pl:
        message = "No PL is declared, so it is taken from the SIL claim limit and the PFH."
        yield finding("pl_from_sil", message, block.row, "pl")
    if block.sil_cl is None and demand.sil:
        message = "No SIL claim limit is declared, so it is taken from the PL."
        yield finding("sil_from_pl", message, block.row, "sil_cl")


def _on_device(block: Block, mission_time: float) -> Iterator[Finding]:
    if not (device := block.device):
        return
    if device.archived:
        message = f"The maker has retired '{device.device_id}'. Check that spares can be had."
        yield finding("retired_device", message, block.row, "device_id")
    if device.service_life and device.service_life * HOURS_PER_YEAR < mission_time:
        message = (
            f"The maker's figures hold for {device.service_life:g} years, less than the mission "
            f"of {interval_text(mission_time)}. Replace or proof test {block.name} by then."
        )
        yield _on_life(message, block, device.service_life)


def _on_life(message: str, block: Block, years: float) -> Finding:
    field = next((name for name in ("b10d", "b10") if getattr(block.row, name)), "device_id")
    subject = tag_key(block.row.tag or block.row.device_id) or block.row.key
    code = "replace_before_mission_ends"
    return finding(code, message, block.row, field, subject=subject, values=[f"{years:.3g}"])

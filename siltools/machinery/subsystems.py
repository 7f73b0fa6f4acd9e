"""What a subsystem of a machine function achieves, by whichever method its rows call for."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from siltools.machinery import architectures, categories
from siltools.machinery.channels import average_dc, channel_mttfd, symmetrised_mttfd
from siltools.machinery.fuzzy_validation import fuzzy_pfh
from siltools.machinery.levels import best_pl_within, pl_of_pfh, pl_words, sil_of_pl
from siltools.model.machine_case import Block, MachineSubsystemPlan
from siltools.model.notation import interval_text, scientific
from siltools.model.quantities import HOURS_PER_YEAR
from siltools.model.settings import Settings
from siltools.model.tables.machines import AnnexCell


@dataclass(frozen=True, kw_only=True)
class SubsystemLevel:
    """A subsystem's result. With any shortfall it has no PL and no PFH."""

    method: str
    pl: str = ""
    sil: int = 0
    pfh: float | None = None
    """[1/h]"""
    fuzzy_pfh: float | None = None
    mttfd: float | None = None
    """[yr]"""
    dc_avg: float | None = None
    steps: tuple[str, ...] = ()
    """Sentences that lead to the result."""
    shortfalls: tuple[str, ...] = ()

    @property
    def is_estimate(self) -> bool:
        return self.method == "markov" and self.pfh is not None

    @property
    def basis(self) -> str:
        """How it comes to its PL, or why it has none."""
        if self.shortfalls:
            return f"It reaches no PL: {'; '.join(self.shortfalls)}."
        return " ".join([*self.steps, f"It has {pl_words(self.pl)}."])


def rate_subsystem(
    plan: MachineSubsystemPlan, mission_time: float, settings: Settings
) -> SubsystemLevel:
    """Return the level of a valid subsystem: its channels, in series with what is bought."""
    if not plan.channels:
        level = SubsystemLevel(method="declared", pl="e", sil=3, pfh=0.0)
    elif plan.architecture:
        level = _by_architecture(plan, mission_time)
    else:
        level = _by_category(plan, mission_time, settings)
    lacking = (*level.shortfalls, *(need for block in plan.bought for need in _denied(block)))
    if lacking:
        nothing = SubsystemLevel(method=level.method, shortfalls=lacking)
        return dataclasses.replace(nothing, mttfd=level.mttfd, dc_avg=level.dc_avg)
    return _with_declarations(level, plan)


def category_figures(plan: MachineSubsystemPlan) -> tuple[float, float]:
    """Return the MTTFd [yr] of each channel, capped and then evened, and DCavg [-]."""
    each = [categories.capped(mttfd_of(channel), plan.category) for channel in plan.channels]
    mttfd = symmetrised_mttfd(*each) if len(each) == 2 else each[0]
    return mttfd, _dc_of([block for channel in plan.channels for block in channel])


def find_annex_cell(plan: MachineSubsystemPlan, cells: Iterable[AnnexCell]) -> AnnexCell | None:
    """Return the nearest cell of table K.1 that claims no more DC or MTTFd than the channels."""
    mttfd, dc_avg = category_figures(plan)
    below = (
        cell
        for cell in cells
        if cell.category == plan.category
        and (cell.dc_avg or 0.0) <= dc_avg
        and (cell.mttfd or math.inf) <= mttfd
    )
    return max(below, key=lambda cell: (cell.dc_avg or 0.0, cell.mttfd), default=None)


def mttfd_of(blocks: Sequence[Block]) -> float:
    return channel_mttfd([block.mttfd or 0.0 for block in blocks])


def _dc_of(blocks: Sequence[Block]) -> float:
    return average_dc([b.row.dc or 0.0 for b in blocks], [b.mttfd or 0.0 for b in blocks])


def _by_category(plan: MachineSubsystemPlan, mission: float, settings: Settings) -> SubsystemLevel:
    category, (mttfd, dc_avg) = plan.category, category_figures(plan)
    found = categories.category_level(
        category,
        mttfd,
        dc_avg,
        plan.ccf_score or 0.0,
        beta=settings.machine_beta,
        mission_time=mission,
        test_mttfd=mttfd_of(plan.test_channel) if plan.test_channel else None,
    )
    monitored = category in categories.MONITORED
    level = SubsystemLevel(method="markov" if monitored else "mttfd", mttfd=mttfd, dc_avg=dc_avg)
    if lacking := (*_channel_shortfalls(plan), *found.shortfalls):
        return dataclasses.replace(level, shortfalls=lacking)
    pl, pfh = found.pl, found.pfh or 0.0
    if cell := plan.annex_cell:
        pfh = cell.pfh or 0.0
        pl = min(cell.pl or "e", pl_of_pfh(pfh), categories.BEST_PL[category])
        level = dataclasses.replace(level, method="annex_k")
        result = (
            f"Your table K.1 gives PFH {scientific(pfh)}/h at DCavg {cell.dc_avg or 0:.0%} and "
            f"{cell.mttfd:g} years."
        )
    else:
        source = "our Markov chain estimates" if monitored else "1 / MTTFd gives"
        result = (
            f"The simplified table gives PL {found.table_pl}, and {source} PFH {scientific(pfh)}/h."
        )
        if pl > found.table_pl:
            result += " With a DC of 90% at most that is still in the band of e, as in table K.1."
    fuzzy = fuzzy_pfh(
        category,
        mttfd,
        dc_avg,
        dc_overlap=settings.dc_overlap,
        high_dc_overlap=settings.high_dc_overlap,
        mttfd_overlap=settings.mttfd_overlap,
    )
    steps = (_category_words(plan, mttfd, dc_avg), result)
    return dataclasses.replace(
        level, pl=pl, sil=sil_of_pl(pl), pfh=pfh, fuzzy_pfh=fuzzy, steps=steps
    )


def _channel_shortfalls(plan: MachineSubsystemPlan) -> tuple[str, ...]:
    if plan.category not in categories.REDUNDANT:
        return ()
    if len(plan.channels) < 2:
        return (_one_channel(f"category {plan.category}"),)
    blocks = {block.row.key: block for channel in plan.channels for block in channel}
    unseen = [b.name for b in blocks.values() if (b.row.dc or 0.0) < categories.DC_BANDS["low"]]
    # The average would hide a part whose faults pile up unseen, if it is a good one.
    if plan.category == "4" and unseen and category_figures(plan)[1] >= categories.DC_BANDS["high"]:
        return (f"category 4 needs every part monitored, and {unseen[0]} has a DC under 60%",)
    # Evening the channels would hide one that is too weak for any category.
    least, weaker = categories.MTTFD_BANDS["low"], min(map(mttfd_of, plan.channels))
    if weaker < least <= category_figures(plan)[0]:
        return (f"each channel needs an MTTFd of {least:g} years, and one has {weaker:.6g}",)
    return ()


def _one_channel(kind: str) -> str:
    return f"{kind} needs two channels, and it has one (type all as the channel if both are alike)"


def _category_words(plan: MachineSubsystemPlan, mttfd: float, dc_avg: float) -> str:
    each = list(dict.fromkeys(f"{mttfd_of(channel):.4g}" for channel in plan.channels))
    source = "" if each == [f"{mttfd:.4g}"] else f", from {' and '.join(each)}"
    band = categories.band_of(mttfd, categories.MTTFD_BANDS)
    text = f"Category {plan.category} with MTTFd {mttfd:.4g} years ({band}{source})"
    if plan.category not in categories.MONITORED:
        return f"{text}."
    band = categories.band_of(dc_avg, categories.DC_BANDS)
    return f"{text}, DCavg {100 * dc_avg:.4g}% ({band}) and a CCF score of {plan.ccf_score:g}."


def _by_architecture(plan: MachineSubsystemPlan, mission_time: float) -> SubsystemLevel:
    name, rows = plan.architecture, [b.row for channel in plan.channels for b in channel]
    diagnosed, tolerant = name in architectures.DIAGNOSED, name in architectures.FAULT_TOLERANT
    mttfds = [mttfd_of(channel) for channel in plan.channels]
    dc_avg = _dc_of([b for channel in plan.channels for b in channel]) if diagnosed else 0.0
    level = SubsystemLevel(method="iec62061", mttfd=min(mttfds), dc_avg=dc_avg)
    sff = min((row.dc or 0.0) * diagnosed if row.sff is None else row.sff for row in rows)
    limit = architectures.claim_limit(name, sff)
    if tolerant and len(mttfds) < 2:
        return dataclasses.replace(level, shortfalls=(_one_channel(f"architecture {name}"),))
    if not limit:
        need = f"architecture {name} needs an SFF of 60% or more, and a part has {100 * sff:.6g}%"
        return dataclasses.replace(level, shortfalls=(need,))
    rates = [1 / (mttfd * HOURS_PER_YEAR) for mttfd in mttfds]
    beta = max(row.ccf_beta or 0.0 for row in rows)
    t1 = max(row.proof_interval or mission_time for row in rows)
    t2 = max(t1 if row.diagnostic_interval is None else row.diagnostic_interval for row in rows)
    dc_1, dc_2 = _dc_of(plan.channels[0]), _dc_of(plan.channels[-1])
    pfh = float(
        architectures.architecture_pfh(
            name, rates[0], rates[-1], dc_1=dc_1, dc_2=dc_2, beta=beta, t1=t1, t2=t2
        )
    )
    inputs = [f"rate {' and '.join(map(scientific, rates))}/h"]
    inputs += [f"DC {100 * dc_avg:.4g}%"] if diagnosed else []
    inputs += [f"beta {100 * beta:.3g}%", f"T1 {interval_text(t1)}"] if tolerant else []
    inputs += [f"T2 {interval_text(t2)}"] if tolerant and diagnosed else []
    steps = (
        f"Architecture {name} ({', '.join(inputs)}) gives PFH {scientific(pfh)}/h.",
        f"An SFF of {100 * sff:.4g}% allows SIL {limit}.",
    )
    return dataclasses.replace(level, pl=best_pl_within(limit), sil=limit, pfh=pfh, steps=steps)


def _denied(block: Block) -> tuple[str, ...]:
    """Return where the figures beside a bought subsystem's category are below what it needs."""
    row = block.row
    return (
        categories.shortfalls(row.category, row.mttfd, row.dc, row.ccf_score)
        if row.category
        else ()
    )


def _with_declarations(level: SubsystemLevel, plan: MachineSubsystemPlan) -> SubsystemLevel:
    """Add what is bought, and cap by every maker's claim and by the band of the PFH."""
    bought = math.fsum(block.pfh or 0.0 for block in plan.bought)
    pfh = (level.pfh or 0.0) + bought
    pls, sils, steps = [level.pl, pl_of_pfh(pfh)], [level.sil], list(level.steps)
    for block in plan.blocks:
        claims = [] if block.pfh is None else [f"PFH {scientific(block.pfh)}/h"]
        if block.pl:
            pls.append(block.pl)
            claims.append(f"PL {block.pl}")
        if block.sil_cl is not None:
            sils.append(block.sil_cl)
            pls += [] if block.pl else [best_pl_within(block.sil_cl)]
            claims.append(f"SIL {block.sil_cl}")
        if block.pfh is not None and (category := block.category):
            pls.append(best := categories.BEST_PL[category])
            claims.append(f"category {category}" + (f" (PL {best} at most)" * (best < block.pl)))
        if claims:
            steps.append(f"{block.name} is declared with {', '.join(claims)}.")
    pl = min(pls)
    return dataclasses.replace(
        level,
        pl=pl,
        sil=min(*sils, sil_of_pl(pl)),
        pfh=pfh,
        fuzzy_pfh=None if level.fuzzy_pfh is None else level.fuzzy_pfh + bought,
        steps=tuple(steps),
    )

"""The risk that a SIF left, given what its logs had out, in it and in the SIFs that it credits.

A channel that is out may hardly move the SIF's own PFD, and yet defeat it in the scenario whose
cause is another channel. Between outages the figures are the design's.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from siltools.assessment.joint import together
from siltools.assessment.risk import Left, Risk, is_entangled, risk_of
from siltools.model.case import SifCase
from siltools.model.fields import fold
from siltools.model.notation import rrf_text, scientific
from siltools.model.results.row import Row
from siltools.model.results.service import SifOperation
from siltools.model.target import Target
from siltools.model.wording import listed
from siltools.service.logbook import Logbook, Outage


class _Out(NamedTuple):
    """What is out together."""

    sifs: frozenset[str]
    tags: tuple[str, ...]


def credited_by(case: SifCase) -> dict[str, SifCase]:
    """Return the other SIFs that this one's scenarios credit, by their folded ids."""
    found = {fold(sif.case.sif.sif_id): sif.case for h in case.hazards for sif in h.credited}
    found.pop(fold(case.sif.sif_id), None)
    return found


def with_credits(rows: Sequence[Row], cases: Iterable[SifCase]) -> Iterator[Row]:
    """Yield the rows again, with each SIF watched that takes credit for one that needs action."""
    acting = {fold(r.sif_id) for r in rows if isinstance(r, SifOperation) and r.standing == "act"}
    credited = {fold(case.sif.sif_id): credited_by(case) for case in cases}
    for row in rows:
        if not isinstance(row, SifOperation):
            yield row
            continue
        own = credited[fold(row.sif_id)]
        if names := [own[key].sif.sif_id for key in sorted(own.keys() & acting)]:
            words = (
                f"It takes credit for {listed(names)}, which need{'s' * (len(names) == 1)} action."
            )
            is_ok = row.standing == "ok"
            reason = words if is_ok else f"{row.reason} {words}"
            yield replace(row, standing="watch" if is_ok else row.standing, reason=reason)
        else:
            yield row


def risk_shortfall(
    case: SifCase, target: Target, logbook: Logbook, start: float, end: float
) -> str:
    """Return in words how outages failed a SIF on its risk, where its design does not."""
    sifs = credited_by(case) | {fold(case.sif.sif_id): case}
    logged = (outage for key in sifs for outage in logbook.outages_of.get(key, ()))
    outages = [outage for outage in logged if outage.end > start and outage.start < end]
    if end <= start or not (outages and is_entangled(case)):
        return ""
    target, planned = replace(target, lopa_counts=True), risk_of(case)
    if any(planned.failures(target)):
        return ""
    shares = _shares(outages, logbook, start, end)
    risk = Risk(tuple(_averaged(left, case, sifs, shares) for left in planned.scenarios), 1)
    if not any(risk.failures(target)):
        return ""
    lead = "With what was out in the period,"
    if risk.is_too_high():
        worst = max(risk.scenarios, key=lambda left: left.need * float(left.pfds[0]))
        return (
            f"{lead} the risk that was left is {rrf_text(float(risk.ratios[0]))} times the "
            f"tolerable, most of all in scenario {worst.scenario.scenario_id}"
        )
    worst = next(left for left in risk.scenarios if any(Risk((left,), 1).failures(target)))
    return (
        f"{lead} its PFD given the cause of scenario {worst.scenario.scenario_id} is "
        f"{scientific(float(worst.pfds[0]))}, which misses that scenario's SIL"
    )


def _shares(
    outages: Iterable[Outage], logbook: Logbook, start: float, end: float
) -> dict[_Out, float]:
    """Return the share of the time [-] for which each set of things was out."""
    steps: dict[float, Counter[int | str]] = defaultdict(Counter, {start: Counter()})
    for outage in outages:
        names: list[int | str] = [outage.named.sif] if outage.named.sif else [*outage.named.assets]
        steps[max(outage.start, start)].update(names)
        steps[min(outage.end, end)].subtract(names)
    shares: dict[_Out, float] = defaultdict(float)
    out: Counter[int | str] = Counter()
    for first, last in itertools.pairwise(sorted({*steps, end})):
        out += steps[first]
        tags = logbook.inventory.names_of([name for name in out if isinstance(name, int)])
        whole = frozenset(name for name in out if isinstance(name, str))
        shares[_Out(whole, tuple(sorted(tags)))] += (last - first) / (end - start)
    return shares


def _averaged(
    left: Left, case: SifCase, sifs: dict[str, SifCase], shares: dict[_Out, float]
) -> Left:
    names = [sif.name for sif in left.joint.equipment.sifs] if left.joint else [case.sif.sif_id]
    by_working: dict[Sequence[str], list[_Out]] = defaultdict(list)
    for out in shares:
        by_working[tuple(key for key in map(fold, names) if key not in out.sifs)].append(out)
    mean = 0.0
    for keys, outs in by_working.items():
        pfds: Sequence[float] = [1.0] * len(outs)
        if working := [sifs[key] for key in keys]:
            pfds = together(working, left.scenario.cause_tag, [out.tags for out in outs]).pfds
        mean += sum(shares[out] * pfd for out, pfd in zip(outs, pfds, strict=True))
    return replace(left, pfds=np.array([mean]))

"""What a SIF achieves while some of its items are out."""

from collections.abc import Sequence
from dataclasses import replace

from siltools.assessment.joint import equipment_for
from siltools.assessment.risk import DOWN, is_entangled, risk_of
from siltools.model.bands import DemandMode
from siltools.model.case import SifCase
from siltools.model.results.plant import Impairment
from siltools.model.target import Target
from siltools.plant.equipment import Equipment
from siltools.plant.joint import Outage, mean_pfhs
from siltools.plant.outages import bypassed, impaired_pfds, removals


def impairments(case: SifCase, target: Target | None, *, passes: bool) -> list[Impairment]:
    """Return a row for each tag of a valid SIF with hardware, with that tag alone out."""
    if not any(part.row.tag for part in case.parts):
        return []
    equipment = equipment_for([case])
    tags = removals(equipment)
    singles = [frozenset({item}) for tag in tags if len(tag.items) > 1 for item in tag.items]
    outages = [*(tag.items for tag in tags), *singles]
    pfds = dict(zip(outages, impaired_pfds(equipment, outages), strict=True))
    asked = [([tag.tag], tag.items, pfds[tag.items]) for tag in tags]
    return [
        replace(row, pfd_one_out=max(pfds[frozenset({item})] for item in tag.items))
        if len(tag.items) > 1
        else row
        for tag, row in zip(tags, _judged(case, target, passes, equipment, asked), strict=True)
    ]


def impairment(
    case: SifCase, target: Target | None, tags: Sequence[str], *, passes: bool
) -> Impairment:
    """Return what a valid SIF with hardware achieves with all of these tags out at once."""
    equipment = equipment_for([case])
    out = bypassed(equipment, tags)
    (pfd,) = impaired_pfds(equipment, [out])
    (row,) = _judged(case, target, passes, equipment, [(tags, out, pfd)])
    return replace(row, tag=", ".join(equipment.names(out)))


def _judged(
    case: SifCase,
    target: Target | None,
    passes: bool,
    equipment: Equipment,
    asked: Sequence[tuple[Sequence[str], Outage, float]],
) -> list[Impairment]:
    """The loss of fault tolerance is not held against a SIF: that is what a bypass is."""
    if not asked:
        return []
    bypasses, outages, pfds = zip(*asked, strict=True)
    low = case.sif.mode is DemandMode.LOW
    pfhs = [None] * len(asked) if low else mean_pfhs(equipment, outages)
    meets: list[bool | None] = [None] * len(asked)
    if target:
        # A SIF that is down cannot fail again, so its PFH is taken for the hours that it works.
        figures = [
            p if low else (f or 0.0) / max(1 - p, 1e-300) for p, f in zip(pfds, pfhs, strict=True)
        ]
        working = [pfd < DOWN or (low and target.level < 0) for pfd in pfds]
        met = target.met_by(figures).tolist()
        meets = [passes and ok and works for ok, works in zip(met, working, strict=True)]
        if (kept := [place for place, ok in enumerate(meets) if ok]) and is_entangled(case):
            risk = risk_of(case, [bypasses[place] for place in kept])
            for bypass, place in enumerate(kept):
                meets[place] = not any(risk.failures(target, bypass))
    return [
        Impairment(tag=tags[0], sif_id=case.sif.sif_id, pfd_avg=pfd, pfh=pfh, meets_target=ok)
        for tags, pfd, pfh, ok in zip(bypasses, pfds, pfhs, meets, strict=True)
    ]

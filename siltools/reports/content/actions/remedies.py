"""The actions for failing SIFs. One remedy that mends many is one action."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from siltools.model.fields import fold
from siltools.model.results.designs import DesignRow, Remedy
from siltools.model.results.hardware import Contribution
from siltools.model.results.inputs import DEVICE_RATES
from siltools.model.results.status import SifStatus
from siltools.model.results.terms import ElementTerms
from siltools.model.wording import listed
from siltools.reports.content.actions.action import Action, at_stake, by_key
from siltools.reports.content.hazards import Hazard
from siltools.reports.results import Results, Views


@dataclass(frozen=True)
class _Cure:
    status: SifStatus
    words: str
    devices: str
    """Those of the subsystem that it changes, or else of the one that weighs most."""
    keys: tuple[tuple[str, str], ...]
    """What it may have in common with other SIFs' cures: its kind and devices, or its words."""


def _cures(status: SifStatus, views: Views, capabilities: dict[str, int]) -> list[_Cure]:
    """Return a failing SIF's remedies of the least intrusive kind, or else its best design."""
    heaviest = max(views[Contribution], key=lambda row: row.share or 0.0, default=None)

    def cure(kind: str, words: str, subsystem: str | None = None) -> _Cure:
        name = subsystem or (heaviest.subsystem if heaviest else "")
        devices = listed(sorted({r.device_id for r in views[ElementTerms] if r.subsystem == name}))
        keys = (kind, f"{fold(name)}: {devices}"), (kind, words)
        return _Cure(status, words, devices, keys)

    remedies = views[Remedy]
    if remedies and remedies[0].kind != "none":
        least = [remedy for remedy in remedies if remedy.kind == remedies[0].kind]
        least = [remedy for remedy in least if not remedy.caveat] or least
        firm = next((f" With more margin: {r.change}" for r in remedies if not r.caveat), "")
        return [
            cure(r.kind, f"{r.change} {r.caveat}{firm}" if r.caveat else r.change, r.subsystem)
            for r in least
        ]
    if design := next((row for row in views[DesignRow] if row.recommended), None):
        return [cure("design", f"Build the recommended design: {design.design}.")]
    if remedies and status.is_too_slow:
        return [cure("faster", remedies[0].change, remedies[0].subsystem)]
    needed, used = status.target_sil or 0, {row.device_id for row in views[ElementTerms]}
    if unfit := listed(sorted(d for d in used if capabilities.get(fold(d), needed) < needed)):
        words = f"Replace {unfit}, for a systematic capability of SIL {needed}."
        if (status.margin or 1.0) < 1:
            words += " Lower the PFD too." if status.demand_mode == "low" else " Lower the PFH too."
        return [_Cure(status, words, "", (("replace", unfit),))]
    words = remedies[0].change.partition(" The nearest")[0] if remedies else ""
    return [cure("none", f"Redesign. {words}".strip())]


def remedy_actions(
    results: Results, failing: Sequence[SifStatus], too_frequent: Sequence[Hazard]
) -> Iterator[Action]:
    """Take the cure that mends most SIFs, and so on until each has one."""
    kinds = (Remedy, Contribution, ElementTerms, DesignRow)
    views = results.read(kinds, sif_id=[status.sif_id for status in failing]).split("sif_id")
    devices = results.read([DEVICE_RATES]).untyped(DEVICE_RATES) if failing else []
    rated = (row for row in devices if row.valid and row.systematic_capability is not None)
    capabilities = {fold(row.device_id): row.systematic_capability for row in rated}
    groups: dict[tuple[str, str], dict[str, _Cure]] = {}
    for status in failing:
        for cure in _cures(status, views.get(fold(status.sif_id), Views({})), capabilities):
            # That no remedy was found is no cause in common, but the same devices are.
            for key in cure.keys[: 1 if cure.keys[0][0] == "none" else 2]:
                groups.setdefault(key, {}).setdefault(status.sif_id, cure)
    while groups:
        key, cures = max(groups.items(), key=lambda group: len(group[1]))
        yield _remedy(" ".join(key), list(cures.values()), too_frequent)
        left = (
            (k, {n: c for n, c in some.items() if n not in cures}) for k, some in groups.items()
        )
        groups = {key: some for key, some in left if some}


def _remedy(cause: str, cures: list[_Cure], too_frequent: Sequence[Hazard]) -> Action:
    cures.sort(key=lambda cure: -_excess(cure.status))
    worst, names = cures[0].status, tuple(cure.status.sif_id for cure in cures)
    variants = by_key(cures, lambda cure: cure.words)
    todo = [
        some[0].words + f" ({', '.join(c.status.sif_id for c in some)})" * (len(variants) > 1)
        for some in variants
    ]
    devices = "; ".join(dict.fromkeys(cure.devices for cure in cures if cure.devices))
    why = f"The worst is {worst.sif_id}. {worst.reason}" if len(cures) > 1 else worst.reason
    scenarios = (h.scenario_id for h in too_frequent if h.risk and set(h.risk.sifs) & set(names))
    why += f" Devices: {devices}." if devices else ""
    return Action("fail", cause, tuple(todo), why, names, tuple(scenarios), _excess(worst))


def _excess(status: SifStatus) -> float:
    """Return how many times too high a failing SIF's risk is [-]. A missing SIL counts tenfold."""
    limits = (status.sil_architecture, status.sil_systematic)
    missing = max((status.target_sil or 0) - sil for sil in (*limits, 4) if sil is not None)
    short = 1 / status.margin if status.margin else 1.0
    late = at_stake(status) if status.is_too_slow else 1.0
    return max(short, 10.0**missing, status.risk_ratio or 1.0, late)

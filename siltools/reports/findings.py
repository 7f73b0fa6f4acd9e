"""Groups findings, so that 400 like warnings read as one."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass

from siltools.model.results.findings import Finding, Severity

SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")


@dataclass(frozen=True)
class FindingGroup:
    severity: Severity
    code: str
    findings: tuple[Finding, ...]
    """Each once, however many SIFs it touches."""
    sif_ids: tuple[str, ...]


def group_findings(findings: Iterable[Finding]) -> list[FindingGroup]:
    """Return one group for each kind of finding, errors first."""
    kinds: dict[tuple[Severity, str], list[Finding]] = {}
    for found in findings:
        kinds.setdefault((found.severity, found.code), []).append(found)
    groups = (
        FindingGroup(
            severity,
            code,
            tuple(sorted(dict.fromkeys(map(_shown, members)), key=_place)),
            tuple(sorted({found.sif_id for found in members if found.sif_id})),
        )
        for (severity, code), members in kinds.items()
    )
    return sorted(groups, key=lambda group: (SEVERITIES.index(group.severity), group.code))


def at_its_cell(found: Finding) -> Finding:
    """Drop what tells apart the repeats of a finding: a row may feed many SIFs and records."""
    return dataclasses.replace(found, sif_id=None, record_key=None)


def _shown(found: Finding) -> Finding:
    return at_its_cell(found) if found.row else found


def _place(found: Finding) -> tuple[str, str, int]:
    return found.file or "", found.sheet or "", found.row or 0


def finding_line(found: Finding) -> str:
    typed = f" '{' '.join(found.typed.split()):.80}'" if found.typed else ""
    place = found.place if found.file else found.sif_id
    return f"{place}{typed}: {found.message}" if place else found.message

"""Groups findings, so that 400 like warnings read as one."""

from collections.abc import Iterable
from dataclasses import dataclass

from siltools.model.codes import LEVELS, Level
from siltools.model.frozen import altered
from siltools.model.results.findings import Finding


@dataclass(frozen=True)
class Said:
    """One thing that is said, however many cells and functions it is said of."""

    first: Finding
    places: int
    sif_ids: tuple[str, ...]

    @property
    def place(self) -> str:
        more = f" and {self.places - 1:,} more" if self.places > 1 else ""
        return self.first.place + more if self.first.file else ""

    @property
    def typed(self) -> str | None:
        return self.first.typed if self.places == 1 else None

    @property
    def line(self) -> str:
        typed = f" '{' '.join(self.typed.split()):.80}'" if self.typed else ""
        place = self.place or ", ".join(self.sif_ids[:3])
        return f"{place}{typed}: {self.first.message}" if place else self.first.message


@dataclass(frozen=True)
class FindingGroup:
    level: Level
    code: str
    findings: tuple[Said, ...]
    sif_ids: tuple[str, ...]


def said_once(findings: Iterable[Finding]) -> list[Said]:
    """Return each thing that is said once, the gravest first.

    Each error keeps its own line, since each must be mended where it stands.
    """
    alike: dict[object, list[Finding]] = {}
    for found in sorted(findings, key=lambda f: (LEVELS.index(f.level), *_place(f))):
        same = _at_its_cell(found) if found.level == "error" else (found.code, found.message)
        alike.setdefault(same, []).append(found)
    return [
        Said(members[0], len(set(map(_at_its_cell, members))), _functions(members))
        for members in alike.values()
    ]


def group_findings(findings: Iterable[Finding]) -> list[FindingGroup]:
    """Return one group for each kind of finding, errors first."""
    kinds: dict[tuple[Level, str], list[Finding]] = {}
    for found in findings:
        kinds.setdefault((found.level, found.code), []).append(found)
    groups = (
        FindingGroup(level, code, tuple(said_once(members)), _functions(members))
        for (level, code), members in kinds.items()
    )
    return sorted(groups, key=lambda group: (LEVELS.index(group.level), group.code))


def without_questions(findings: Iterable[Finding]) -> list[Finding]:
    """Return the findings to show beside the questions, which stand apart with their answers."""
    return [found for found in findings if found.level != "question"]


def _at_its_cell(found: Finding) -> Finding:
    """Drop what tells apart the repeats of a finding: a row may feed many SIFs and records."""
    return altered(found, sif_id=None, record_key=None) if found.file else found


def _functions(findings: Iterable[Finding]) -> tuple[str, ...]:
    return tuple(sorted({found.sif_id for found in findings if found.sif_id}))


def _place(found: Finding) -> tuple[str, str, int]:
    return found.file or "", found.sheet or "", found.row or 0

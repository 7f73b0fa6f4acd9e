"""``project.toml``: the settings, where tables are kept, and the user's own headers."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from siltools.ingest.cells.dates import parse_date
from siltools.ingest.cells.parsing import Problem, parse_cell
from siltools.ingest.cells.words import nearest
from siltools.ingest.grid import cell_text
from siltools.ingest.limits import MAX_DRAWS
from siltools.ingest.snapshot import IGNORE, PROJECT_FILE, load_toml, split_reference
from siltools.model.errors import UnusableError
from siltools.model.fields import Field, Kind
from siltools.model.results.findings import Finding, finding
from siltools.model.settings import CHOICES, DATES, Settings
from siltools.model.srs import SHARED_ITEMS
from siltools.model.tables import RECORD_TYPES
from siltools.verification import MODELS

# Each number is read as a cell of this kind is, and must lie within these bounds.
_NUMBERS = {
    "percentile": (Kind.NUMBER, 50.0, 99.99),
    "confidence": (Kind.SHARE, 0.01, 1.0),
    "draws": (Kind.INTEGER, 0, MAX_DRAWS),
    "seed": (Kind.INTEGER, 0, 2**53),
    "mission_time": (Kind.INTERVAL, 1.0, 1000 * 8760.0),
    "mttr": (Kind.DURATION, 0.0, 8760.0),
    "beta": (Kind.SHARE, 0.0, 1.0),
    "doubtful_coverage": (Kind.SHARE, 0.0, 1.0),
    "review_period": (Kind.INTERVAL, 24.0, 1000 * 8760.0),
    "grace": (Kind.SHARE, 0.0, 1.0),
    "discount_rate": (Kind.SHARE, 0.0, 1.0),
    "remedy_partial_coverage": (Kind.SHARE, 0.01, 1.0),
    "remedy_beta": (Kind.SHARE, 0.001, 1.0),
    "switchover_coverage": (Kind.SHARE, 0.0, 1.0),
    "fuzzy_overlap": (Kind.NUMBER, 0.0, 0.5),
    "machine_beta": (Kind.SHARE, 0.02, 1.0),
    "dc_overlap": (Kind.SHARE, 0.0, 0.075),
    "high_dc_overlap": (Kind.SHARE, 0.0, 0.01),
    "mttfd_overlap": (Kind.NUMBER, 0.0, 0.2),
}
_DEFAULTS = {setting.name: setting.default for setting in dataclasses.fields(Settings)}
_SECTIONS = ("name", "tables", "columns", "srs")

_CHOICES = {**CHOICES, **dict.fromkeys(("model", "sample_models"), tuple(MODELS))}


@dataclass(frozen=True)
class ProjectFile:
    """What ``project.toml`` says; the defaults where there is none."""

    name: str = ""
    settings: Settings = field(default_factory=Settings)
    tables: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """The table, or ``ignore``, for a file and sheet. No sheet stands for the whole file."""
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For each table, the user's headers and what each stands for."""
    findings: tuple[Finding, ...] = ()
    srs: Mapping[str, str] = field(default_factory=dict)
    """The text of each item of the SRS that all SIFs share."""


def read_project_file(data: bytes) -> ProjectFile:
    """Parse ``project.toml``. Raises ``UnusableError`` with a line for each problem."""
    try:
        document = load_toml(data)
    except ValueError as error:
        raise UnusableError(f"{PROJECT_FILE} is not valid TOML: {error}.") from None
    problems: list[str] = []
    values: dict[str, Any] = {}
    findings = []
    for name, typed in document.items():
        if name in _SECTIONS:
            continue
        try:
            values[name], warning = _setting(name, typed)
        except ValueError as error:
            problems.append(f"{name}: {error}")
            continue
        if warning:
            found = finding(warning.code, warning.message, subject=name, values=[typed])
            findings.append(
                dataclasses.replace(found, file=PROJECT_FILE, field=name, typed=str(typed))
            )
    if not isinstance(title := document.get("name", ""), str):
        problems.append('name: It must be text in quotes, as in name = "My plant".')
    tables = _tables(document.get("tables", {}), problems)
    columns = _columns(document.get("columns", {}), problems)
    srs = _srs(document.get("srs", {}), problems)
    if problems:
        raise UnusableError("\n".join(f"{PROJECT_FILE}, {problem}" for problem in problems))
    return ProjectFile(title.strip(), Settings(**values), tables, columns, tuple(findings), srs)


def _setting(name: str, typed: object) -> tuple[object, Problem | None]:
    if name not in _DEFAULTS:
        raise ValueError(f"There is no such key. {nearest(name, [*_DEFAULTS, *_SECTIONS])}")
    if name in DATES:
        return parse_date(cell_text(typed)).date(), None
    default = _DEFAULTS[name]
    if isinstance(default, tuple):
        entries = typed if isinstance(typed, list) else [typed]
        return tuple(dict.fromkeys(_word(name, entry) for entry in entries)), None
    if isinstance(default, str):
        return _word(name, typed), None
    if isinstance(default, bool):
        if not isinstance(typed, bool):
            raise ValueError("It must be true or false, without quotes.")
        return typed, None
    plain_kind = Kind.INTEGER if isinstance(default, int) else Kind.NUMBER
    kind, least, most = _NUMBERS.get(name, (plain_kind, 0, math.inf))
    parsed = parse_cell(cell_text(typed), Field(kind, "", name))
    if parsed.problem and parsed.problem.severity == "error":
        raise ValueError(parsed.problem.message)
    if not isinstance(parsed.value, int | float) or not least <= parsed.value <= most:
        unit = " hours" if kind in (Kind.INTERVAL, Kind.DURATION) else ""
        raise ValueError(f"{typed!r} is out of range. It must be {least:,} to {most:,}{unit}.")
    return parsed.value, parsed.problem


def _word(name: str, typed: object) -> str:
    if not isinstance(typed, str) or not typed.strip():
        raise ValueError("It must be text in quotes.")
    if name not in _CHOICES:
        return typed
    if typed.strip().lower() not in _CHOICES[name]:
        raise ValueError(f"{typed!r} is not known. {nearest(typed, _CHOICES[name])}")
    return typed.strip().lower()


def _section(name: str, section: object, known: list[str], problems: list[str]) -> dict[str, Any]:
    if not isinstance(section, dict):
        problems.append(f"{name}: It must be a section, which starts with a line [{name}].")
        return {}
    for table in [table for table in section if table not in known]:
        misplaced = table in _DEFAULTS
        hint = "Move this setting above the first [section]." if misplaced else ""
        problems.append(f"[{name}]: There is no table {table}. {hint or nearest(table, known)}")
    return {table: value for table, value in section.items() if table in known}


def _tables(section: object, problems: list[str]) -> dict[tuple[str, str], str]:
    known = [*(kind.table for kind in RECORD_TYPES), IGNORE]
    tables: dict[tuple[str, str], str] = {}
    for table, entries in _section("tables", section, known, problems).items():
        for entry in entries if isinstance(entries, list) else [entries]:
            if not isinstance(entry, str):
                problems.append(f'[tables] {table}: Give paths in quotes: ["book.xlsx#Sheet"].')
            elif tables.setdefault(split_reference(entry), table) != table:
                problems.append(f"[tables] {table}: {entry} is also named for another table.")
    return tables


def _columns(section: object, problems: list[str]) -> dict[str, dict[str, str]]:
    known = [kind.table for kind in RECORD_TYPES]
    columns = {}
    for table, headers in _section("columns", section, known, problems).items():
        if isinstance(headers, dict) and all(isinstance(name, str) for name in headers.values()):
            columns[table] = headers
        else:
            problems.append(f'[columns.{table}]: Each line must read "Your header" = "column".')
    return columns


def _srs(section: object, problems: list[str]) -> dict[str, str]:
    if not isinstance(section, dict):
        problems.append("srs: It must be a section, which starts with a line [srs].")
        return {}
    for name, text in section.items():
        if name in _DEFAULTS:
            problems.append(f"[srs] {name}: Move this setting above the first [section].")
        elif name not in SHARED_ITEMS:
            problems.append(f"[srs] {name}: There is no such item. {nearest(name, SHARED_ITEMS)}")
        elif not isinstance(text, str):
            problems.append(f"[srs] {name}: It must be text in quotes.")
    return {name: str(text).strip() for name, text in section.items() if str(text).strip()}

"""The cause and effect matrix: for each area, which sensors trip which final elements."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from siltools.model.fields import fold
from siltools.model.results.inputs import INPUT_VIEWS
from siltools.model.results.specifications import Specification
from siltools.model.results.status import SifStatus
from siltools.model.roles import roles_named, roles_of
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tags import listed_tags, tag_key
from siltools.reports import blocks
from siltools.reports.blocks import SIF, Column, Table, present
from siltools.reports.charts.diagrams import grouped
from siltools.reports.content.words import label_words, place_words
from siltools.reports.documents.document import Chapter, Document, Scope
from siltools.reports.markup import join
from siltools.reports.text import counted

_ELEMENTS, _DEVICES = INPUT_VIEWS[ElementRow], INPUT_VIEWS[Device]
_SENSOR, _FINAL_ELEMENT = 0, 2


@dataclass(frozen=True)
class _Function:
    status: SifStatus
    causes: list[str]
    """Each group of sensors, with its voting."""
    effects: dict[str, str]
    """The name of each final element, by its key."""
    votings: list[str]
    unplaced: list[Any]
    """The rows of elements whose role cannot be told."""

    @property
    def sif_id(self) -> str:
        return self.status.sif_id


def cause_and_effect(scope: Scope) -> Document:
    views = scope.results.read((_ELEMENTS, _DEVICES, Specification))
    trip_points = {
        row.sif_id: dict(zip(row.items, row.texts, strict=True)).get("trip_point")
        for row in views[Specification]
    }
    words = {fold(d.device_id or ""): d.description or "" for d in views.untyped(_DEVICES)}
    elements = grouped(views.untyped(_ELEMENTS), lambda row: row.sif_id)
    functions = [_function(s, elements.get(fold(s.sif_id), []), words) for s in scope.statuses]
    areas = sorted(grouped(functions, lambda function: function.status.area).items())
    columns = [
        SIF,
        Column("Subsystem", "subsystem"),
        blocks.name("Tag", "tag"),
        blocks.name("Device", "device_id"),
        Column("Source", place_words),
    ]
    unplaced = Table(
        "Elements that are in no matrix",
        columns,
        [row for function in functions for row in function.unplaced],
        "Their names do not tell their role. Name the subsystems sensor, logic and final element.",
    )
    lacking = Table(
        "SIFs with no cause or no effect",
        [
            SIF,
            blocks.status(get=lambda function: function.status.verdict),
            blocks.prose("Lacks", _lack),
        ],
        [function for function in functions if _lack(function)],
    )
    empty = None if functions else blocks.notice("note", "This run has no SIFs.")
    return scope.document(
        "Cause and effect matrix",
        join([scope.tiles(), empty]),
        present(lacking, unplaced, *scope.provisional()),
        [_area(members, trip_points) for _, members in areas],
        "Area",
        landscape=True,
    )


def _lack(function: _Function) -> str:
    parts = (("a sensor", function.causes), ("a final element", function.effects))
    return " and ".join(name for name, found in parts if not found)


def _function(status: SifStatus, rows: Sequence[Any], devices: dict[str, str]) -> _Function:
    def roles(row: Any) -> set[int]:
        words = f"{row.device_id} {devices.get(fold(row.device_id or ''), '')}"
        named = set(roles_named(row.subsystem or ""))
        own = roles_of("", [(words, row.tag or "")]) if len(named) != 1 else named
        return (own & named or named) if named else own

    roled = [(row, roles(row)) for row in rows]
    sensors, finals = ([r for r, own in roled if role in own] for role in (_SENSOR, _FINAL_ELEMENT))
    effects = {
        tag_key(name) if row.tag else fold(name): name
        for row in finals
        # An element with no tag is shared with nothing, so it gets a column of its own.
        for name in listed_tags(row.tag or "") or [f"{row.device_id} of {status.sif_id}"]
    }
    unplaced = [row for row, own in roled if not own]
    return _Function(
        status, list(_groups(sensors, named=True)), effects, list(_groups(finals)), unplaced
    )


def _groups(rows: Sequence[Any], *, named: bool = False) -> Iterator[str]:
    """Yield each voted group in words, and then how the groups are voted."""
    for subsystem in grouped(rows, lambda row: row.subsystem).values():
        groups = grouped(subsystem, lambda row: row.group).values()
        for group in groups:
            voting = next((row.voting for row in group if row.voting), "1oo1")
            items = ", ".join(dict.fromkeys(row.tag or row.device_id or "?" for row in group))
            yield f"{items} ({voting})" if named or len(groups) > 1 else voting
        if between := next((row.group_voting for row in subsystem if row.group_voting), None):
            yield f"groups voted {between}"


def _area(functions: list[_Function], trip_points: dict[str, str | None]) -> Chapter:
    effects: dict[str, str] = {}
    for function in functions:
        effects |= {key: name for key, name in function.effects.items() if key not in effects}

    def cross(key: str) -> Column:
        return Column(effects[key], lambda f: "X" if key in f.effects else None, css="cross")

    columns = [
        SIF,
        Column("Cause", lambda function: "\n".join(function.causes) or "No sensor", css="prose"),
        Column("Trip point", lambda function: trip_points.get(function.sif_id)),
        blocks.prose("Function", lambda function: function.status.description or None),
        Column("Target", lambda function: function.status.target_label, label_words, "name"),
        blocks.status(get=lambda function: function.status.verdict),
        Column("Effects voted", lambda function: "; ".join(function.votings) or None),
        *map(cross, effects),
    ]
    note = "X: the cause in this row acts on the final element of this column."
    table = Table("Causes and effects", columns, functions, note, css="crosses")
    lead = f"{counted(len(functions), 'SIF')} and {counted(len(effects), 'final element')}"
    return Chapter(functions[0].status.area or "No area", lead, Markup(), present(table))

"""The columns of a HAZOP or LOPA whose meaning depends on the columns around them."""

import re
from dataclasses import replace
from itertools import groupby

from siltools.ingest.cells.phrases import is_layer_total, is_result_label
from siltools.ingest.cells.units import Dimension
from siltools.ingest.cells.words import key, plain, words
from siltools.ingest.layout import ALL_LAYERS, ANY_LAYER, OWN_LAYER, Column, Fate, Meaning, Role
from siltools.ingest.recognising.headers import match_header, unit_in
from siltools.ingest.recognising.vocabulary import holds, is_harmless, is_in, listed
from siltools.model.fields import Kind, fields_of
from siltools.model.tables.hazards import Layer, Scenario

_GRAPH_LETTERS = {"severity": "cs", "exposure": "fa", "avoidance": "pg", "demand_rate": "w"}
_RESIDUAL = re.compile(
    r"(residual|mitigated|(?:with|after) (?:sif|safeguards|ipls)|after)(?: risk)? (?P<rating>.+)"
)
_CATEGORY_LETTERS = {"safety": "sp", "environment": "e", "asset": "af", "reputation": "r"}


def settle_lopa(columns: list[Column]) -> list[Column]:
    # A risk graph's bare letters are known as ratings only once its method is settled.
    ratings = (_set_aside_residuals, _settle_methods, _set_aside_residuals)
    for step in (*ratings, _doubt_pfd, _place_gates, _by_letters):
        for index, meaning in step(columns).items():
            fate = Fate.KEPT if step is _set_aside_residuals else columns[index].fate
            columns[index] = replace(columns[index], meaning=meaning, fate=fate)
    return columns


def under_group(label: str, group: str, enclosed: bool) -> Meaning | None:
    """Match the user's own name for a modifier or layer, under a group's label that says so."""
    whole, unit = match_header(group, Scenario), unit_in(label)
    kinds = fields_of(Layer)["kind"]  # Here "Operator" is a layer, and no company.
    harmless = is_harmless(label) and key(label) not in map(key, dict(kinds.synonyms)["alarm"])
    other = harmless or is_result_label(label) or is_layer_total(label)
    other = other or is_in("heads", label) or holds("verdicts", label) or "justif" in plain(label)
    if not whole or other or (unit and unit.dimension is Dimension.RATE):
        return None
    if whole.name == "modifiers" and (enclosed or len(label) <= 3):
        return replace(whole, role=Role.FACTOR, unit=unit, rank=1)
    if whole.part == ANY_LAYER and enclosed and not holds("figure_names", label):
        return replace(whole, part=" ".join(label.split()), rank=1)
    return None


def _set_aside_residuals(columns: list[Column]) -> dict[int, Meaning | None]:
    """A rating that comes again after the safeguards is the one that they leave."""
    seen, headers, guarded = set(), set(), False
    changes: dict[int, Meaning | None] = {}
    for column in columns:
        meaning = column.meaning
        if meaning and meaning.field.kind is Kind.RATING and meaning.rank >= 0:
            if guarded and (meaning.name, meaning.category, meaning.rank) in seen:
                changes[column.index] = None
            elif not guarded:
                seen.add((meaning.name, meaning.category, meaning.rank))
                headers.add(column.header)
        elif not meaning and column.fate is Fate.OPEN:
            again = guarded and column.header in headers
            changes |= {column.index: None} if again or _is_residual(column, columns) else {}
        between = (meaning and meaning.name == "safeguards") or holds("actions", column.header)
        guarded = guarded or bool(seen and between)
    return changes


def _is_residual(column: Column, columns: list[Column]) -> bool:
    """Return whether a header names a rating that is left, as "Mitigated risk Occupancy" does."""
    found = _RESIDUAL.fullmatch(" ".join(words(column.header)))
    rating = match_header(found["rating"], Scenario) if found else None
    if not (found and rating and rating.field.kind is Kind.RATING):
        return False
    return found[1] == "residual" or any(
        c.meaning and c.meaning.name == rating.name for c in columns
    )


def _settle_methods(columns: list[Column]) -> dict[int, Meaning | None]:
    """Give the words that a risk graph, a matrix and a LOPA share to the sheet's own method."""

    def named(name: str) -> Column | None:
        return next((c for c in columns if c.meaning and c.meaning.name == name), None)

    def lettered(letters: str) -> Column | None:
        free = (c for c in columns if c.fate is Fate.OPEN)
        return next((c for c in free if _letter(c.header) in tuple(letters)), None)

    graph = {name: named(name) or lettered(letters) for name, letters in _GRAPH_LETTERS.items()}
    likelihood = named("likelihood")
    changes: dict[int, Meaning | None] = {}
    if likelihood and likelihood.meaning:
        if graph["exposure"] and graph["avoidance"] and likelihood.meaning.rank > 0:
            graph["demand_rate"] = graph["demand_rate"] or likelihood
        elif likelihood.meaning.unit and not named("initiating_frequency"):
            changes[likelihood.index] = replace(likelihood.meaning, name="initiating_frequency")
    if all(graph.values()):
        for name, column in graph.items():
            if column:
                known = column.meaning or Meaning(Scenario, name, rank=1)
                changes[column.index] = replace(known, name=name, loose=False)
    elif named("initiating_frequency") and not (graph["avoidance"] or graph["demand_rate"]):
        occupancy = named("exposure")
        if occupancy and plain(occupancy.header).startswith("occupancy"):
            factor = match_header(f"occupancy factor {occupancy.header[9:]}", Scenario)
            changes[occupancy.index] = factor or match_header("occupancy factor", Scenario)
    return changes


def _letter(header: str) -> str:
    """Return a header short of a label such as "Unmitigated risk" or "Before safeguards"."""
    labels = listed("before_safeguards") | listed("beside_ratings")
    return "".join(word for word in words(header) if word not in labels)


def _doubt_pfd(columns: list[Column]) -> dict[int, Meaning | None]:
    """In "Safeguards, PFD, SIL" the PFD may be the one that the SIF must reach."""
    names = [column.meaning.name if column.meaning else "" for column in columns]
    changes: dict[int, Meaning | None] = {
        column.index: None
        for before, column, after in zip(names, columns[1:], names[2:], strict=False)
        if key(column.header) == "pfd" and before == "safeguards" and "stated_" in after
    }
    # A total is only held against the layers that have figures of their own.
    for column in (
        columns
        if any(
            c.meaning and c.meaning.record_type is Layer and c.meaning.name == "pfd"
            for c in columns
        )
        else ()
    ):
        if (
            not column.meaning
            and column.fate is Fate.OPEN
            and words(column.header)[:1] == ("total",)
        ):
            changes[column.index] = match_header(f"IPL {column.header}", Scenario)
    return changes


def _place_gates(columns: list[Column]) -> dict[int, Meaning | None]:
    """Give ``Independent?`` to the layer beside it; where that is not clear, to every layer."""
    named = {m.part for c in columns if (m := c.meaning) and m.role is not Role.GATE}
    gates = {
        c.index: m
        for c in columns
        if (m := c.meaning or (match_header(c.header, Layer) if c.fate is Fate.OPEN else None))
        if m.role is Role.GATE and m.part not in (named - {"", ANY_LAYER}) | {OWN_LAYER}
    }
    layers = {
        c.index: m.part
        for c in columns
        if (m := c.meaning) and m.record_type is Layer and c.index not in gates
        if m.part not in (ALL_LAYERS, OWN_LAYER)
    }
    if not layers:  # A HAZOP may ask the same of safeguards that earn no credit.
        return dict.fromkeys(gates)
    changes: dict[int, Meaning | None] = {}
    for index, gate in gates.items():
        before = [part for i, part in layers.items() if i < index]
        after = [part for i, part in layers.items() if i > index]
        if min(gates) < min(layers):
            repeated = any(min(layers) < i < max(layers) for i in gates)
            part = after[0] if repeated and after else ""
        else:
            part = before[-1] if min(gates) < max(layers) else ""
        changes[index] = replace(gate, part=part)
    return changes


def _by_letters(columns: list[Column]) -> dict[int, Meaning | None]:
    """Read a run of columns such as S, E, A, R as the severity in each category."""
    if any(c.meaning and c.meaning.name in ("tolerable_frequency", "avoidance") for c in columns):
        return {}
    for lettered, group in groupby(columns, key=lambda column: bool(_category(column))):
        run = {column.index: _category(column) for column in group}
        names = set(run.values())
        if lettered and {"safety", "environment"} < names and len(names) == len(run):
            return {i: Meaning(Scenario, "severity", category=n, rank=1) for i, n in run.items()}
    return {}


def _category(column: Column) -> str:
    if column.fate is not Fate.OPEN or (column.meaning and column.meaning.rank < 0):
        return ""
    letter = "".join(word for word in words(column.header) if not word.startswith(("sev", "cons")))
    return next((name for name, each in _CATEGORY_LETTERS.items() if letter in tuple(each)), "")

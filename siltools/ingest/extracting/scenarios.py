"""HAZOP and LOPA sheets: what repeats from above, and rows that go on."""

from collections.abc import Sequence
from dataclasses import replace

from siltools.ingest.cells.measures import PER_DEMAND_CODE, Convention
from siltools.ingest.cells.parsing import Problem, parse_cell
from siltools.ingest.cells.phrases import is_layer_total
from siltools.ingest.cells.words import key
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.categories import by_category
from siltools.ingest.extracting.layers import add_layers, add_safeguard, add_sifs
from siltools.ingest.extracting.rows import CREDITS, RowReader
from siltools.ingest.layout import ANY_LAYER, Column, Pair, Role
from siltools.model.fields import Cell, Field, Kind
from siltools.model.tables.hazards import Layer, Scenario

_OF_THE_CONSEQUENCE = ("consequence", "sif_id", "severity", "category", "tolerable_frequency")
_GOES_ON = ("safeguards", "sif_id")

_CONTINUED = Problem(
    "row_continues",
    "The row has no cause or consequence of its own, and was read as part of the scenario above.",
)
_FURTHER_CAUSE = Problem(
    "further_cause",
    "The row has a frequency but no consequence, so it was read as a further cause of the "
    "consequence above, with that row's SIF, severity and tolerable frequency.",
)
_MAY_BE_ITS_CAUSE = Problem(
    "cause_without_sif",
    "The next row names no SIF and no other consequence, so it adds nothing to this SIF's target. "
    "Name the SIF there if it guards that cause too, or type none.",
)
_FURTHER_LAYER = Problem(
    "further_layer",
    "The row repeats the scenario above with another layer, so it is one scenario with both. If "
    "they are two, give each its own id.",
)


def read_scenarios(reader: RowReader, rows: Sequence[int]) -> list[Draft]:
    """Return the scenarios in a region's rows, each with its layers."""
    own, nodes = reader.own(Scenario), reader.region.nodes
    pieces = [(c, m) for c, m in own if m.role in (Role.GUIDE_WORD, Role.PARAMETER)]
    demands = [(c, m) for c, m in own if m.role is Role.DEMANDS]
    whole = [pair for pair in own if pair not in (*pieces, *demands) and not pair[1].category]
    categories = {m.category: [p for p in own if p[1].category == m.category] for _, m in own}
    categories.pop("", None)
    starts = [c for c, m in own if m.name not in _GOES_ON and not m.name.startswith("stated_")]
    ids = [(c, m) for c, m in own if m.name == "scenario_id"]
    sif_columns = [c for c, m in own if m.name == "sif_id"]
    numbered = any(reader.is_for_all(c) for c in sif_columns) or all(
        m.role is Role.NUMBERING for _, m in ids
    )
    layers = {part: reader.region.of(Layer, part) for part in reader.region.parts(Layer)}
    context, drafts, ratings = _Context(), list[Draft](), list[dict[str, Draft]]()
    for row in rows:
        draft = reader.draft(Scenario, row, _counted_once(whole, reader, row))
        reader.add_rest(draft, row)
        for pair in demands[:1]:
            _multiply_out(draft, reader, pair)
        context.fill(draft, {m.role: reader.text(row, c) for c, m in pieces}, nodes.get(row))
        if pieces:
            draft.read.append((row, pieces))
            if draft.cells.get("deviation") and draft.cells["deviation"].text:
                draft.extra |= {c.header: t for c, _ in pieces if (t := reader.text(row, c))}
        goes_on = bool(drafts and starts) and not (row in nodes or _is_own(reader, row, starts))
        if goes_on and _is_own(reader, row, sif_columns):  # A SIF alone is a row of its own.
            goes_on = sum(reader.is_own(row, column) for column in reader.region.columns) > 1
        add_layers(draft, reader, row, layers, goes_on)
        if drafts and not goes_on and len(layers) == 1 and _is_further_layer(draft, drafts[-1]):
            first, same = drafts[-1].row, [*starts, *sif_columns]
            if all(reader.text(row, c) in ("", reader.text(first, c)) for c in same):
                draft.report(_FURTHER_LAYER, "scenario_id")
                goes_on = True
        if goes_on:
            _continue(drafts[-1], draft)
            continue
        draft.shares_id = any(reader.is_copy(row, c) for c, _ in ids) or (
            bool(drafts) and _is_same_scenario(draft, drafts[-1], ids)
        )
        draft.own_numbering = numbered
        rated = {name: reader.draft(Scenario, row, each) for name, each in categories.items()}
        if drafts and _is_further_cause(draft, drafts[-1], rated):
            _inherit(draft, drafts[-1])
            rated = {name: _moved(each, draft) for name, each in ratings[-1].items()}
        elif drafts and _may_share_a_sif(draft, drafts[-1]):
            typed = draft.values.get("cause", "")
            drafts[-1].report(_MAY_BE_ITS_CAUSE, "sif_id", Cell(typed, header="causes with no SIF"))
        drafts.append(draft)
        ratings.append(rated)
    if not categories:
        return drafts
    return [each for pair in zip(drafts, ratings, strict=True) for each in by_category(*pair)]


def _is_own(reader: RowReader, row: int, columns: list[Column]) -> bool:
    return any(reader.is_own(row, column) for column in columns)


def _counted_once(columns: list[Pair], reader: RowReader, row: int) -> list[Pair]:
    """One probability that is merged over several factors is theirs together."""
    if not reader.grid.spread:
        return columns
    return [(c, m) for c, m in columns if m.name not in CREDITS or not reader.is_spread(row, c)]


def _multiply_out(scenario: Draft, reader: RowReader, demands: Pair) -> None:
    """Replace the error of a figure for each demand by its product with the demands."""
    name, (column, meaning) = "initiating_frequency", demands
    for error in [f for f in scenario.findings if (f.code, f.field) == (PER_DEMAND_CODE, name)][:1]:
        chance = parse_cell(scenario.cells[name].text, Field(Kind.PROBABILITY, "")).value
        typed = reader.text(scenario.row, column)
        count = parse_cell(typed, meaning.field, Convention(meaning.unit)).value
        if isinstance(chance, float) and isinstance(count, float) and 0 <= chance <= 1:
            scenario.findings.remove(error)
            scenario.values[name] = chance * count
            scenario.read.append((scenario.row, [demands]))
            message = f"The figure is for each demand, so it was multiplied by {column.header!r}."
            scenario.report(Problem("demands_multiplied", message), name)


def _is_further_cause(row: Draft, above: Draft, rated: dict[str, Draft]) -> bool:
    """Return whether a row has a frequency, and leaves what follows from it to the row above."""
    cells = [row.cells.get(name) for name in ("consequence", "severity", "tolerable_frequency")]
    cells += [cell for each in rated.values() for cell in each.cells.values()]
    return (
        "initiating_frequency" in row.values
        and "consequence" in above.values
        and all(row.values[name] == above.values[name] for name in ("node", "deviation"))
        and not any(cell and cell.text and not cell.column[-1:].isdigit() for cell in cells)
    )


def _may_share_a_sif(row: Draft, above: Draft) -> bool:
    """Return whether a LOPA's row leaves its SIF blank, and has no other consequence."""
    blank = "sif_id" in row.cells and not row.cells["sif_id"].text
    judged = above.values.get("sif_id") and "initiating_frequency" in above.values
    same = all(row.values[name] == above.values[name] for name in ("node", "deviation"))
    alone = not any(cell.text for name, cell in row.cells.items() if name != "cause")
    again = "initiating_frequency" in row.values and "consequence" in row.values
    again = again and row.values["consequence"] == above.values.get("consequence")
    return bool(blank and judged and same and (alone or again))


def _is_further_layer(row: Draft, above: Draft) -> bool:
    """Return whether a row has the id of the scenario above, and names a layer that it lacks."""
    if row.values.get("scenario_id", "") != above.values.get("scenario_id"):
        return False
    if not row.layers:
        return row.values.get("safeguards") != above.values.get("safeguards")
    *known, new = (
        f"{layer.values['layer']} {layer.values.get('tag', '')}".strip()
        for layer in (*above.layers, *row.layers)
    )
    return new not in (*known, ANY_LAYER) and not is_layer_total(new)


def _is_same_scenario(row: Draft, above: Draft, ids: list[Pair]) -> bool:
    """A worksheet's own numbering may give a scenario a row for each of its causes."""
    theirs = all(key(column.header) != key(meaning.name) for column, meaning in ids)
    same = row.values.get("scenario_id") == above.values.get("scenario_id")
    return theirs and same and row.values.get("cause") != above.values.get("cause")


def _inherit(row: Draft, above: Draft) -> None:
    """Left alone, the row would add nothing to the SIF's target."""
    blank = [n for n in _OF_THE_CONSEQUENCE if not (n in row.cells and row.cells[n].text)]
    row.values |= {name: above.values[name] for name in blank if name in above.values}
    row.report(_FURTHER_CAUSE)


def _moved(rating: Draft, row: Draft) -> Draft:
    return replace(rating, origin=row.origin, findings=[])


class _Context:
    """The node and deviation that a blank cell repeats. A new node starts with no deviation."""

    def __init__(self) -> None:
        self._node = self._deviation = ""
        self._pieces: dict[Role, str] = {}

    def fill(self, draft: Draft, pieces: dict[Role, str], heading: str | None) -> None:
        node = draft.values.get("node") or heading or self._node
        if node != self._node:
            self._node, self._deviation, self._pieces = node, "", {}
        typed = {role: text for role, text in pieces.items() if text}
        changed = not typed.items() <= self._pieces.items()
        self._pieces |= typed
        if "deviation" in draft.values:
            self._deviation = draft.values["deviation"]
        elif changed:
            order = (Role.GUIDE_WORD, Role.PARAMETER)
            self._deviation = " ".join(self._pieces[r] for r in order if r in self._pieces)
        draft.values |= {"node": self._node, "deviation": self._deviation}


def _continue(scenario: Draft, rest: Draft) -> None:
    if not any(finding.code == _FURTHER_LAYER.code for finding in rest.findings):
        rest.report(_CONTINUED)
    scenario.absorb(rest)
    scenario.layers += rest.layers
    add_sifs(scenario, rest.values.get("sif_id", ()))
    add_safeguard(scenario, rest.values.get("safeguards", ""))

"""HAZOP and LOPA sheets: what repeats from above, and rows that go on."""

from collections.abc import Mapping
from dataclasses import replace

from siltools.ingest.body import is_layer_total
from siltools.ingest.categories import by_category
from siltools.ingest.cells import Problem
from siltools.ingest.columns import Column
from siltools.ingest.harvest import Draft
from siltools.ingest.layer_columns import add_layers, add_safeguard, add_sifs, joined
from siltools.ingest.per_demand import multiply_out, opportunities
from siltools.ingest.rows import CREDITS, RowReader
from siltools.ingest.vocabulary import Meaning, Role
from siltools.ingest.wide_headers import ANY_LAYER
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
_FURTHER_LAYER = Problem(
    "further_layer",
    "The row repeats the scenario above with another layer, so it is one scenario with both. If "
    "they are two, give each its own id.",
)


def read_scenarios(reader: RowReader, node: str, headings: Mapping[int, str]) -> list[Draft]:
    """Return a sheet's scenarios, each with its layers. ``node`` holds until a row names one."""
    own = reader.columns.of(Scenario)
    pieces = [(c, m) for c, m in own if m.role in (Role.GUIDE_WORD, Role.PARAMETER)]
    whole = [pair for pair in own if pair not in pieces and not pair[1].category]
    categories = {m.category: [p for p in own if p[1].category == m.category] for _, m in own}
    categories.pop("", None)
    ratings: list[dict[str, Draft]] = []
    starts = [c for c, m in own if m.name not in _GOES_ON and not m.name.startswith("stated_")]
    ids = [(c, m) for c, m in own if m.name == "scenario_id"]
    sif_columns = [c for c, m in own if m.name == "sif_id"]
    titled = any(column.cell for column in sif_columns)
    layers = {part: reader.columns.of(Layer, part) for part in reader.columns.parts}
    context, counted = _Context(node), opportunities(reader.columns)
    drafts: list[Draft] = []
    for row in reader.rows:
        draft = reader.draft(Scenario, row, _counted_once(whole, reader, row))
        reader.add_rest(draft, row)
        if counted:
            multiply_out(draft, reader, row, counted)
        context.fill(
            draft, {m.role: reader.text(row, c.index) for c, m in pieces}, headings.get(row)
        )
        if pieces and draft.cells.get("deviation") and draft.cells["deviation"].text:
            draft.extra |= {c.header: t for c, _ in pieces if (t := reader.text(row, c.index))}
        only_sif = sum(map(bool, reader.grid.rows[row])) == 1 and any(
            reader.is_own(row, column) for column in sif_columns
        )
        goes_on = drafts and starts and not only_sif and row not in headings
        goes_on = goes_on and not any(reader.is_own(row, column) for column in starts)
        add_layers(draft, reader, row, layers, bool(goes_on))
        if drafts and not goes_on and len(layers) == 1 and _is_further_layer(draft, drafts[-1]):
            first = (drafts[-1].origin.row or 1) - 1
            same = [*starts, *sif_columns]
            if all(reader.text(row, c.index) in ("", reader.text(first, c.index)) for c in same):
                draft.report(_FURTHER_LAYER, "scenario_id")
                goes_on = True
        if goes_on:
            _continue(drafts[-1], draft)
        else:
            draft.shares_id = any((row, c.index) in reader.grid.merged for c, _ in ids) or (
                bool(drafts) and _is_same_scenario(draft, drafts[-1], ids)
            )
            draft.own_numbering = titled or all(meaning.loose for _, meaning in ids)
            rated = {name: reader.draft(Scenario, row, each) for name, each in categories.items()}
            if drafts and _is_further_cause(draft, drafts[-1], rated):
                _inherit(draft, drafts[-1])
                rated = {name: _moved(each, draft) for name, each in ratings[-1].items()}
            drafts.append(draft)
            ratings.append(rated)
    if not categories:
        return drafts
    return [each for pair in zip(drafts, ratings, strict=True) for each in by_category(*pair)]


def _counted_once(
    columns: list[tuple[Column, Meaning]], reader: RowReader, row: int
) -> list[tuple[Column, Meaning]]:
    """One probability that is merged over several factors is theirs together."""
    if not (copies := reader.grid.spread):
        return columns
    return [(c, m) for c, m in columns if m.name not in CREDITS or (row, c.index) not in copies]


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


def _is_same_scenario(row: Draft, above: Draft, ids: list[tuple[Column, Meaning]]) -> bool:
    """A worksheet's own numbering may give a scenario a row for each of its causes."""
    theirs = all(meaning.rank > 0 for _, meaning in ids)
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

    def __init__(self, node: str) -> None:
        self._node, self._deviation = node, ""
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
    for finding in rest.findings:
        # An error must stand at the scenario's own row to make its SIFs invalid.
        moved = finding.severity == "error" and finding.input_table == Scenario.table
        if moved:
            message = f"{finding.message} The cell is in row {finding.row}."
            finding = replace(finding, row=scenario.origin.row, message=message)
        scenario.findings.append(finding)
    scenario.layers += rest.layers
    add_sifs(scenario, rest.values.get("sif_id", ()))
    add_safeguard(scenario, rest.values.get("safeguards", ""))
    for header, text in rest.extra.items():
        scenario.extra[header] = joined(scenario.extra.get(header, ""), text)

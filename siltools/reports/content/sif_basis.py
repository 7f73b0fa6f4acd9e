"""What a SIF's verdict rests on: its target, the doubt in it, and its inputs."""

import dataclasses

from markupsafe import Markup

from siltools.model.bands import DemandMode
from siltools.model.notation import rrf_text, scientific
from siltools.model.results.doubt import Histogram, Sensitivity, SilShare, Spread
from siltools.model.results.findings import Finding
from siltools.model.results.inputs import SifInput
from siltools.model.results.targets import Determination, LopaStep, RiskGraphStep
from siltools.reports import blocks
from siltools.reports.blocks import Column, Figure, Panel, Table, present
from siltools.reports.charts import diagrams
from siltools.reports.charts.sif import Rule, histogram, waterfall
from siltools.reports.content.quality import finding_table
from siltools.reports.content.sheet_grid import link_kind
from siltools.reports.content.sif import Sheet, limit_of
from siltools.reports.content.words import label_words, method_words, place_words, sil_words
from siltools.reports.markup import join, tag
from siltools.reports.results import Move, Views

# Below this a first-order index is lost in the noise of the draws.
LEAST_DRIVER = 0.01

_QUANTITIES = {
    "pfd": "PFDavg",
    "pfh": "PFH [1/h]",
    "required_pfd": "Required PFD",
    "required_rrf": "Required RRF",
}
_TABLES = ("sifs", "hazop", "layers", "elements", "devices")


def target(sheet: Sheet) -> list[Panel]:
    """Return the methods side by side, then each scenario's risk graph and LOPA."""
    graphs = diagrams.grouped(sheet.views[RiskGraphStep], lambda step: step.scenario_id)
    lopas = diagrams.grouped(sheet.views[LopaStep], lambda step: step.scenario_id)
    figures = []
    for key in dict.fromkeys([*graphs, *lopas]):
        if path := graphs.get(key):
            title = f"Risk graph, scenario {path[0].scenario_id}"
            figures.append(Figure(title, diagrams.graph_path(path)))
        if steps := lopas.get(key):
            title = f"LOPA, scenario {steps[0].scenario_id} ({steps[0].category})"
            note = " ".join(_sentence(s.reason) for s in steps if s.reason and s.kind != "sif")
            figures.append(Figure(title, waterfall(steps), note))
    return present(_methods(sheet), *figures)


def _sentence(words: str) -> str:
    return f"{words.rstrip('.')}."


def _methods(sheet: Sheet) -> Table:
    def role(row: Determination) -> str:
        if row.method == sheet.status.target_method:
            return "sets the target"
        return "counts" if row.counts else "informs only"

    rows = sorted(sheet.views[Determination], key=lambda r: r.method != sheet.status.target_method)
    by_policy = [Column("By the policy", "policy_label", label_words, "name")]
    columns = [
        blocks.name("Method", lambda row: method_words(row.method)),
        Column("Requires", "label", label_words, "name"),
        *(by_policy if any(row.policy_label != row.label for row in rows) else []),
        blocks.number("RRF", "required_rrf", rrf_text)
        if sheet.mode is DemandMode.LOW
        else blocks.number("PFH [1/h]", "required_pfh"),
        blocks.name("Role", role),
        blocks.prose("Basis", "basis"),
    ]
    return Table("The methods side by side", columns, rows)


def doubt(sheet: Sheet) -> list[Panel]:
    """Return the distributions of what is achieved and required, and what drives them."""
    draws = sorted(sheet.views[Histogram], key=lambda h: h.quantity.startswith("required"))
    shares = [
        Column("Method or model", lambda row: method_words(row.method)),
        Column("SIL", "sil", sil_words, "name"),
        blocks.share("Share", "share"),
    ]
    drivers = [
        Column("Of", "quantity", lambda quantity: _QUANTITIES.get(quantity, quantity), "name"),
        Column("Input", lambda row: f"{row.source_id}: {row.field}"),
        blocks.share("Share of variance", "first_order"),
    ]
    driving = sorted(
        (row for row in sheet.views[Sensitivity] if row.first_order >= LEAST_DRIVER),
        key=lambda row: (row.quantity, -row.first_order),
    )
    models = "A model gives the SIL that is achieved; a method, the SIL that is required."
    indices = f"First-order Sobol indices of {LEAST_DRIVER:.0%} and more."
    return present(
        *(_distribution(sheet, each) for each in draws),
        Table("SIL distribution", shares, sheet.views[SilShare], models, wide=False),
        Table("What drives the doubt", drivers, driving, indices, wide=False),
    )


def _distribution(sheet: Sheet, draws: Histogram) -> Figure:
    name, status = _QUANTITIES.get(draws.quantity, draws.quantity), sheet.status
    rules: list[Rule] = []
    if draws.quantity in ("pfd", "pfh"):
        point = status.pfd_avg if draws.quantity == "pfd" else status.pfh
        rules = [(limit_of(status), "limit", "Limit")]
        rules += [(point, "average", "Point value")] if draws.method == status.model else []
    mode = {"pfd": DemandMode.LOW, "pfh": sheet.mode}.get(draws.quantity)
    if draws.quantity == "required_pfd" and sheet.mode is DemandMode.LOW:
        mode = sheet.mode
    notes = (
        f"Mean {scientific(row.mean)}, median {scientific(row.p50)}; 80% of {row.draws:,} draws "
        f"lie from {scientific(row.p10)} to {scientific(row.p90)}."
        for row in sheet.views[Spread]
        if (row.method, row.quantity) == (draws.method, draws.quantity)
    )
    chart = histogram(draws, name, rules, mode)
    return Figure(f"{name}: {method_words(draws.method)}", chart, next(notes, ""))


def assumptions(views: Views) -> Table:
    table = finding_table("Findings and assumptions", views[Finding], with_sifs=False)
    return dataclasses.replace(table, empty="Nothing was found, and nothing was assumed.")


def _in_order(views: Views) -> list[SifInput]:
    def place(cell: SifInput) -> tuple[object, ...]:
        table = _TABLES.index(cell.input_table) if cell.input_table in _TABLES else len(_TABLES)
        letter = cell.column_letter or ""
        return table, cell.input_table, cell.row or 0, cell.record_key, len(letter), letter

    return sorted(views[SifInput], key=place)


def inputs(views: Views) -> Table:
    """Return each input cell, with where it was typed."""
    columns = [
        Column("Table", "input_table"),
        blocks.name("Row of", "source_id"),
        Column("Input", "field"),
        blocks.prose("Understood as", lambda cell: f"{cell.value} {cell.unit}".strip()),
        Column("Typed as", lambda cell: None if cell.typed == cell.value else cell.typed),
        Column(
            "Source",
            lambda cell: place_words(cell, cell.column_letter),
            css="name",
            links_to=lambda cell: link_kind(cell.file),
        ),
    ]
    return Table("Inputs and their source cells", columns, _in_order(views), page_size=25)


def inputs_by_row(views: Views) -> Table:
    """Return the inputs as ``inputs`` does, but a row of the file to a line, to spare paper."""
    rows = diagrams.grouped(_in_order(views), lambda cell: f"{cell.input_table}/{cell.record_key}")
    columns = [
        blocks.name("Source", lambda cells: place_words(cells[0]) or cells[0].input_table),
        Column("Inputs, each with its column's letter", lambda cells: cells, _cells, "prose"),
    ]
    return Table("Inputs and their source cells", columns, list(rows.values()))


def _cells(cells: list[SifInput]) -> Markup:
    return join(
        (
            tag(
                "small",
                "",
                f"{cell.field} ({cell.column_letter})" if cell.column_letter else cell.field,
            ),
            f" {cell.value}{' ' + cell.unit if cell.unit else ''}; ",
        )
        for cell in cells
    )


def history(moves: list[Move]) -> Table:
    columns = [
        blocks.count("Run", "run_id"),
        blocks.status("Before", "old_status"),
        blocks.status("After", "new_status"),
        blocks.prose("Cause", "cause"),
    ]
    return Table("Changes of status", columns, moves, empty="No run has changed its status.")

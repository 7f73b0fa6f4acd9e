"""Cross-table rules: which rows belong to which SIF, and references that lead nowhere."""

import dataclasses
import itertools
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from siltools.model.case import Hazard
from siltools.model.fields import Record, fold
from siltools.model.results.findings import finding
from siltools.model.tables import Tables
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif
from siltools.model.tags import tag_key, tags_in
from siltools.rules.ledger import Ledger
from siltools.rules.near_ids import may_belong, mistyping, suggestion


@dataclass
class SifRows:
    """The rows that name one SIF."""

    sif: Sif
    hazards: list[Hazard] = field(default_factory=list)
    elements: list[ElementRow] = field(default_factory=list)
    suspects: list[Record] = field(default_factory=list)
    """Bad rows that may be this SIF's. It must not pass without them."""

    @property
    def records(self) -> list[Record]:
        return [*(hazard.scenario for hazard in self.hazards), *self.elements]


def link_layers(tables: Tables, ledger: Ledger) -> list[Hazard]:
    """Return each scenario with its layers."""
    names = {fold(scenario.scenario_id): scenario.scenario_id for scenario in tables[Scenario]}
    layers: dict[str, list[Layer]] = defaultdict(list)
    strays = []
    for layer in sorted(tables[Layer], key=lambda layer: layer.key):
        layers[fold(layer.scenario_id)].append(layer)
        if layer.scenario_id and fold(layer.scenario_id) not in names:
            message = (
                f"No scenario is called '{layer.scenario_id}', so this layer earns no credit. "
                f"Correct the id.{suggestion(layer.scenario_id, names.values())}"
            )
            strays.append(finding("unknown_scenario", message, layer, "scenario_id"))
    ledger.add(strays)
    return [Hazard(row, tuple(layers[fold(row.scenario_id)])) for row in tables[Scenario]]


def link_sifs(tables: Tables, hazards: Sequence[Hazard], ledger: Ledger) -> list[SifRows]:
    """Return every SIF that any table names, with its rows."""
    sifs = _register(tables[Sif])
    registered = list(sifs.values())

    def rows_of(name: str) -> SifRows:
        rows = sifs.setdefault(fold(name), SifRows(Sif(sif_id=name, key=fold(name))))
        if rows.sif.origin.row is None:
            # Of several spellings, one that does not depend on row order.
            rows.sif = dataclasses.replace(rows.sif, sif_id=min(name, rows.sif.sif_id))
        return rows

    for hazard in hazards:
        for name in {fold(name): name for name in hazard.scenario.sif_id}.values():
            rows_of(name).hazards.append(hazard)
    for element in tables[ElementRow]:
        if element.sif_id:
            rows_of(element.sif_id).elements.append(element)

    bad_layers = [layer for layer in tables[Layer] if layer.tag and not ledger.sound(layer)]
    for layer, named in itertools.product(bad_layers, sifs.values()):
        if tag_key(named.sif.sif_id) in tags_in(layer.tag):  # Its credit is that SIF's target.
            named.suspects.append(layer)

    _refuse_lists(list(sifs.values()), len(registered), ledger)
    if registered:
        for stranger in list(sifs.values())[len(registered) :]:
            _refuse_stranger(stranger, registered, ledger)
    else:
        _refuse_variants(list(sifs.values()), ledger)
    for rows in (tables[ElementRow], tables[Scenario]):
        _suspect_neighbours(rows, sifs, ledger)
    return sorted(sifs.values(), key=lambda rows: fold(rows.sif.sif_id))


def _register(rows: Sequence[Sif]) -> dict[str, SifRows]:
    sifs: dict[str, SifRows] = {}
    for sif in rows:
        if fold(sif.sif_id) in sifs:
            sifs[fold(sif.sif_id)].suspects.append(sif)
        elif sif.sif_id:
            sifs[fold(sif.sif_id)] = SifRows(sif)
    return sifs


def _refuse_lists(sifs: list[SifRows], registered: int, ledger: Ledger) -> None:
    """Taken for one id, ``S1/S2`` would leave both SIFs without their scenario."""
    known = {tag_key(rows.sif.sif_id): rows for rows in sifs}
    for rows in sifs[registered:]:
        name = rows.sif.sif_id
        if rows.elements or not re.search(r"\d\w* ?[/+& ] ?\w", name):
            continue
        found = (known.get(key) for key in sorted(tags_in(name, *re.split(r"[/\s]", name))))
        if listed := [other for other in found if other and other is not rows]:
            message = f"'{name}' seems to list several SIFs. Write each in full, with ; between."
            ledger.add(finding("sif_list", message, r, "sif_id") for r in rows.records)
            for other in listed:
                other.suspects += rows.records


def _refuse_variants(sifs: list[SifRows], ledger: Ledger) -> None:
    """With no register, ``SIF 5`` beside ``SIF-5`` would split one SIF's causes or elements."""
    first = {tag_key(rows.sif.sif_id): rows for rows in reversed(sifs)}
    for rows in sifs:
        name = rows.sif.sif_id
        for other in (first.get(tag_key(text)) for text in {name, name.partition("(")[0]}):
            if other and other is not rows:
                message = (
                    f"'{name}' and '{other.sif.sif_id}' seem to be one SIF. Spell them alike, or "
                    "list both in a register."
                )
                doubted = [*rows.records, *other.records]
                ledger.add(finding("id_variants", message, r, "sif_id") for r in doubted)


def _refuse_stranger(stranger: SifRows, registered: list[SifRows], ledger: Ledger) -> None:
    name, rows = stranger.sif.sif_id, stranger.records
    hint = suggestion(name, (other.sif.sif_id for other in registered))
    message = f"The register has no SIF '{name}'. Add it there, or correct the id.{hint}"
    ledger.add(finding("unknown_sif", message, row, "sif_id") for row in rows)
    for other in registered:
        if (slip := mistyping(name, other.sif.sif_id)) == "likely":
            other.suspects += rows
        elif slip:
            ledger.add([may_belong(rows[0], name, other.sif.sif_id)])


def _names(row: ElementRow | Scenario) -> set[str]:
    names = row.sif_id if isinstance(row, Scenario) else (row.sif_id,)
    return {fold(name) for name in names if name}


def _suspect_neighbours(
    rows: Sequence[ElementRow | Scenario], sifs: dict[str, SifRows], ledger: Ledger
) -> None:
    """Charge a row whose SIF is unknown to the SIFs around it, whose row it probably is."""
    for index, row in enumerate(rows):
        if not any(error.field == "sif_id" for error in ledger.errors([row])):
            continue
        above, below = (
            next((_names(r) for r in side if _names(r) and _names(r) != _names(row)), set())
            for side in (rows[:index][::-1], rows[index + 1 :])
        )
        # A blank most likely means "as above"; a wrong id, only if it is amid one SIF's rows.
        for name in above & below if _names(row) else above:
            sifs[name].suspects.append(row)

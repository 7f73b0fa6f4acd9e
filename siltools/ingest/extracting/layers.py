"""Layers, in a table of their own or in the columns of a LOPA."""

import math
import re
from bisect import bisect_left
from dataclasses import replace

from siltools.ingest.cells.parsing import Problem, is_flag, parse_cell
from siltools.ingest.cells.phrases import (
    SIF_IN_WORDS,
    casts_doubt,
    is_layer_total,
    is_number,
    is_result_label,
    is_unsettled,
    names_a_sif,
)
from siltools.ingest.cells.words import plain
from siltools.ingest.drafts import Draft, joined
from siltools.ingest.extracting.credit import (
    MAY_NOT_EXIST,
    RESULT_AS_LAYER,
    apply_gate,
    check_name,
    refuse_credit,
)
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.layout import ALL_LAYERS, ANY_LAYER, OWN_LAYER, Pair, Role, Shape
from siltools.model.fields import Cell, fields_of, fold
from siltools.model.quantities import point
from siltools.model.tables.hazards import Layer
from siltools.model.tags import tags_in_words

_STARTS_AS_NUMBER = re.compile(
    r"[<>=≤ ]*[-+.,]?\d(?! ?oo)|(log|tri|tra|uni|gam|beta)\w*\(|[#=]|(.*\W)?pfd\w*[ =:]+[\d.]", re.I
)
_TRIP = re.compile(
    r"\b(trips?|interlock|shut-?down|esd|psd|abschaltung|verriegelung|enclavamiento"
    r"|[a-z]{2,3}(hh|ll))(?![a-z])"
)
_SAYS_NO = re.compile(r"[✗✘❌☒]|(no|nein|non) ?[(,:;]|(no|nein|non) - |not independent")
OWN_CREDIT = Problem(
    "sif_as_layer",
    "This layer is a SIF, so it earns no credit here: the result is what the SIF must give.",
)
_MAY_BE_THE_SIF = Problem(
    "layer_may_be_the_sif",
    "This layer is a trip, and earns credit. If it is the row's own SIF, remove its PFD: the "
    "target would be too low.",
)
_ZERO_PFD = Problem("zero_pfd", "No layer has a PFD of 0, so this one earns no credit.")
_SUBTOTAL = Problem(
    "layer_subtotal", "This PFD seems to be the layers' total, so it earns no credit."
)
_STRUCK = Problem("struck_layer", "The layer is struck out, so it earns no credit.")
_NO_PFD = Problem("layer_without_pfd", "The layer has no PFD, so it earns no credit.")


def add_safeguard(scenario: Draft, text: str) -> None:
    scenario.values["safeguards"] = joined(scenario.values.get("safeguards", ""), text)


def add_sifs(scenario: Draft, names: tuple[str, ...]) -> None:
    known = scenario.values.get("sif_id", ())
    new = tuple(name for name in names if fold(name) not in map(fold, known))
    scenario.values["sif_id"] = known + new


def read_layers(reader: RowReader) -> list[Draft]:
    """Return the layers of a table that has a row for each."""
    own, layers = reader.own(Layer), []
    for row in reader.rows:
        layers.append(layer := _read_layer(reader, row, own))
        reader.add_rest(layer, row)
        check_name(layer, layer.cells.get("layer"), not {"tag", "kind"}.isdisjoint(layer.values))
        _guess_kind(layer, layer.values.get("layer", ""))
    return layers


def add_layers(
    scenario: Draft, reader: RowReader, row: int, parts: dict[str, list[Pair]], goes_on: bool
) -> None:
    """Give a scenario the layers in its row. ``goes_on`` is whether the row continues another."""
    found = {}
    for part, columns in parts.items():
        if not goes_on or any(reader.is_own(row, column) for column, _ in columns):
            # One PFD that is merged over several layers is theirs together, and counts once.
            own = [
                (c, m)
                for c, m in columns
                if not (reader.is_spread(row, c) or (goes_on and reader.is_copy(row, c)))
            ]
            found[part] = _read_layer(reader, row, _resolved(reader, row, own), part)
            if goes_on and _is_subtotal(found[part], scenario):
                scenario.read += found[part].read
                scenario.report(_SUBTOTAL, cell=found.pop(part).cells.get("pfd"))
    total = found.pop(ALL_LAYERS, None)
    if any(part.startswith(f"{ANY_LAYER} ") for part in parts):
        total = found.pop(ANY_LAYER, total)  # "IPL PFD", beside "IPL 1 PFD" and "IPL 2 PFD"
    if total and not any("pfd" in layer.cells for layer in found.values()):
        found[ALL_LAYERS] = total
    elif total and _pfd(total) <= 1.05 * math.prod(map(_pfd, found.values())):
        scenario.read += total.read  # A total that claims less than we would is left open.
    safeguards, shared = scenario.values.get("safeguards", ""), reader.region.of(Layer)
    scenario.read.append((row, shared))
    if goes_on and reader.region.shape is Shape.TABLE:
        _refuse_footer(list(found.values()), reader, row)
    for part, layer in found.items():
        for gate in shared:
            apply_gate(layer, reader.parse(row, *gate)[0])
        name = layer.cells.get("layer") or layer.cells.get("tag")
        name = name or (scenario.cells.get("safeguards") if part == ANY_LAYER else None)
        known = not part.startswith(ANY_LAYER) or not {"tag", "kind"}.isdisjoint(layer.values)
        check_name(layer, name, known)
        if part == ANY_LAYER and safeguards:
            layer.values.setdefault("layer", safeguards)
        if "safeguards" not in scenario.cells:
            add_safeguard(scenario, layer.values.get("layer") or layer.values.get("tag", ""))
        scenario.read += layer.read
        _place_layer(scenario, layer, part)


def _pfd(layer: Draft) -> float:
    return float(point(layer.values.get("pfd") or 1.0))


def _read_layer(reader: RowReader, row: int, columns: list[Pair], part: str = "") -> Draft:
    layer = reader.draft(Layer, row, columns)
    # The safeguards' words are the name of a layer that has only a PFD.
    named = (
        [p for p in reader.region.pairs if p[1].name == "safeguards"] if part == ANY_LAYER else []
    )
    if reader.settle_strikes(row, [*columns, *named]):
        refuse_credit(layer, _STRUCK, layer.cells.get("pfd"))
    return layer


def _refuse_footer(layers: list[Draft], reader: RowReader, row: int) -> None:
    """Below a scenario, a figure with no name is a result if a label or a total goes before it."""
    named = [layer for layer in layers if {"layer", "tag"}.intersection(layer.values)]
    labelled = any("pfd" not in layer.cells for layer in named)
    skipped = reader.rows[bisect_left(reader.rows, row) - 1] < row - 1
    after_total = skipped and any(map(is_number, reader.grid.rows[row - 1]))
    if labelled or after_total or any(map(is_result_label, reader.grid.rows[row])):
        for layer in layers:
            if not any(layer is other for other in named):
                refuse_credit(layer, RESULT_AS_LAYER, layer.cells.get("pfd"))


def _is_subtotal(layer: Draft, scenario: Draft) -> bool:
    """Below a scenario's named layers, a PFD with no name may be their product."""
    names = [layer.cells.get("layer"), layer.cells.get("tag"), scenario.cells.get("safeguards")]
    text = " ".join(cell.text for cell in names if cell).strip()
    return "pfd" in layer.values and any(names) and (not text or is_layer_total(text))


def _resolved(reader: RowReader, row: int, columns: list[Pair]) -> list[Pair]:
    """Under a header that only names the layer, a number is its PFD and words describe it."""
    has_pfd = any(m.name == "pfd" and m.role is not Role.GATE for _, m in columns)
    resolved = []
    for column, meaning in columns:
        text = reader.text(row, column) if meaning.role is Role.MENTION else ""
        if (is_flag(text) and not text.isdigit()) or (has_pfd and _SAYS_NO.match(plain(text))):
            meaning = replace(meaning, name="pfd", role=Role.GATE)
        elif not has_pfd and _STARTS_AS_NUMBER.match(text):
            meaning = replace(meaning, name="pfd")
        resolved.append((column, meaning))
    return resolved


def _place_layer(scenario: Draft, layer: Draft, part: str) -> None:
    values = layer.values
    if values.get("pfd") == 0:  # Worksheets fill an unused layer's column with 0.
        values["pfd"] = 1.0
        layer.report(_ZERO_PFD, "pfd")
    described = " ".join(values.get(name, "") for name in ("kind", "tag", "layer")).strip()
    broken = layer.broken
    if not (described or broken or "pfd" in values):
        return
    own_tags = scenario.values.get("sif_id", ())
    figure = layer.cells["pfd"].text if "pfd" in layer.cells else ""
    described += "" if is_number(figure) else f" {figure}"  # It may name its layer too.
    mentioned = any(mentions(described, tag) for tag in own_tags)
    is_own = part.startswith(OWN_LAYER) or mentioned
    is_sif = names_a_sif(f"{part} {described}")
    if is_sif and own_tags and not (is_own or broken) and {"tag", "pfd"} <= values.keys():
        values["kind"] = "sif"  # It earns nothing unless validation finds a SIF of that id.
        scenario.layers.append(layer)
    elif is_own or is_sif:
        if "sif_id" not in scenario.cells:
            tags = SIF_IN_WORDS.findall(described) or filter(None, [values.get("tag")])
            add_sifs(scenario, tuple(dict.fromkeys(tags)))
        if "pfd" in values or broken:
            scenario.report(OWN_CREDIT, cell=layer.cells.get("pfd"))
    elif broken or "pfd" in values:
        _guess_kind(layer, f"{part} {described.removesuffix(figure)}")
        _guess_kind(layer, figure)
        if own_tags and "kind" not in values and _TRIP.search(plain(described)):
            layer.report(_MAY_BE_THE_SIF, "pfd")
        items = tags_in_words(described).keys()
        for text in (
            (scenario.values.get("safeguards", ""), *scenario.extra.values()) if items else ()
        ):
            clauses = (c for c in re.split(r"[;\n]", text) if casts_doubt(c) or is_unsettled(c))
            doubted = any(items & tags_in_words(clause).keys() for clause in clauses)
            if doubted and values.get("pfd") != 1.0 and not layer.findings:
                layer.report(MAY_NOT_EXIST, "layer", Cell(text, header="words on a layer"))
        values.setdefault("layer", part)
        scenario.layers.append(layer)
    elif "initiating_frequency" in scenario.values:
        scenario.report(_NO_PFD, cell=layer.cells.get("layer") or layer.cells.get("tag"))


def mentions(text: str, tag: str) -> bool:
    """Return whether a text holds a tag, with or without the dash before its number."""
    if re.sub("[-_ ]", "", fold(tag)) not in re.sub("[-_ ]", "", fold(text)):
        return False  # This spares compiling a pattern for each SIF.
    runs = re.split(r"(?<=[a-z])[-_ ]?(?=\d)", fold(tag))
    return bool(re.search(rf"(?<!\w){'[-_ ]?'.join(map(re.escape, runs))}(?!\w)", fold(text)))


def _guess_kind(layer: Draft, text: str) -> None:
    """Take the kind from the layer's header and words, since it limits the credit."""
    field = fields_of(Layer)["kind"]
    if "kind" not in layer.values and (kind := parse_cell(text, field).value) in field.choices:
        layer.values["kind"] = kind

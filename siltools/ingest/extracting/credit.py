"""What bars a layer from credit: a no beside it, or a name that is no layer's."""

import re

from siltools.ingest.cells.parsing import Problem, is_flag, is_nothing, says_no
from siltools.ingest.cells.phrases import casts_doubt, hedges, is_result_label, is_unsettled
from siltools.ingest.cells.words import plain
from siltools.ingest.drafts import Draft
from siltools.model.fields import Cell

_YES = re.compile(
    r"(?:[✓✔☑✅√]|(?:yes|y|true|1|ja|j|wahr|oui|o(?=$)|vrai|s[ií]|s(?=$)|verdadero|ok|ipl|valid"
    r"|(?:fully )?independent|credited|effective|auditable|installed|existing|in (?:service|place"
    r"|use)|active|operational|approved|accepted|verified|validated|confirmed|unabhängig"
    r"|vorhanden|indépendante?|independiente)(?![\w/]|[.,]\d))(.*)"
)
_NO = re.compile(r"[✗✘❌☒]|(no|not|non|nein|nicht)\b")
_NO_LAYER = re.compile(
    r"(no|none|nil)( (ipls?|layers?|safeguards?|credit( taken)?|identified|available|claimed))*\.?"
    r"|not (used|credited|claimed|an ipl|installed|available)"
)

_NO_IPL = Problem("not_an_ipl", "The layer is marked as no IPL, so it earns no credit.")
_NO_CLEAR_YES = Problem(
    "ipl_in_doubt",
    "This is no clear yes, so the layer earns no credit. Type yes if it is a valid IPL.",
)
_LEFTOVER = Problem(
    "pfd_without_layer",
    "The cell says that there is no layer, so the PFD beside it earns no credit. Name the layer, "
    "or clear its PFD.",
)
_WITHDRAWN = Problem(
    "credit_withdrawn", "The words beside the PFD take it back, so it earns no credit."
)
RESULT_AS_LAYER = Problem(
    "result_as_layer", "This seems to be a result, not a layer, so it earns no credit."
)
MAY_NOT_EXIST = Problem(
    "layer_in_doubt",
    "The layer earns credit, though words in its row say that it may not be in place or "
    "independent. If it is not, remove its PFD.",
)


def apply_gate(layer: Draft, cell: Cell) -> None:
    """Take away a layer's credit, unless the cell is blank or a clear yes."""
    typed = plain(cell.text)
    if not typed or ((yes := _YES.fullmatch(typed)) and not hedges(yes[1])):
        return
    # An x is a tick under "BPCS", but may be a cross under "Independent?".
    if typed == "x" and not re.search(r"indep|valid|unabh", plain(cell.header)):
        return
    clear = says_no(typed) or _NO.match(typed) or (is_flag(typed) and typed == "0")
    refuse_credit(layer, _NO_IPL if clear else _NO_CLEAR_YES, cell)


def check_name(layer: Draft, cell: Cell | None, known: bool) -> None:
    """Judge a layer by the cell that names it. ``known`` is whether its header or tag does too."""
    figure = layer.cells.get("pfd")
    if figure and (casts_doubt(figure.text) or "no credit" in plain(figure.text)):
        refuse_credit(layer, _WITHDRAWN, figure)
    if not cell or not cell.text or layer.values.get("pfd", 1.0) == 1.0:
        return
    typed = plain(cell.text)
    dash = not typed.strip("-")
    if (is_nothing(typed) and not (dash and known)) or _NO_LAYER.fullmatch(typed):
        refuse_credit(layer, _LEFTOVER, cell)
    elif is_result_label(typed):
        refuse_credit(layer, RESULT_AS_LAYER, cell)
    elif casts_doubt(typed) or is_unsettled(typed):
        layer.report(MAY_NOT_EXIST, "layer", cell)


def refuse_credit(layer: Draft, why: Problem, cell: Cell | None) -> None:
    if layer.values.get("pfd", 1.0) != 1.0:
        layer.values["pfd"] = 1.0
        layer.findings = [found for found in layer.findings if found.level != "question"]
        layer.report(why, "pfd", cell)

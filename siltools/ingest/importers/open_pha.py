"""Open-PHA studies (.opha), as scenarios, layers and SIFs.

The format is not published with its arithmetic. Where it is silent, no credit is given.
"""

import html
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from siltools.ingest.cells.parsing import Parsed, Problem, parse_cell
from siltools.ingest.cells.phrases import names_a_sif
from siltools.ingest.drafts import Draft, Harvest
from siltools.ingest.grid import Stored
from siltools.ingest.limits import MAX_NESTING
from siltools.model.errors import UnusableError
from siltools.model.fields import Cell, Field, Kind, Origin, fields_of
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif

Entry: TypeAlias = dict[str, Any]

_CATEGORIES = ("Safety", "Environment", "Asset", "Community", "Reputation")
_OWN_CREDIT = Problem("sif_as_layer", "This safeguard is a SIF, so it earns no credit here.")
_QUALITIES = ("Independent", "Effective", "Auditable")
_CREDIT = Field(Kind.NUMBER, "Orders of magnitude of risk reduction")
_SIL_SELECTED = re.compile(r"Sil[1-4]", re.IGNORECASE)


def read_open_pha(file: str, text: str, harvest: Harvest) -> None:
    """Gather a study's rows. A scenario's id is its row number in the study, such as 1.2.1.1."""
    try:
        document = json.loads(text)
        too_deep = _depth(document) > MAX_NESTING
    except RecursionError:
        too_deep = True
    except ValueError as error:
        raise UnusableError(f"{file} is damaged, cut short or encrypted: {error}.") from None
    if too_deep:
        raise UnusableError(f"{file} is nested more than the limit of {MAX_NESTING} levels deep.")
    if isinstance(document, dict) and _flag(_entry(document, "Settings"), "Encrypt"):
        raise UnusableError(f"{file} is encrypted: save a copy without a password.")
    if not isinstance(document, dict) or not isinstance(document.get("Nodes"), list):
        raise UnusableError(f"{file} is not an Open-PHA study: it has no list of Nodes.")
    harvest.tables += 1
    drafts = _Study(file, document).read()
    harvest.drafts += drafts
    if not drafts:
        harvest.tell("empty_study", "The study has no scenarios.", file)


@dataclass(frozen=True)
class _Path:
    """One cause and one consequence, in one category."""

    number: str
    node: Entry
    deviation: Entry
    cause: Entry
    consequence: Entry
    guarded: Entry
    """Whichever of the two lists the safeguards."""
    category: str = ""
    """Given only where a consequence is rated in each category."""

    def named(self, key: str) -> str:
        return f"{key}_{self.category}" if self.category else key


class _Study:
    def __init__(self, file: str, document: Entry) -> None:
        settings, criteria = _entry(document, "Settings"), _entry(document, "Risk_Criteria")
        self._file, self._document, self._criteria = file, document, criteria
        self._by_consequence = _text(settings, "Analysis_Mode") == "ConsequenceCause"
        self._implicit = _text(settings, "Lopa_Mode") == "Implicit"
        self._hidden = set(_hidden_columns(_entry(settings, "Column_Visibility")))
        self._safeguards = _by_id(document, "Safeguards")
        self._recommendations = _by_id(document, "Lopa_Recommendations")
        self._severities = _by_id(criteria, "Severities")
        self._likelihoods = _by_id(criteria, "Likelihoods")
        self._sifs: dict[str, Draft] = {}

    def read(self) -> list[Draft]:
        for number, (name, safeguard) in enumerate(self._safeguards.items(), 1):
            selected = _SIL_SELECTED.fullmatch(_text(safeguard, "Selected_Sil"))
            if selected or names_a_sif(_text(safeguard, "Safeguard_Type")):
                self._sifs[name] = self._sif(safeguard, number)
        scenarios = [self._scenario(path, row) for row, path in enumerate(self._paths(), 1)]
        return [*self._sifs.values(), *scenarios]

    def _paths(self) -> Iterator[_Path]:
        outer, inner = ("Consequences", "Causes")[:: 1 if self._by_consequence else -1]
        for n, node in enumerate(_entries(self._document, "Nodes"), 1):
            for d, deviation in enumerate(_entries(node, "Deviations"), 1):
                for o, parent in enumerate(_entries(deviation, outer), 1):
                    for i, child in enumerate(_entries(parent, inner) or [{}], 1):
                        number = f"{n}.{d}.{o}.{i}"
                        if self._by_consequence:
                            yield from _by_category(number, node, deviation, child, parent)
                        else:
                            yield _Path(number, node, deviation, parent, child, child)

    def _sif(self, safeguard: Entry, number: int) -> Draft:
        sif = Draft(Sif, Origin(self._file, "Safeguards", number))
        _take(sif, "sif_id", safeguard, "Ipl_Tag")
        sif.values.setdefault("sif_id", f"Safeguard {number}")
        _take(sif, "description", safeguard, "Safeguard")
        if _SIL_SELECTED.fullmatch(_text(safeguard, "Selected_Sil")):
            _take(sif, "target_sil", safeguard, "Selected_Sil")
        self._take_probability(sif, "stated_pfd", safeguard, "Pfd", "Ipl_Credit")
        if interval := _text(safeguard, "Test_Interval"):
            sif.extra["Test_Interval"] = interval
        return sif

    def _scenario(self, path: _Path, row: int) -> Draft:
        scenario = Draft(Scenario, Origin(self._file, "Nodes", row), {"scenario_id": path.number})
        consequence = path.consequence
        _take(scenario, "node", path.node, "Node_Description")
        _take(scenario, "deviation", path.deviation, "Deviation")
        pair = (_text(path.deviation, key) for key in ("Guide_Word", "Parameter"))
        scenario.values.setdefault("deviation", " ".join(pair).strip())
        _take(scenario, "cause", path.cause, "Cause")
        _take(scenario, "cause_kind", path.cause, "Cause_Type")
        _take(scenario, "consequence", consequence, "Consequence")
        category = path.category or _text(consequence, "Consequence_Type_ID")
        _take(scenario, "category", {"Category": category}, "Category")
        severity_id = _text(consequence, f"{path.category or 'Consequence'}_Severity_ID")
        severity = self._severities.get(severity_id, {})
        _take(scenario, "severity", severity, "Code")
        likelihood = self._likelihoods.get(_text(consequence, "Likelihood_ID"), {})
        _take(scenario, "likelihood", likelihood, "Code")

        links = dict.fromkeys(_text(link, "ID") for link in _entries(path.guarded, "Safeguard_IDs"))
        links = {name: None for name in links if name in self._safeguards}
        texts = (_text(self._safeguards[name], "Safeguard") for name in links)
        scenario.values["safeguards"] = "; ".join(filter(None, texts))
        sifs = (self._sifs[name].values["sif_id"] for name in links if name in self._sifs)
        scenario.values["sif_id"] = tuple(dict.fromkeys(sifs))
        if _flag(path.node, "Disabled"):
            _tell(scenario, "disabled", "The node is disabled in the study, but still counts here.")
        if _flag(consequence, "Lopa_Required"):
            self._add_lopa(scenario, path, severity)
            for name in links:
                self._add_layer(scenario, name)
        return scenario

    def _add_lopa(self, scenario: Draft, path: _Path, severity: Entry) -> None:
        if self._implicit:
            self._add_required_credits(scenario, path, severity)
        else:
            _take(scenario, "initiating_frequency", path.cause, "Frequency")
            own = _text(path.consequence, path.named("Tmel"))
            source = (path.consequence, path.named("Tmel")) if own else (severity, "RM_Tmel")
            _take(scenario, "tolerable_frequency", *source)
        self._add_factors(scenario, "enabling", [path.cause], "Enabling_Events", "EE")
        prefix = f"CM_{path.category[0]}" if path.category else "CM"
        holders = [path.consequence, path.cause] if path.category else [path.consequence]
        self._add_factors(
            scenario, "modifiers", holders, path.named("Conditional_Modifiers"), prefix
        )
        for link in _entries(path.consequence, "Lopa_Recommendation_IDs"):
            entry = self._recommendations.get(_text(link, "ID"), {})
            credit = _text(
                entry, f"Lopa_Recommendation_{'Ipl_Credit' if self._implicit else 'Pfd'}"
            )
            if credit:
                message = "A recommendation is not yet installed, so its credit was left out."
                _tell(scenario, "recommendation_credit", message, credit)

    def _add_required_credits(self, scenario: Draft, path: _Path, severity: Entry) -> None:
        """Express the matrix's required credits as a frequency over a tolerable one."""
        likelihood_id = _text(path.cause, "Likelihood_ID")
        ranks = (
            _text(cell, "Risk_Rank_ID")
            for cell in _entries(self._criteria, "Intersections")
            if (_text(cell, "Severity_ID"), _text(cell, "Likelihood_ID"))
            == (_text(severity, "ID"), likelihood_id)
        )
        ranking = _by_id(self._criteria, "Risk_Rankings").get(next(ranks, ""), {})
        required = _as_probability(_text(ranking, "Required_Lopa_Credits")).value
        if not isinstance(required, float):
            message = "The study's matrix gives no required credits for this row. Rate it there."
            scenario.report(Problem("no_required_credits", message))
            return
        likelihood = self._likelihoods.get(likelihood_id, {})
        _take(scenario, "initiating_frequency", likelihood, "Frequency")
        frequency = scenario.values.get("initiating_frequency")
        frequency = frequency if isinstance(frequency, float) and frequency > 0 else 1.0
        scenario.values["initiating_frequency"] = frequency
        scenario.values["tolerable_frequency"] = frequency * required
        message = "The tolerable frequency was set so that the row needs the matrix's credits."
        scenario.report(Problem("implicit_lopa", message), "tolerable_frequency")

    def _add_factors(
        self, scenario: Draft, name: str, holders: list[Entry], listed: str, prefix: str
    ) -> None:
        keys = (f"{prefix}_Probability", f"{prefix}_Credit")
        key, factors = keys[self._implicit], []
        for entry in (entry for holder in holders for entry in _entries(holder, listed)):
            if typed := _text(entry, key):
                if self._hidden & {listed, key}:
                    _tell(scenario, "hidden_factor", _HIDDEN.format(key), typed, name)
                    continue
                self._take_probability(scenario, name, entry, *keys)
                factors.append(scenario.values.pop(name, None))
        if factors and all(isinstance(factor, float) for factor in factors):
            wrong = [factor for factor in factors if not 0 <= factor <= 1]
            scenario.values[name] = wrong[0] if wrong else math.prod(factors)
        elif factors and None not in factors:
            message = "Open-PHA multiplies plain numbers: type one for each factor."
            scenario.report(Problem("uncertain_factors", message), name)

    def _add_layer(self, scenario: Draft, name: str) -> None:
        safeguard = self._safeguards[name]
        key = "Ipl_Credit" if self._implicit else "Pfd"
        typed, tag = _text(safeguard, key), _text(safeguard, "Ipl_Tag")
        label = tag or _text(safeguard, "Safeguard")
        if name in self._sifs:
            scenario.report(_OWN_CREDIT, cell=Cell(label))
        elif not _flag(safeguard, "Is_Ipl"):
            if typed:
                message = "The safeguard is not marked as an IPL, so it earns no credit."
                scenario.report(Problem("not_an_ipl", message), cell=Cell(label))
        elif lacks := [
            q for q in _QUALITIES if _text(safeguard, f"Safeguard_{q}").lower() == "false"
        ]:
            message = f"The safeguard is marked as not {lacks[0].lower()}, so it earns no credit."
            _tell(scenario, "not_independent", message, label)
        elif _flag(safeguard, "Disabled"):
            _tell(scenario, "disabled", "The safeguard is disabled, so it earns no credit.", label)
        elif self._hidden & {"Safeguard_IDs", key}:
            _tell(scenario, "hidden_factor", _HIDDEN.format(key), label)
        elif not typed:
            _tell(scenario, "layer_without_pfd", "The IPL has no PFD, so it earns nothing.", label)
        else:
            layer = Draft(Layer, scenario.origin)
            _take(layer, "layer", safeguard, "Safeguard")
            _take(layer, "tag", safeguard, "Ipl_Tag")
            _take(layer, "kind", safeguard, "Safeguard_Type")
            if layer.values.get("kind") not in fields_of(Layer)["kind"].choices:
                layer.values["kind"] = "other"  # The study's types are free text.
            self._take_probability(layer, "pfd", safeguard, "Pfd", "Ipl_Credit")
            scenario.layers.append(layer)

    def _take_probability(
        self, draft: Draft, name: str, entry: Entry, probability: str, credit: str
    ) -> None:
        if self._implicit:
            typed = _text(entry, credit)
            draft.take(name, Cell(typed, header=credit), _as_probability(typed))
        else:
            _take(draft, name, entry, probability)


_HIDDEN = "The study hides the column {}, so this factor earns no credit, as in Open-PHA."


def _by_category(
    number: str, node: Entry, deviation: Entry, cause: Entry, consequence: Entry
) -> Iterator[_Path]:
    rated = [
        name
        for name in _CATEGORIES
        if _text(consequence, f"{name}_Severity_ID") or _text(consequence, f"Tmel_{name}")
    ]
    for name in rated or _CATEGORIES[:1]:
        label = f"{number} {name.lower()}" if len(rated) > 1 else number
        yield _Path(label, node, deviation, cause, consequence, cause, name)


def _as_probability(credit: str) -> Parsed:
    parsed = parse_cell(Stored(credit), _CREDIT)
    if not isinstance(parsed.value, float):
        return parsed
    if not 0 <= parsed.value <= 12:
        return Parsed(None, Problem("bad_credit", "A credit must be 0 to 12 decades."))
    return Parsed(10**-parsed.value)


def _take(draft: Draft, name: str, entry: Entry, key: str) -> None:
    text = _text(entry, key)
    typed = text if "," in text else Stored(text)
    draft.take(name, Cell(text, header=key), parse_cell(typed, fields_of(draft.record_type)[name]))


def _tell(draft: Draft, code: str, message: str, typed: str = "", name: str | None = None) -> None:
    draft.report(Problem(code, message), name, Cell(typed) if typed else None)


def _text(entry: Entry, key: str) -> str:
    value = entry.get(key)
    text = html.unescape(str(value)).strip() if isinstance(value, str | int | float) else ""
    return "" if text in ("null", "empty") else text.encode(errors="replace").decode()


def _flag(entry: Entry, key: str) -> bool:
    return _text(entry, key).lower() == "true"


def _entry(entry: Entry, key: str) -> Entry:
    found = entry.get(key)
    return found if isinstance(found, dict) else {}


def _entries(entry: Entry, key: str) -> list[Entry]:
    """Return a list's records, without the placeholders."""
    found = entry.get(key)
    listed = found if isinstance(found, list) else []
    return [each for each in listed if isinstance(each, dict) and each.get("ID") != "empty"]


def _by_id(entry: Entry, key: str) -> dict[str, Entry]:
    return {name: each for each in _entries(entry, key) if (name := _text(each, "ID"))}


def _hidden_columns(visibility: Entry) -> Iterator[str]:
    for key, shown in visibility.items():
        if isinstance(shown, dict) and key not in ("Check_Lists_Children", "Scais_Children"):
            yield from _hidden_columns(shown)
        elif shown in (False, "false"):
            yield key


def _depth(value: object) -> int:
    children = list(value.values()) if isinstance(value, dict) else value
    return 1 + max(map(_depth, children), default=0) if isinstance(children, list) else 0

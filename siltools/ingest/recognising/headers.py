"""What one header means in a table: its field, its unit and, in a wide sheet, its part."""

import re
from collections.abc import Iterator
from dataclasses import replace

from siltools.ingest.cells.measures import Form
from siltools.ingest.cells.parsing import votings_in
from siltools.ingest.cells.phrases import hedges
from siltools.ingest.cells.units import Dimension, Unit, parse_unit
from siltools.ingest.cells.words import key, plain, words
from siltools.ingest.layout import Meaning, Role
from siltools.ingest.recognising.vocabulary import (
    holds,
    is_foreign,
    is_in,
    listed,
    look_up,
    remembered,
    sense,
)
from siltools.ingest.recognising.wide_headers import match_by_unit, match_wide, part_named
from siltools.model.fields import Kind, Record, fields_of
from siltools.model.tables.register import Sif

MAX_HEADER_LENGTH = 120
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_NO_UNITS = ("f", "t", "avg", "mean", "max", "est", "typ", "opt")
_UNIT_START = re.compile(r"[\s_,]+|(?=[/%])|(?<=[a-z])(?=[A-Z])")
_FILLER = re.compile(r"[\s_]+(typical|value|assumed|used|mean|median)\s*$", re.IGNORECASE)
_HARMLESS = re.compile(
    r"(?!log|ln|lg|exp)[a-z]{0,4}|typical|optional|required|average|ifany|peryear|cycles|\d+(to)?\d"
)
_YES_OR_NO = re.compile(r"[(\[]?\b(y|yes|j|ja|o|oui|s|s[ií]) ?/ ?(n|no|nein|non)\b[)\]]?", re.I)
_SPELT_OUT = sense("safe dangerous detected undetected failure rate")
_ONE_IN_YEARS = re.compile(
    r"(1|once?) ?(in|every|per|/) ?[xn] ?(years?|yrs?)|(in )?years between.*"
)


@remembered
def match_header(header: str, host: type[Record], slips: bool = False) -> Meaning | None:
    """Return what a header means in a sheet of this table.

    >>> from siltools.model.tables.register import Sif
    >>> found = match_header("Sensor λDU (FIT)", Sif)
    >>> found.part, found.name, found.unit.text
    ('sensor', 'lambda_du', 'FIT')
    """
    if len(header) > MAX_HEADER_LENGTH:
        return None
    bare = _YES_OR_NO.sub("", header).strip(" ?")
    asked = match_header(bare, host, slips) if bare != header.strip() else None
    if asked and (asked.role is Role.GATE or asked.name == "layer"):
        return replace(asked, name="pfd", role=Role.GATE)
    name, unit, remarks = _without_brackets(header)
    remark = " ".join(remarks)
    if (is_foreign(name) and key(name) not in fields_of(host)) or (
        remark and is_foreign(f"{remark} {name}")
    ):
        return None
    own = [_match_name(each, host, False) for each in (name, remark)] if remark else [None]
    if own[0] and own[0] == own[1]:  # The brackets hold the name's symbol.
        return _with_unit(own[0], unit)
    for whole in (f"{name} {remark}", f"{remark} {name}") if remark else ():
        if (meaning := _match_name(whole, host, False)) and not votings_in(remark):
            # In "Valve λDU (with PST)", the remark is no further part's name.
            alone = own[0] if host is Sif and meaning.part else None
            if not (
                alone and alone.part != meaning.part and (alone.part or hedges(remark))
            ) or part_named(meaning.part):
                return _with_unit(meaning, unit)
    for stem, typed in _stems(name):
        if meaning := match_by_unit(stem, typed or unit, host) or _match_name(stem, host, slips):
            return _with_remarks(_with_unit(meaning, typed or unit), remarks, host)
    # A long name may be followed by its symbol, as in "Safe detected failures (λSD)".
    symbol = _match_name(remark, host, False) if words(remark)[:1] == ("lambda",) else None
    spelt = symbol and sense(name) <= _SPELT_OUT
    return _with_unit(symbol, unit) if symbol and spelt else None


def unit_in(header: str) -> Unit | None:
    """Return the unit of a header that may be unknown."""
    name, unit, _ = _without_brackets(header)
    return unit or next((u for _, u in _stems(name) if u and len(u.text.strip("%")) != 1), None)


def _looks_like_unit(remark: str) -> bool:
    """Return whether a remark may be a unit, as "kh" may, and is no symbol such as "Ft"."""
    if re.search(r"[\d/]|\b(per|pro|par|por|in)\b", remark.lower()):
        return True
    return remark not in _NO_UNITS and bool(re.fullmatch(r"[a-zµ]\w{0,3}\.?|[KMQ]\w?", remark))


def _without_brackets(header: str) -> tuple[str, Unit | None, list[str]]:
    header = header.translate(_WIDE_BRACKETS)
    header = re.sub(r"(?<=[^\W\d])\((?:s|n|en|es)\)", "", header)  # as in "Cause(s)"
    unit, remarks = None, []
    for inside in _BRACKETS.findall(header):
        for piece in [inside] if parse_unit(inside) else re.split(r"[,;] ", inside):
            if (found := parse_unit(piece)) and (unit is None or len(unit.text) == 1):
                unit = found
            else:
                remarks.append(piece.strip())
    return _FILLER.sub("", _BRACKETS.sub(" ", header).strip(" *:\n")), unit, remarks


def _stems(name: str) -> Iterator[tuple[str, Unit | None]]:
    """Yield the name whole, then short of each ending that is a unit."""
    if "%" not in name:
        yield name, parse_unit("FIT") if key(name) in ("fit", "basefit") else None
    for gap in _UNIT_START.finditer(name):
        if unit := parse_unit(name[gap.end() :].replace("_", " ")):
            yield name[: gap.start()], unit


def _with_unit(meaning: Meaning, unit: Unit | None) -> Meaning:
    timed = meaning.field.unit in ("s", "h", "yr") or meaning.role is Role.UNSPLIT
    # In "Severity (S)" and "Demand rate (W)" the letter is a symbol, not seconds or weeks.
    symbol = unit and unit.dimension is Dimension.TIME and len(unit.text) == 1 and not timed
    symbol = symbol and not (meaning.field.unit and meaning.field.numeric)
    wordy = not meaning.field.numeric and meaning.field.kind is not Kind.RATING
    return meaning if symbol or wordy or unit is None else replace(meaning, unit=unit)


def _with_remarks(meaning: Meaning, remarks: list[str], host: type[Record]) -> Meaning | None:
    outcomes = (
        r for r in remarks if meaning.name != "test_interval" or not is_in("other_interval", r)
    )
    if any(holds("outcomes", each) for each in outcomes) and meaning.field.kind is not Kind.TEXT:
        return None
    if not meaning.field.numeric or meaning.field.kind is Kind.SIL:
        return meaning
    for remark in remarks:
        if meaning.field.kind is Kind.FREQUENCY and _ONE_IN_YEARS.fullmatch(plain(remark)):
            return replace(meaning, form=Form.RECIPROCAL, unit=parse_unit("years"))
        same = _match_name(remark, host, False)
        if meaning.name == "test_interval" and is_in("other_interval", remark):
            return replace(meaning, role=Role.LONGER)
        united = meaning.field.unit and _looks_like_unit(remark)
        harmless = _HARMLESS.fullmatch(key(remark)) and not united
        if not harmless and not (same and same.name == meaning.name):
            logged = re.match(r"-?(log|ln|lg|exp)", remark.lower())
            unknown = bool(logged or (united and not meaning.unit))
            unknown = unknown and not meaning.field.is_time_to_act  # as in "Response time (T90)"
            return replace(meaning, unsure=not unknown, unknown_unit=unknown)
    return meaning


def _match_name(name: str, host: type[Record], slips: bool) -> Meaning | None:
    if meaning := look_up(name, host):
        return meaning
    rest = [word for word in words(name) if word not in listed("other_interval")]
    other = _match_name(" ".join(rest), host, False) if 0 < len(rest) < len(words(name)) else None
    if other and other.name == "test_interval" and other.field.numeric:
        return replace(other, role=Role.LONGER)
    meaning = match_wide(words(name), host, False)
    if meaning or not slips:
        return meaning
    return look_up(name, host, True) or match_wide(words(name), host, True)

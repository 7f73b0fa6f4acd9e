"""Parses a cell by its field's kind. Any text gives a value or a problem; nothing is evaluated."""

import dataclasses
import functools
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from siltools.ingest.cells.counts import count_in
from siltools.ingest.cells.dates import parse_date
from siltools.ingest.cells.measures import Convention, Measurer
from siltools.ingest.cells.numerals import DECIMAL, CellError
from siltools.ingest.cells.phrases import hedges
from siltools.ingest.cells.quantities import REMARK_IGNORED, UNREADABLE, parse_quantity, split_mix
from siltools.ingest.cells.words import key, plain, words
from siltools.ingest.grid import Stored, Uncalculated
from siltools.model.bands import LevelA
from siltools.model.codes import Severity, catalogue
from siltools.model.fields import Field, Kind, fold, split_names
from siltools.model.quantities import Distribution, Rating
from siltools.model.voting import Voting

MAX_NUMERIC_LENGTH = 500
_NOTHING = re.compile(
    r"|-+|n/a|n\.a\.?|n\. a\.|none|null|nil|not applicable|keine?|entfällt|aucune?|néant|ningun[oa]"
)
_UNDECIDED = re.compile(r"\[?(todo|tbd|tbc|tba|t\.b\.d\.?|unknown|\?+)\]?|\[gap\]")
_SHEET_ERROR = re.compile(
    r"#(n/a|n/v|nv|[¡¿]?[a-zé/0_]{3,12}[!?])|err:\d{3}|#{3,}|#getting_data", re.IGNORECASE
)
_SIL = re.compile(r"(?:[seacf]?il|sc|silcl)?[ _:-]*?(-?\d{1,3})(?:[.,]0+)?(?: capable)?")
_SIL_REMARK = re.compile(r" ?([*†‡]+|\^\d|\(([^()\d]*|(iec|isa|rev|note)[ .]*[\d.:-]+)\))$")
_SIL_BASIS = re.compile(
    r"(per |from )?(lopa|risk graph|srs|safety|low demand|target|required|capable)"
)
_NO_SIL = ("nosil", "nonsil", "notrequired", "nr", "keinsil")
_VOTING = re.compile(
    r"(?<![\d.,-])(\d{1,3})[ -]?(?:oo|out[ -]of|of|v|von|aus|sur|de)[ -]?(\d{1,3})(?: ?(d)\b)?"
)
_REPEATED = re.compile(
    r"(?<![\w-])([2-9]|\d\d) ?[x*] ?\(?@|@\)? ?\(?[x*] ?([2-9]|\d\d)\b|@ ?\(([2-9]) ?x\)"
    r"|\b(on|in|for|at) (each|every)\b|\beach\)?$|@\W*(each|every)\b(?! with)"
    r"|\bper (line|train|inlet|outlet|side|well|burner|leg|header|stream|pump)\b"
    r"|\b(je|jeweils|chaque|cada|twice|sets|groups|pairs)\b"
)
SIL_WITH_FIGURE = re.compile(r"(.*\d) ?[(,;/] ?(rrf|pfd)(?: ?avg)? ?[:=]? ?([^()]+)\)?")
_PL_AND_SIL = re.compile(r"(?:plr? ?)?([b-e]) ?[(/,] ?sil ?(?:cl ?)?([1-3])\)?")
_SIL_OF_PL = {"b": "1", "c": "1", "d": "2", "e": "3"}  # ISO 13849-1:2015, table 3
_FLAGS = {
    **dict.fromkeys(map(key, words("true yes y x 1 ja wahr oui vrai sí verdadero")), True),
    **dict.fromkeys(map(key, words("false no n 0 nein falsch non faux falso")), False),
}
_DITTO = frozenset(
    split_names(
        "\"; ''; ”; “; „; 〃; -\"-; ditto; dito; dto.; idem; as above; same as above; see above; "
        "s.o.; s. o.; siehe oben; wie oben; ídem"
    )
)
_WORDED = (Kind.TEXT, Kind.ID, Kind.ID_LIST)


@dataclass(frozen=True)
class Problem:
    """A finding that has no place yet."""

    code: str
    message: str

    @property
    def severity(self) -> Severity:
        return catalogue()[self.code].severity


@dataclass(frozen=True)
class Parsed:
    """A cell's value, ``None`` if it is blank or has an error."""

    value: object = None
    problem: Problem | None = None


BLANK = Parsed()


@functools.lru_cache(maxsize=20_000)
def is_nothing(text: str) -> bool:
    """Return whether a cell is blank, or says that it is: ``-``, ``n/a``, ``none``."""
    return len(text) < 20 and bool(_NOTHING.fullmatch(plain(text)))


def is_flag(text: str) -> bool:
    """Return whether a cell says yes or no."""
    return key(text) in _FLAGS


def says_no(text: str) -> bool:
    """Return whether a cell answers no in words."""
    return not text.isdigit() and _FLAGS.get(key(text)) is False


def is_ditto(text: str) -> bool:
    """Return whether a cell says that it is the same as the one above."""
    return len(text) < 20 and text.lower() in _DITTO


def is_sheet_error(text: str) -> bool:
    """Return whether a cell is a spreadsheet's error value, such as ``#REF!``."""
    return bool(_SHEET_ERROR.fullmatch(text))


def parse_cell(text: str, field: Field, convention: Convention | None = None) -> Parsed:
    """Return a cell's value in its field's own unit, with the problem that it has, if any."""
    if _is_plain_id(text, field):
        return Parsed(text if field.kind is Kind.ID else (text,))
    convention = convention or Convention()
    if isinstance(text, Stored):
        convention = dataclasses.replace(convention, marks=DECIMAL)
    measurer = Measurer(field, convention)
    try:
        _check_stored(text)
        if _is_blank(text, field):
            return BLANK
        if len(text) < 20 and _UNDECIDED.fullmatch(plain(text)):
            return BLANK if field.kind is Kind.TEXT else Parsed(None, _LEFT_OPEN)
        if field.kind not in _WORDED and len(text) > MAX_NUMERIC_LENGTH:
            raise CellError(UNREADABLE, "The cell is too long to be one value.")
        if field.name == "process_safety_time":  # The least that it may be is the safe side.
            text = re.sub(r"^\s*at least", "", text)
        value = _PARSERS.get(field.kind, _quantity)(str(text).strip(), measurer)
        if field.is_time_to_act and not _is_time(value, field):
            raise CellError(UNREADABLE, "This is no time to act in.")
    except CellError as error:
        if field.is_time_to_act or field.wording:  # No figure rests on a text of the SRS.
            return BLANK if field.wording else Parsed(None, _TIME_NOT_READ)
        # A file's own results are only compared with ours, so no SIF rests on them.
        code = "result_not_read" if field.name.startswith("stated_") else error.code
        # Older projects have these headers over words, and no design rests on them.
        code = "service_life_not_read" if field.name in ("useful_life", "in_service") else code
        return Parsed(None, Problem(code, str(error)))
    return Parsed(value, Problem(*measurer.warning) if measurer.warning else None)


def _is_time(value: object, field: Field) -> bool:
    """A part may take next to no time, but a limit of 0 only stands for one that is not known."""
    return isinstance(value, float) and (value > 0 if field.low_is_cautious else value >= 0)


def _is_plain_id(text: str, field: Field) -> bool:
    """Most of a large table's distinct cells are ids such as 13-PT-1001, which need no work."""
    as_typed = field.kind in (Kind.ID, Kind.ID_LIST) and not (field.synonyms or field.choices)
    return as_typed and type(text) is str and bool(_PLAIN_ID.fullmatch(text))


_PLAIN_ID = re.compile(r"(?=.*[0-9])[A-Za-z0-9][A-Za-z0-9_.-]*")
_TIME_NOT_READ = Problem(
    "time_not_read",
    "The cell cannot be read as one time, so the SIF is not held to it. Type one, such as 20 s.",
)
_LEFT_OPEN = Problem("left_open", "The cell is marked as open, and was read as blank.")


def _check_stored(text: str) -> None:
    if isinstance(text, Uncalculated):
        raise CellError(
            "formula_without_value",
            "The formula has no stored value. Open the workbook in a spreadsheet program, "
            "recalculate and save it.",
        )
    if is_sheet_error(text):
        raise CellError(
            "error_cell", "The cell holds a spreadsheet error. Mend its formula, or type the value."
        )


def _is_blank(text: str, field: Field) -> bool:
    if field.kind is Kind.SIL and field.required and plain(text) in ("-", "none"):
        return False  # In a matrix, these say that no SIL is needed.
    if field.name == "justification" and _FLAGS.get(key(text)) is False:
        return True
    return is_nothing(text) or (field.kind not in _WORDED and key(text) in ("na", "silna"))


def _text(text: str, _: Measurer) -> str:
    return re.sub(r"\r\n?|<br ?/?>|_x000D_\n?", "\n", text)


def _identifier(text: str, measurer: Measurer) -> str:
    text = " ".join(re.sub("[\u200b\ufeff\u00ad]", "", text).split())
    field = measurer.target
    if (both := _PL_AND_SIL.fullmatch(plain(text))) and field.name in ("pl", "required_pl"):
        text = both[1] if _SIL_OF_PL[both[1]] == both[2] else text
    text = re.sub(r"^(\d)[.,]0$", r"\1", text) if field.choices else text
    spellings = [(value, (value, *others)) for value, others in field.synonyms]
    spellings += [(choice, (choice,)) for choice in field.choices]
    for value, names in spellings:
        if key(text) in map(key, names):
            return value
    # Within a longer text ("BPCS alarm") the first value named counts, so fields list the value
    # that earns least first. A single letter is too little to go by.
    typed = f" {' '.join(words(text))} " if spellings else ""
    if not re.search(r" (no|non|not|nicht|kein|sif|sis) ", typed):
        found = [
            value
            for value, names in spellings
            if any(len(name) > 2 and f" {' '.join(words(name))} " in typed for name in names)
        ]
        single = field.choices and len(set(found)) == 1 and not re.search(r"/| or |\w-\w$", text)
        if found and (field.name.endswith("kind") or single):
            return found[0]
    return text


def _identifiers(text: str, measurer: Measurer) -> tuple[str, ...]:
    parts = re.split(r"[,;|\r\n]|<br ?/?>|\s(?:[/&+]|and|und|et|y)\s", text)
    names = (_identifier(part, measurer) for part in parts if not is_nothing(part))
    return tuple({fold(name): name for name in names}.values())


def _flag(text: str, _: Measurer) -> bool:
    if key(text) not in _FLAGS:
        raise CellError(UNREADABLE, "This cannot be read as yes or no. Type one of them.")
    return _FLAGS[key(text)]


def _integer(text: str, measurer: Measurer) -> int:
    value = parse_quantity(plain(text), measurer)
    if not isinstance(value, float) or not value.is_integer() or abs(value) > 2**53:
        raise CellError(UNREADABLE, "This is not a whole number. Type one, such as 1.")
    return int(value)


def _sil(text: str, measurer: Measurer) -> int:
    if measurer.target.limit:
        text = re.sub(r"^(≥|>=|min\.?|at least) ?", "", text)
    figure = SIL_WITH_FIGURE.fullmatch(plain(text))
    if figure and measurer.target.name in ("target_sil", "stated_sil"):
        text = figure[1]  # The register takes the figure as a further target.
    typed = _SIL_REMARK.sub("", re.sub(r"(\d) \(sil ?\1 capable\)$", r"\1", plain(text)))
    if (remark := re.search(r"\(([^()\d]+)\)$", plain(text))) and not _SIL_BASIS.fullmatch(
        remark[1]
    ):
        measurer.warning = None if measurer.target.name == "stated_sil" else REMARK_IGNORED
    if key(typed) in ("a", "sila"):
        return LevelA()
    if typed in ("-", "none", "< sil 1", "<sil1", "<sil 1") or key(typed) in _NO_SIL:
        return 0
    match = _SIL.fullmatch(re.sub(r"(?<=[a-z]) ?-", " ", typed))
    if not match:
        raise CellError(UNREADABLE, "This cannot be read as one SIL. Type 0 to 4, or SIL 2.")
    return int(match[1])


def votings_in(text: str) -> set[tuple[int, int, bool]]:
    """Return M, N and the D of each voting that a text mentions."""
    typed = re.sub(r"^(\d)00(\d)(d?)$", r"\1oo\2\3", plain(text))
    return {(int(m), int(n), bool(d)) for m, n, d in _VOTING.findall(typed)}


def _voting(text: str, measurer: Measurer) -> Voting:
    found = {(1, 1, False)} if key(text) in ("single", "simplex") else votings_in(text)
    if len(found) != 1:
        raise CellError(
            "bad_voting", "This cannot be read as one voting. Type MooN, such as 1oo1 or 2oo3."
        )
    m, n, diagnostic = found.pop()
    rest = _VOTING.sub("@", plain(text))
    if _REPEATED.search(rest) or re.search(r"@.*(\+|&| and ).*@", rest) or count_in(text) > n:
        raise CellError(
            "count_in_voting",
            "The cell speaks of more devices than its voting holds. Type one voting for them all, "
            "such as 3oo3 for three that must all work, or give each group a row of its own.",
        )
    if hedges(rest) or re.search(r"\b(more|also|plus|additional|further|other)\b", rest):
        measurer.warning = REMARK_IGNORED
    try:
        # One channel's diagnostics are already in its detected rate.
        return Voting(m, n, diagnostic and n > 1)
    except ValueError as error:
        raise CellError("bad_voting", f"The {error}.") from None


def _rating(text: str, measurer: Measurer) -> Rating:
    field = measurer.target
    # "S2: 1" alone is more likely a code and its legend than a mix.
    mix = split_mix(text) if "|" in text or re.fullmatch(r"\w+ ?: ?[01][.,]\d+", text) else None
    if mix and not field.uncertain:
        raise CellError("not_uncertain", "This column takes one value, not a mix.")
    kind = Kind.FREQUENCY if field.unit == "1/yr" else Kind.RATING
    measurer.target = dataclasses.replace(field, kind=kind, uncertain=True)
    try:
        quantity = parse_quantity(plain(text), measurer)
    except CellError as error:
        # Anything that is no number is a label, for the method to look up.
        if error.code != UNREADABLE and field.uncertain and not re.match(r"\d ?\w$", text):
            raise
        quantity = None
    measurer.warning = None
    least = quantity.typed_range[0] if isinstance(quantity, Distribution) else quantity
    if least is not None and least < 0 and field.uncertain:
        raise CellError("negative_rating", "The number must be 0 or more.")
    return Rating(text, tuple(mix or ()), quantity)


def _quantity(text: str, measurer: Measurer) -> object:
    return parse_quantity(plain(text), measurer)


def _date(text: str, measurer: Measurer) -> datetime:
    return parse_date(text, measurer.convention.order)


_PARSERS: dict[Kind, Callable[[str, Measurer], object]] = {
    Kind.TEXT: _text,
    Kind.ID: _identifier,
    Kind.CHOICE: _identifier,
    Kind.ID_LIST: _identifiers,
    Kind.FLAG: _flag,
    Kind.INTEGER: _integer,
    Kind.SIL: _sil,
    Kind.VOTING: _voting,
    Kind.RATING: _rating,
    Kind.DATE: _date,
}

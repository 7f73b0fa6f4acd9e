"""How many devices the words of a cell speak of."""

import re
from collections import Counter

from siltools.ingest.cells.words import plain
from siltools.model.tags import listed_tags

_SPELT = {"two": 2, "both": 2, "three": 3, "four": 4, "five": 5, "six": 6, "zwei": 2, "drei": 3}
_NUMBER = rf"(?<![\w.,/-])(?<!sil )(?<!hft )(?<!note )(\d{{1,2}}|{'|'.join(_SPELT)})"
_TIMES = re.compile(
    rf"{_NUMBER} ?(?:x(?![a-z]*-)|\*(?= )|off\b|pcs\b)"
    r"|(?<![\w-])(?:x|typ(?:\.|ical)? of) ?(\d{1,2})(?![\w.,-])"
)
_THINGS = re.compile(
    rf"{_NUMBER} (?:[a-z]+ )?(?:(?:valve|[a-z]{{1,3}}v|[a-z]t|transmitter|sensor|detector|switche"
    r"|solenoid|actuator|relay|contactor|breaker|device|element|line|train|inlet|outlet|pump|well"
    r"|burner|vanne|válvula|capteur)s|ventile|sensoren)\b"
)
_SIZE = re.compile(r"\d+(\"| ?in)? ?x ?\d+(?!\d* ?oo)")
_TAG = re.compile(
    r"(?<![A-Za-z])(\d+-)?([A-Z]{2,5})[-_ ]?(\d+(?:-\d+)*[A-Z]?)"
    r"((?: ?[/,&+] ?(?:[A-Z]|\d+[A-Z]?)(?=$|[/,&+;)]| [/,&+(])|/(?:[A-Z]|\d+[A-Z]?)(?=\s))*)"
)
_SPACED_SUFFIX = re.compile(r"(?<=\d)[ _-](?=[A-Z] ?(?:[/,&+~–-]|\.\.|to |thru |bis |and ))")
_AND = re.compile(r"(?<=[\dA-Z]) (?:and|und|et|y) (?=[A-Z]\b|\d)")
# XV-101-104 is as likely one tag, so a bare dash makes no run of numbers.
_THROUGH = r" ?(?:~|\.{2,3}|…|–| - |-(?=[A-Z]{2})|to|thru|through|bis) ?"
_AGAIN = r"(?:\d+-)?(?:[A-Z]{2,5}[-_ ]?)"
_MEASURE = r"""[.,]\d| ?(?:["'#%x/]|(?:in|inch|mm|barg?|psig?|lb|s|off|pcs)\b)"""
_BRACKETED = re.compile(r"(?<=\d) ?\(([A-H] ?(?:[/,&+~–-]|to )[^()]{1,20})\)")
_LETTERS = re.compile(rf"(?<=\d)([A-H])(?:{_THROUGH}| ?- ?)(?:{_AGAIN}\d+)?([B-L])\b")
_NUMBERS = re.compile(
    rf"(?<![A-Z])([A-Z]{{2,5}})[-_ ]?(\d+){_THROUGH}(?:(?:\d+-)?\1[-_ ]?)?(\d+)\b"
    rf"(?!{_MEASURE}|[ -]?way)"
)
# Most cells hold one tag at most, and no other sign of a count.
_ONE_TAG = re.compile(r"(?<!\S)(\d+-)?[A-Z]{1,5}-\d+[A-Z]?(?!\S)")
_MAY_COUNT = re.compile(rf"\d|\b[B-L]\b|(?i:{'|'.join(_SPELT)})")
_LONGEST_RUN = 32
# A plant tags its shutdown valves in several ways. A solenoid (SOV) is no further valve.
_VALVES = ("XV", "XZV", "XCV", "UV", "UZV", "SDV", "ESV", "ESDV", "EDV", "BDV", "SSV", "MOV", "ROV")
_NO_TAGS = ("SIL", "HFT", "DN", "PN", "IEC", "ISO", "API", "ANSI", "TK", "SIF")


def count_in(text: str) -> int:
    """Return the number of like devices that a cell counts or lists; 1 if it does neither.

    >>> [count_in(text) for text in ("2 x ESDV", "PT-1A/B/C", "XV-1, XV-2, SOV-1", "3 way valve")]
    [2, 3, 2, 1]
    """
    if not _MAY_COUNT.search(_ONE_TAG.sub("", text[:500], count=1)):
        return 1
    typed = _SIZE.sub("", plain(text[:500]))
    counts = [before or after for before, after in _TIMES.findall(typed)]
    counts += _THINGS.findall(typed)
    tags: Counter[str] = Counter()
    for _, letters, number, endings in set(_TAG.findall(_as_list(text[:500]))):
        if len(listed_tags(f"{letters}-{number}{endings}")) == 1 and endings.count("/") == 1:
            endings = ""  # The stroke is part of one tag, as in XV-101/1.
        if letters not in _NO_TAGS:
            tags["XV" if letters in _VALVES else letters] += 1 + len(re.findall("[/,&+]", endings))
    return max([1, *(_SPELT.get(count) or int(count) for count in counts), *tags.values()])


def machine_parts_in(text: str) -> int:
    """Return the number of like parts in a machine's tag, such as ``K1/K2`` or ``4x T1``."""
    letters = Counter(letter for letter, _ in set(re.findall(r"\b([A-Z])(\d+)\b", text[:500])))
    return max([count_in(text), *letters.values()])


def _as_list(text: str) -> str:
    """Write ``XV-1 A to C`` as ``XV-1A/B/C``, and ``XV-101..103`` as ``XV-101/102/103``."""

    def letters(run: re.Match[str]) -> str:
        return "/".join(map(chr, range(ord(run[1]), ord(run[2]) + 1))) or run[0]

    def numbers(run: re.Match[str]) -> str:
        first, last = int(run[2]), int(run[2][: -len(run[3])] + run[3])
        listed = range(first, last + 1) if first < last < first + _LONGEST_RUN else (first, last)
        return f"{run[1]}-{'/'.join(map(str, listed))}"

    text = re.sub(r"(?<=\d)AB(CD?)?\b", lambda run: "/".join(run[0]), text)
    text = _AND.sub("/", _SPACED_SUFFIX.sub("", _BRACKETED.sub(r"\1", text)))
    return _NUMBERS.sub(numbers, _LETTERS.sub(letters, text))

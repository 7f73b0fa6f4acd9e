"""How many devices the words of a cell speak of."""

import re
from collections import Counter

from siltools.ingest.words import plain

_SPELT = {"two": 2, "both": 2, "three": 3, "four": 4, "five": 5, "six": 6, "zwei": 2, "drei": 3}
_NUMBER = rf"(?<![\w.,/-])(?<!sil )(?<!hft )(?<!note )(\d{{1,2}}|{'|'.join(_SPELT)})"
_TIMES = re.compile(
    rf"{_NUMBER} ?(?:x(?![a-z]*-)|\*(?= )|off\b)|(?<![\w-])x ?(\d{{1,2}})(?![\w.,-])"
)
_THINGS = re.compile(
    rf"{_NUMBER} (?:[a-z]+ )?(?:(?:valve|[a-z]{{1,3}}v|[a-z]t|transmitter|sensor|detector|switche"
    r"|solenoid|actuator|relay|contactor|breaker|device|element|line|train|inlet|outlet|pump|well"
    r"|burner|vanne|válvula|capteur)s|ventile|sensoren)\b"
)
_SIZE = re.compile(r"\d+(\"| ?in)? ?x ?\d+(?!\d* ?oo)")
_TAG = re.compile(
    r"(?<![A-Za-z])(\d+-)?([A-Z]{2,5})[-_ ]?(\d+(?:-\d+)*[A-Z]?)"
    r"((?: ?[/,&+] ?(?:[A-Z]|\d+[A-Z]?)(?=$|[/,&+;)]| [/,&+(]))*)"
)
_NO_TAGS = ("SIL", "HFT", "DN", "PN", "IEC", "ISO", "API", "ANSI", "TK", "SIF")


def count_in(text: str) -> int:
    """Return the number of like devices that a cell counts or lists; 1 if it does neither.

    >>> [count_in(text) for text in ("2 x ESDV", "PT-1A/B/C", "XV-1, XV-2, SOV-1", "3 way valve")]
    [2, 3, 2, 1]
    """
    typed = _SIZE.sub("", plain(text[:500]))
    counts = [before or after for before, after in _TIMES.findall(typed)]
    counts += _THINGS.findall(typed)
    tags: Counter[str] = Counter()
    for _, letters, _, endings in set(_TAG.findall(text[:500])):
        tags[letters] += 0 if letters in _NO_TAGS else 1 + len(re.findall("[/,&+]", endings))
    return max([1, *(_SPELT.get(count) or int(count) for count in counts), *tags.values()])

"""The one rule for when two tags are one item, and for which items a cell names."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Iterable, Iterator

_RUNS = re.compile(r"\d+|[^\W\d_]+|(?<=\w)[+-]+$")
_LIST = re.compile(r"[,;|&\n]|\s(?:and|und|et)\s|(?<=\d)\s*\+(?=\s*\w)|(?<=\d[a-z])\s*\+", re.I)
_RANGE = re.compile(r"(.*?[^\W\d_].*?)(\d+|(?<=\d)[a-z])\s*(?:\.{2,}|\s(?:to|bis)\s)\s*(.+)", re.I)
_DASHED_RANGE = re.compile(r".*[^\W\d_]\W?(\d{3,})\s*[-–]\s*(\d{3,})|.*\d\W?([A-Z])[-–]([A-Z])")
_IN_WORDS = re.compile(
    r"(?<![A-Za-z\d])(?:\d{1,4}[-_]?)?(?:[A-Z]{2,5} ?|[A-Za-z]{2,5}[-_])\d+[A-Za-z]?\b"
)
_NO_INSTRUMENT = re.compile(r"(ipl|sil|tk|hx|ko|no|api|iec|iso|dn|co|tank|unit|line)\d")
_LONGEST_RANGE = 32


@functools.lru_cache(maxsize=2**17)
def tag_key(tag: str) -> str:
    """Return the form in which tags are compared.

    Letter case, separators and leading zeros do not count. An area's prefix does, and so does the
    place of a separator between two numbers.

    >>> [tag_key(tag) for tag in ("XV-101", "xv 0101", "13-XV-101", "PT-1.11", "PT-11.1")]
    ['xv101', 'xv101', '13xv101', 'pt1.11', 'pt11.1']
    """
    text = unicodedata.normalize("NFKC", tag).strip().casefold()
    key = ""
    for run in _RUNS.findall(text):
        number = run.isdigit()
        key += "." * (number and key[-1:].isdigit()) + ((run.lstrip("0") or "0") if number else run)
    return key


@functools.lru_cache(maxsize=2**17)
def listed_tags(cell: str) -> tuple[str, ...]:
    """Return each tag that a cell names, spelt out. A cell that is no list is one tag.

    >>> listed_tags("PT-101A/B"), listed_tags("XV-7/8 & P-201"), listed_tags("XV-101, inlet")
    (('PT-101A', 'PT-101B'), ('XV-7', 'XV-8', 'P-201'), ('XV-101',))
    >>> listed_tags("GD-09..11"), listed_tags("PT-5 A, B"), listed_tags("FT/FY-3")
    (('GD-09', 'GD-10', 'GD-11'), ('PT-5 A', 'PT-5 B'), ('FT/FY-3',))
    """
    found: list[str] = []
    for piece in _pieces(cell):
        first, *others = parts = [part.strip() for part in piece.split("/")]
        if others and not (found or _is_whole(first)):
            parts = [piece.strip()]
        for part in parts:
            if _is_whole(part):
                found += _range(part) or _spaced(part)
            elif found and (tag := _with_ending(found[-1], part)):
                found.append(tag)
    if len(found) < 2 and "/" in cell:
        found = []  # The stroke is part of one tag, as in PT-101/1.
    return tuple(found) or ((cell.strip(),) if tag_key(cell) else ())


def tags_in(*cells: str) -> set[str]:
    """Return the keys of all that cells name: each whole cell, and each item of a list.

    >>> sorted(tags_in("PT-101A/B", "lic 7"))
    ['lic7', 'pt101a', 'pt101ab', 'pt101b']
    """
    names = (name for cell in cells if cell for name in (cell, *_names(cell)))
    return set(map(tag_key, names)) - {""}


def tags_in_words(text: str) -> dict[str, str]:
    """Return the tags in a sentence as they are typed, by their keys.

    >>> tags_in_words("13-LIC-7 fails, so TK-2 overflows (SIL 2)")
    {'13lic7': '13-LIC-7'}
    """
    found = {tag_key(typed): typed for typed in _IN_WORDS.findall(text)}
    return {k: typed for k, typed in found.items() if not _NO_INSTRUMENT.match(_without_area(k))}


def may_be_one(first: str, second: str) -> bool:
    """Return whether two tags are one item, or differ only as two spellings of one might.

    That is by an area, an ending or a remark that only one of them has, by the place of the area,
    or by O for 0 and I for 1.

    >>> [may_be_one("13-XV-101", tag) for tag in ("XV101 inlet", "XV-13-1O1", "14-XV-101")]
    [True, True, False]
    """
    one, other = _runs(first), _runs(second)
    if not (one and other):
        return False
    if tag_key(first) == tag_key(second) or _area_first(one) == _area_first(other):
        return True
    for shift in range(1 - len(other), len(one)):
        ours, theirs = one[max(shift, 0) :], other[max(-shift, 0) :]
        both = ours[: len(theirs)]
        numbered = any(a.isalpha() and b.isdigit() for a, b in itertools.pairwise(both))
        if numbered and both == theirs[: len(ours)]:
            return True
    return False


def may_be_range(tag: str) -> bool:
    """Return whether a tag may stand for a run of items, though a dash is no sure sign of one.

    >>> [may_be_range(tag) for tag in ("XV-101-104", "PT-1A-C", "XV-101-1", "XV-210-104")]
    [True, True, False, False]
    """
    if not (match := _DASHED_RANGE.fullmatch(tag.strip())):
        return False
    low, high = (int(end) if end.isdigit() else ord(end) for end in match.groups() if end)
    return 0 < high - low < _LONGEST_RANGE


def tag_letters(tag: str) -> str:
    """Return the letters that say what an item is: ``pt`` of ``13-PT-101A``."""
    match = re.match(r"[^\W\d_]+", _without_area(tag_key(tag)))
    return match[0] if match else ""


def loop_of(tag: str) -> str:
    """Return the loop of an instrument: its measured variable and number, as in ISA 5.1.

    >>> loop_of("LT-101"), loop_of("LAH 101"), loop_of("PT-101"), loop_of("P-101")
    ('l101', 'l101', 'p101', '')
    """
    match = re.fullmatch(r"([\d.]*[a-z])[a-z]+(\d.*)", tag_key(tag))
    return match[1] + match[2] if match else ""


def in_one_loop(first: Iterable[str], second: Iterable[str]) -> bool:
    """Return whether any of some instruments may be in one loop with any of some others."""
    loops = itertools.product(map(loop_of, first), map(loop_of, second))
    return any(itertools.starmap(may_be_one, loops))


def _pieces(cell: str) -> list[str]:
    # In IEC 81346, which starts a tag with a sign, a plus is part of the tag.
    return re.split(r"[,;|&\n]", cell) if cell.startswith(("=", "+")) else _LIST.split(cell)


def _names(cell: str) -> Iterator[str]:
    yield from listed_tags(cell)
    if len(pieces := _pieces(cell)) > 1:
        # A word may be a name too, as BPCS is, but a bare ending is not.
        endings = _is_whole(pieces[0])
        yield from (p for p in pieces if not endings or len(re.findall(r"[^\W\d_]", p)) > 2)


def _without_area(key: str) -> str:
    return re.sub(r"^[\d.]+(?=[^\W\d_]+\d)", "", key)


@functools.lru_cache(maxsize=2**16)
def _runs(tag: str) -> tuple[str, ...]:
    """Return a tag's runs of letters and of digits, less slips and a terminal's number."""
    slips = r"(?<=\d)[oil](?=\d)|(?<=[\s_-])[oil](?=\d)|(?<=\d)o$"
    text = re.sub(slips, lambda slip: "01"[slip[0] != "o"], tag.casefold())
    return tuple(map(tag_key, re.findall(r"\d+|[^\W\d_]+", re.sub(r":\w+$", "", text))))


def _area_first(runs: tuple[str, ...]) -> tuple[str, ...]:
    inside = len(runs) > 2 and runs[0].isalpha() and runs[1].isdigit() and runs[2].isdigit()
    return (runs[1], runs[0], *runs[2:]) if inside else runs


def _is_whole(text: str) -> bool:
    return bool(re.search(r"[^\W\d_].*\d", text))


def _spaced(part: str) -> list[str]:
    """Return the tags in ``XV-101 XV-102``, or the one in ``XV 101``."""
    words = part.split()
    dashed = all(re.fullmatch(r"(\d+-)?[A-Za-z]+-\d+[A-Za-z]?", word) for word in words)
    return words if dashed else [part]


def _with_ending(tag: str, ending: str) -> str:
    """Return the tag that an ending makes of the one before it, or nothing if it makes none."""
    if re.fullmatch(r"[A-Za-z]", ending):
        return re.sub(r"(?<=\d)(\W?)[A-Za-z]?$", rf"\g<1>{ending}", tag, count=1)
    if not (digits := re.fullmatch(r"(\d+)[A-Za-z]?", ending)):
        return ""
    stem = re.sub(rf"\d{{1,{len(digits[1])}}}[A-Za-z]?$", "", tag)
    return stem + ending if stem != tag and tag_key(stem + ending) != tag_key(tag) else ""


def _range(part: str) -> list[str]:
    if not (match := _RANGE.fullmatch(part)):
        return []
    stem, start, last = match.groups()
    end = re.search(r"\d+$" if start.isdigit() else "[A-Za-z]$", last)
    if end and start.isdigit():
        stop = int(start[: -len(end[0])] + end[0])
        endings = [str(n).zfill(len(start)) for n in range(int(start), stop + 1)[:_LONGEST_RANGE]]
    else:
        endings = list(map(chr, range(ord(start), ord(end[0]) + 1))) if end else []
    return [stem + ending for ending in endings] if 1 < len(endings) < _LONGEST_RANGE else []

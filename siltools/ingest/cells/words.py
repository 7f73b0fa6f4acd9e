"""Spelling: the forms in which headers, names and numbers are compared."""

import functools
import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−‐‑‒–—", "-"),
        **dict.fromkeys("×·⋅∙", "x"),
        **dict.fromkeys("\u200b\ufeff\u00ad\u200e\u200f"),
        "’": "'",
        "≤": "<",
        "≥": ">",
        "∼": "~",
        "⁄": "/",
    }
)
_HUMP, _WORD = re.compile(r"(?<=[a-z]{2})(?=[A-Z])"), re.compile(r"[^\W\d_]+|\d+")
_LETTERS = str.maketrans({"λ": " lambda ", "β": " beta ", "τ": " tau ", "œ": "oe", "ø": "o"})


@functools.lru_cache(maxsize=20_000)
def plain(text: str) -> str:
    """Return text in lower case with single spaces, and typographic signs as a keyboard has them.

    >>> plain("8 × 10⁻⁷  /H")
    '8 x 10^-7 /h'
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text)).translate(_SIGNS)
    return " ".join(text.casefold().split())


@functools.lru_cache(maxsize=20_000)
def words(text: str) -> tuple[str, ...]:
    """Return the words of a name, without case, accents or punctuation.

    >>> words("SensorFailureRate"), words("λ_DU"), words("Prüfintervall 2")
    (('sensor', 'failure', 'rate'), ('lambda', 'du'), ('prufintervall', '2'))
    """
    text = plain(_HUMP.sub(" ", text))
    if not text.isascii():
        letters = unicodedata.normalize("NFD", text.translate(_LETTERS))
        text = "".join(c for c in letters if not unicodedata.combining(c))
    return tuple(_WORD.findall(text))


@functools.lru_cache(maxsize=20_000)
def key(text: str) -> str:
    """Return the form in which names are compared: ``λ_DU`` and ``Lambda DU`` are one."""
    # Umlauts are also typed as two letters.
    return re.sub(r"(?<=[aou])e", "", "".join(words(text)))


def is_slip(typed: str, known: str) -> bool:
    """Return whether one key is another with a slip of the fingers: one, or two in a long name.

    >>> is_slip("lamdadu", "lambdadu"), is_slip("btea", "beta"), is_slip("data", "beta")
    (True, True, False)
    """
    if len(known) <= 4:
        swapped = len(known) > 2 and sorted(typed) == sorted(known) and typed[0] == known[0]
        return swapped or (len(known) == 4 and re.sub(r"(.)\1", r"\1", typed) == known)
    allowed = 2 if len(known) >= 11 else 1
    return abs(len(typed) - len(known)) <= allowed and _within(typed, known, allowed)


def _within(a: str, b: str, edits: int) -> bool:
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    if not a or not b or not edits:
        return len(a) + len(b) <= edits
    rests = [(a[1:], b), (a, b[1:]), (a[1:], b[1:])]
    if a[:2] == b[1::-1]:
        rests.append((a[2:], b[2:]))
    return any(_within(x, y, edits - 1) for x, y in rests)


def nearest(typed: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests the nearest known name, or else lists them all."""
    names = list(known)
    close = get_close_matches(typed.lower(), names, n=1)
    return f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(names)}."

"""The columns of an FMEDA that say which rate a failure mode's figure is, and how many have it."""

from collections.abc import Sequence
from dataclasses import replace

from siltools.ingest.cells.parsing import is_flag, says_no
from siltools.ingest.cells.phrases import class_named
from siltools.ingest.cells.words import key, words
from siltools.ingest.layout import Column, Fate, Meaning, Region, Role
from siltools.ingest.recognising.headers import match_header
from siltools.ingest.recognising.vocabulary import listed
from siltools.model.tables.hardware import Device, ElementRow

_ANSWERS = {
    "dangerous": ("dangerous", "safe"),
    "safe": ("safe", "dangerous"),
    "detected": ("detected", "undetected"),
    "detectable": ("detected", "undetected"),
    "undetected": ("undetected", "detected"),
}
"""What a yes and a no mean under each header."""


def settle_mode_column(column: Column, cells: Sequence[str], region: Region) -> Column | None:
    """Return a column as the class or the count of the failure modes, if it is one of those."""
    roles, own = {meaning.role for meaning in region.meanings}, column.meaning
    free = own.role is Role.CLASS and own.rank >= 0 if own else column.fate is Fate.OPEN
    if not (free and cells and region.table is Device and Role.MODE in roles):
        return None
    if (count := match_header(column.header, ElementRow)) and count.role is Role.COUNT:
        return replace(column, meaning=Meaning(Device, "description", Role.COUNT))
    # Under "Proof test" or "With PST", "Detected" is not what the diagnostics find.
    header = set(words(column.header)) - listed("beside_classes")
    if not own and ("%" in column.header or not header <= {*listed("classes"), *_ANSWERS}):
        return None
    meant = _own_words(header, set(cells), bool(own))
    classed = 2 * sum(bool(class_named(meant.get(text, text))) for text in cells) > len(cells)
    if not classed or not (own or Role.UNSPLIT in roles):
        return None
    return replace(column, meaning=Meaning(Device, "lambda_du", Role.CLASS), words=meant)


def _own_words(header: set[str], cells: set[str], known: bool) -> dict[str, str]:
    """A yes, a no or a single letter means something only under its header."""
    if len(header) == 1 and (answers := _ANSWERS.get(min(header))):
        flags = sorted(filter(is_flag, cells))
        return {str(text): answers[says_no(text) or text == "0"] for text in flags}
    letters = {"d": "dangerous", "s": "safe"} if known or {"safe", "dangerous"} <= header else {}
    return {str(text): letters[key(text)] for text in sorted(cells) if key(text) in letters}

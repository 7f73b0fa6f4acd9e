"""Tells a reason from a placeholder for one."""

import re

from siltools.model.fields import fold

_PUT_OFF = re.compile(r"\W*(tb[acd]|todo|to do|open|pending|unknown|later|offen|to be \w+ed)?\W*")


def is_put_off(text: str) -> bool:
    """Return whether a cell that should give a reason only says that one is still to come.

    >>> [is_put_off(text) for text in ("", "?", "TBC", "To be confirmed.", "See QRA 7")]
    [True, True, True, True, False]
    """
    return bool(_PUT_OFF.fullmatch(fold(text)))

"""Tells a reason from a placeholder for one."""

import re

from siltools.model.fields import fold

_PUT_OFF = re.compile(
    r"\W*((no|nein|non|open|offen|unknown|later)\W*)?$|\W*(open|offen)\s*[-–:,]|"
    r"\W*(tb[acd]|to ?do|pending|awaiting|not (yet|justified|accepted|assessed)|rejected|"
    r"to be (confirmed|determined|decided|assessed|advised|checked|verified|provided))\b"
)


def is_put_off(text: str) -> bool:
    """Return whether a cell that should give a reason only says that there is none yet.

    >>> [is_put_off(text) for text in ("?", "no", "TBC after QRA", "Open: sent", "Open drain")]
    [True, True, True, True, False]
    """
    return bool(_PUT_OFF.match(fold(text)))

"""The names that people read for what the views hold as codes."""

from typing import Protocol

from siltools.model.results.findings import Finding
from siltools.verification.models import DEFINITIONS

METHODS = {
    "risk_graph": "Risk graph",
    "fuzzy_risk_graph": "Fuzzy risk graph",
    "risk_matrix": "Risk matrix",
    "lopa": "LOPA",
    "minimum_sil": "Minimum SIL",
    "assigned": "Assigned",
    "credited": "Credited",
    **{name: definition.title for name, definition in DEFINITIONS.items()},
    "iso13849": "ISO 13849-1",
    "iec62061": "IEC 62061",
}
_LEVELS = {"-": "None needed", "a": "Below SIL 1", "b": "Beyond one SIF"}


class Placed(Protocol):
    @property
    def file(self) -> str | None: ...
    @property
    def sheet(self) -> str | None: ...
    @property
    def row(self) -> int | None: ...


def method_words(method: str) -> str:
    return METHODS.get(method, method)


def label_words(label: str) -> str:
    """Return a required level, from its label."""
    return _LEVELS.get(label, f"SIL {label}")


def sil_words(sil: int) -> str:
    return f"SIL {sil}" if sil else "No SIL"


def factor_words(factor: float) -> str:
    """Return a margin, with the digits that tell it from 1.

    >>> factor_words(0.9996), factor_words(1.04), factor_words(1234.5)
    ('× 0.9996', '× 1.04', '× 1,234')
    """
    if factor >= 100:
        return f"× {factor:,.0f}" if factor < 1e6 else "over × 1e6"
    texts = (f"{factor:.{digits}g}" for digits in range(3, 10))
    return f"× {next((text for text in texts if text != '1'), '1.0')}"


def place_words(row: Placed, column_letter: str | None = None) -> str:
    """Return where a row or a cell was typed."""
    cell = {"file": row.file, "sheet": row.sheet, "row": row.row, "column_letter": column_letter}
    return Finding(severity="note", code="", message="", **cell).place  # type: ignore[arg-type]

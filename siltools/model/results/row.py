"""The one definition of an output view: its name, columns, types and comments."""

import dataclasses
from dataclasses import dataclass
from typing import Any, ClassVar


@dataclass(frozen=True, kw_only=True)
class Row:
    """One row of a view. The class's docstring is the view's comment.

    Attributes are plain ``str``, ``int``, ``float``, ``bool`` or ``bytes``, or tuples of ``float``,
    ``int`` or ``str``, and may be ``None``. The store makes its tables from the annotations.
    """

    view: ClassVar[str]
    order: ClassVar[tuple[str, ...]] = ("sif_id",)
    """The columns that the view is sorted by."""


def output(comment: str, default: object = dataclasses.MISSING) -> Any:
    """Declare a row's attribute as a column. The comment ends with its unit, if it has one."""
    return dataclasses.field(default=default, metadata={"comment": comment})

"""Makes frozen dataclasses several times as fast as their ``__init__``, which a large run feels.

Only for classes with no ``__post_init__``, slots or cached properties, such as rows and records.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

T = TypeVar("T")


def made(kind: type[T], values: Mapping[str, Any] | Iterable[tuple[str, Any]], /, **more: Any) -> T:
    """Return an instance with these attributes. Those left out keep the class's defaults."""
    instance = object.__new__(kind)
    vars(instance).update(values, **more)
    return instance


def altered(instance: T, /, **changes: Any) -> T:
    """Return a copy with some attributes changed, as ``dataclasses.replace`` does."""
    copy = object.__new__(type(instance))
    vars(copy).update(vars(instance), **changes)
    return copy

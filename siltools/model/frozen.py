"""Quick ways to make and to look up frozen dataclasses, whose own ways a large run feels.

``made`` and ``altered`` are only for classes with no ``__post_init__``, slots or cached properties,
such as rows, records and cases.
"""

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, cast

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])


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


class _Same:
    """Stands for an object by its identity, and keeps it from being freed while it does."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.value is self.value


def by_identity(most: int) -> Callable[[F], F]:
    """Keep a function's last results, for the very same first argument and equal further ones.

    That argument is a frozen object, whose hash would be slow.
    """

    def decorate(function: F) -> F:
        kept = functools.lru_cache(most)(lambda same, *more: function(same.value, *more))
        return cast(F, functools.wraps(function)(lambda value, *more: kept(_Same(value), *more)))

    return decorate

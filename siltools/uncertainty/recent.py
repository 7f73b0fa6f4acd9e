"""A cache that threads share, bounded in bytes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, Protocol, TypeVar


class Sized(Protocol):
    @property
    def nbytes(self) -> int: ...


Value = TypeVar("Value", bound=Sized)


class Recent(Generic[Value]):
    """The most recently used values, up to ``capacity`` bytes."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._size = 0
        self._kept: OrderedDict[Hashable, Value] = OrderedDict()
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._kept)

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()
            self._size = 0

    def fetch(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """Return the value kept for ``key``, or else make it. It must depend on the key alone."""
        with self._lock:
            if (kept := self._kept.get(key)) is not None:
                self._kept.move_to_end(key)
                return kept
        # Made outside the lock: two threads may both do it, and get the same numbers.
        value = make()
        with self._lock:
            if self._kept.setdefault(key, value) is value:
                self._size += value.nbytes
            while self._size > self._capacity:
                self._size -= self._kept.popitem(last=False)[1].nbytes
        return value

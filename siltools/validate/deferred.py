"""Puts off the import of modules that a dependency loads at once and seldom uses."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType, SimpleNamespace
from typing import Any


class _StandIn(ModuleType):
    """Passes for a module, and imports the real one when anything is asked of it."""

    def __getattr__(self, attribute: str) -> Any:
        self._step_down()
        return getattr(importlib.import_module(self.__name__), attribute)

    def _step_down(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


@contextmanager
def deferring(*names: str) -> Iterator[None]:
    """Give stand-ins to the imports of these modules within the block. Later ones are as usual."""
    stand_ins = [_StandIn(name) for name in names]
    for stand_in in stand_ins:
        sys.modules.setdefault(stand_in.__name__, stand_in)
    try:
        yield
    finally:
        for stand_in in stand_ins:
            stand_in._step_down()


@contextmanager
def withholding(name: str) -> Iterator[None]:
    """Have a module that is not yet imported seem absent within the block."""

    def find_spec(wanted: str, *_: object) -> None:
        if wanted == name:
            raise ModuleNotFoundError(name=name)

    finder = SimpleNamespace(find_spec=find_spec)
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)

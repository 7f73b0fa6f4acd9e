"""The output views. Every ``Row`` subclass in this package is one."""

import functools
import importlib
import pkgutil

from siltools.model.results.row import Row


@functools.cache
def row_types() -> dict[str, type[Row]]:
    """Return the row type of each view, by the view's name."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return dict(sorted((kind.view, kind) for kind in Row.__subclasses__()))

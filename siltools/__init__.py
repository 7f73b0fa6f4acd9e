"""Functional safety for a whole plant: target SIL, achieved SIL and their uncertainty.

The public API is ``run`` and what it returns and raises, and the names that
``siltools.determination``, ``siltools.verification``, ``siltools.uncertainty`` and
``siltools.machinery`` list in ``__all__``. Everything else may change between releases.
"""

from datetime import date
from os import PathLike
from typing import TYPE_CHECKING

from siltools.model.errors import UnusableError
from siltools.offline import disable_telemetry

if TYPE_CHECKING:
    from siltools.store.summary import RunSummary

__all__ = ["UnusableError", "__version__", "run"]
__version__ = "0.1.0"

disable_telemetry()


def run(
    project: str | PathLike[str],
    db: str | PathLike[str] | None = None,
    *,
    draws: int | None = None,
    seed: int | None = None,
    force: bool = False,
    as_of: date | str | None = None,
) -> "RunSummary":
    """Assess a project and publish its results, in this process and without Prefect.

    Args:
        project: A folder of tables, a workbook, one table or an Open-PHA study.
        db: The results database; by default ``results.duckdb`` in the project's folder.
        draws: Overrides the project's number of draws.
        seed: Overrides the project's seed.
        force: Recompute every SIF, even if nothing changed.
        as_of: Overrides the day to which the logs are reviewed.

    Raises:
        UnusableError: A whole table, the database or an argument is unusable. Nothing is published.
    """
    from siltools.pipeline.direct import run_direct
    from siltools.pipeline.request import RunRequest

    return run_direct(RunRequest.of(project, db, draws=draws, seed=seed, force=force, as_of=as_of))

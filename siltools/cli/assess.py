"""``siltools run``."""

import sys
from contextlib import ExitStack
from typing import Annotated

import typer

from siltools.cli.options import Dask, Draws, NewResults, Project, Seed, Verbose, as_typed
from siltools.model.errors import UnusableError

MISSES_TARGET = 3
PROVISIONAL = 4


def run(
    project: Project,
    db: NewResults = None,
    draws: Draws = None,
    seed: Seed = None,
    force: Annotated[bool, typer.Option("--force", help="Recompute every SIF.")] = False,
    direct: Annotated[bool, typer.Option("--direct", help="Run without Prefect.")] = False,
    dask: Dask = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 3 if any SIF fails.")] = False,
    batch_size: Annotated[int | None, typer.Option(metavar="N", help="SIFs in each task.")] = None,
    verbose: Verbose = False,
    no_questions: Annotated[
        bool, typer.Option("--no-questions", help="Exit 4 if any pass is provisional.")
    ] = False,
    as_of: Annotated[
        str | None, typer.Option(metavar="DATE", help="Review the logs to this day: 2026-12-24.")
    ] = None,
) -> None:
    """Assess a project and publish the results.

    Exit status: 0 fine; 1 some rows are bad, and their SIFs invalid; 2 nothing was published;
    3 with --strict, some SIF misses its target; 4 with --no-questions, some pass is provisional.
    """
    from siltools.pipeline.request import RunRequest
    from siltools.validate.checker import checking_aside

    if direct and dask:
        raise UnusableError("--dask works through Prefect, so it cannot go with --direct.")
    request = RunRequest.of(
        project, db, draws=draws, seed=seed, force=force, batch_size=batch_size, as_of=as_of
    )
    with ExitStack() as stack:
        if request.looks_due:
            stack.enter_context(checking_aside())
            _keep_pandas_from_pyarrow()
        from siltools.cli.printing import print_summary
        from siltools.cli.terminal import progress_bar
        from siltools.pipeline.direct import run_direct
        from siltools.pipeline.freshness import skip_if_unchanged

        with progress_bar(enabled=not verbose):
            summary = run_direct(request) if direct else skip_if_unchanged(request)
            if summary is None:
                from siltools.cli.orchestration import run_flow

                summary = run_flow(request, dask, verbose=verbose)
    print_summary(summary, as_typed(project))
    missed = MISSES_TARGET if strict and summary.misses_target else 0
    in_doubt = PROVISIONAL if no_questions and summary.provisional else 0
    raise typer.Exit(summary.exit_status or missed or in_doubt)


def _keep_pandas_from_pyarrow() -> None:
    """PyArrow looks for pandas once, and would import all of it to tell a list from a Series."""
    if "pandas" not in sys.modules:
        import pyarrow

        from siltools.validate.deferred import withholding

        with withholding("pandas"):
            pyarrow.array([])

"""``siltools run`` and ``siltools check``."""

from typing import Annotated

import typer

from siltools.cli.options import Dask, Draws, NewResults, Project, Seed, Verbose, as_typed
from siltools.model.errors import UnusableError

MISSES_TARGET = 3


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
) -> None:
    """Assess a project and publish the results.

    Exit status: 0 fine; 1 some rows are bad, and their SIFs invalid; 2 nothing was published;
    3 with --strict, some SIF misses its target.
    """
    from siltools.cli.printing import print_summary
    from siltools.cli.terminal import progress_bar
    from siltools.pipeline.direct import run_direct
    from siltools.pipeline.freshness import skip_if_unchanged
    from siltools.pipeline.request import RunRequest

    if direct and dask:
        raise UnusableError("--dask works through Prefect, so it cannot go with --direct.")
    request = RunRequest.of(project, db, draws=draws, seed=seed, force=force, batch_size=batch_size)
    with progress_bar(enabled=not verbose):
        summary = run_direct(request) if direct else skip_if_unchanged(request)
        if summary is None:
            from siltools.cli.orchestration import run_flow

            summary = run_flow(request, dask, verbose=verbose)
    print_summary(summary, as_typed(project))
    missed = strict and summary.misses_target
    raise typer.Exit(summary.exit_status or (MISSES_TARGET if missed else 0))


def check(
    project: Project,
    every: Annotated[bool, typer.Option("--all", help="List every warning and note.")] = False,
) -> None:
    """Read and validate a project, and write nothing.

    Shows how each column was read, and what must be mended. Exit status: 0 fine; 1 some rows are
    bad; 2 a whole table is unusable.
    """
    from siltools.cli.printing import findings_count, print_findings, print_readings
    from siltools.cli.terminal import progress_bar, say
    from siltools.ingest.snapshot import take_snapshot
    from siltools.pipeline.inputs import exit_status, ingest_files, validate_tables
    from siltools.reports.findings import group_findings
    from siltools.reports.text import counted

    with progress_bar():
        snapshot = take_snapshot(project)
        ingested = ingest_files(snapshot, {})
        validated = validate_tables(snapshot, ingested)
    print_readings(ingested.readings, {(r.origin.file, r.origin.sheet) for r in ingested.tables})
    groups = group_findings(validated.findings)
    print_findings(groups, errors=None, others=None if every else 3)
    sizes = [counted(sum(1 for _ in validated.tables), "row")]
    for noun, cases in (("SIF", validated.cases), ("machine function", validated.machines)):
        if cases:
            invalid = sum(bool(case.errors) for case in cases)
            sizes.append(f"{counted(len(cases), noun)} ({invalid:,} invalid)")
    say(f"\n{', '.join(sizes)}: {findings_count(groups) or 'no findings'}", "bold")
    raise typer.Exit(exit_status(validated.findings))

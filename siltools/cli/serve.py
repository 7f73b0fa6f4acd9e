"""``siltools dashboard`` and ``siltools schedule``, which run until they are stopped."""

from typing import Annotated

import typer

from siltools.cli.options import Dask, Draws, NewResults, Project, Results, Seed, results_path


def dashboard(
    db: Results = None,
    port: Annotated[int, typer.Option(metavar="N", min=1, max=65535, help="The port.")] = 8501,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    public_name: Annotated[
        str | None, typer.Option(metavar="NAME", help="The host name of a proxy in front of it.")
    ] = None,
) -> None:
    """Open the results in a browser, read-only."""
    from siltools.cli.dashboard import serve_dashboard

    serve_dashboard(results_path(db).absolute(), host, port, public_name)


def schedule(
    project: Project,
    every: Annotated[str | None, typer.Option(metavar="TIME", help="Such as 15m or 1d.")] = None,
    cron: Annotated[str | None, typer.Option(metavar="TEXT", help="A cron line.")] = None,
    timezone: Annotated[
        str, typer.Option(metavar="ZONE", help="The schedule's time zone, such as Europe/Oslo.")
    ] = "UTC",
    db: NewResults = None,
    draws: Draws = None,
    seed: Seed = None,
    dask: Dask = None,
    port: Annotated[
        int,
        typer.Option(metavar="N", min=1, max=65535, help="Port of the server, if we start one."),
    ] = 4200,
) -> None:
    """Rerun a project on a schedule, whenever its files have changed."""
    from siltools.cli.schedule import serve_schedule
    from siltools.pipeline.request import RunRequest

    request = RunRequest.of(project, db, draws=draws, seed=seed)
    serve_schedule(request, every, cron, dask, port, timezone)

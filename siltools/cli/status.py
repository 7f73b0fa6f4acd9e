"""``siltools status``."""

from typing import Annotated

import typer

from siltools.cli.options import Results, results_path


def status(
    db: Results = None,
    max_age: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Stale if no run succeeded in this time, such as 1h."),
    ] = None,
) -> None:
    """Say in one line whether the results are current, for a monitor.

    Exit status: 0 current; 1 stale; 2 there are no results to read; 3 unknown, since the
    project's files are out of reach. A SIF that fails changes none of them.
    """
    from siltools.cli.durations import parse_duration
    from siltools.cli.terminal import say
    from siltools.reports.status_line import status_of

    oldest = None if max_age is None else parse_duration(max_age, "--max-age")
    found = status_of(results_path(db), oldest)
    say(found.line)
    raise typer.Exit(found.state)

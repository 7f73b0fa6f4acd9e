"""``siltools explain``."""

from typing import Annotated

import typer

from siltools.cli.options import Results, results_path


def explain(
    sif: Annotated[str, typer.Argument(metavar="SIF", help="A SIF or a machine function.")],
    run: Annotated[int | None, typer.Option(metavar="N", help="Default: the latest.")] = None,
    db: Results = None,
) -> None:
    """Walk from a verdict to each equation, value, assumption and source cell."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.terminal import say, show_table
    from siltools.reports.explanation.functions import explain as explanation
    from siltools.reports.explanation.parts import Heading, Line

    results = checked_results(results_path(db), run)
    for number, part in enumerate(explanation(results, sif)):
        if isinstance(part, Heading):
            say(("\n" if number else "") + part.text, "bold")
        elif isinstance(part, Line):
            say(part.text, indent=2 + 2 * part.depth)
        else:
            show_table(part.columns, part.rows, part.prose, indent=2)

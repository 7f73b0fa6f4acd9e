"""``siltools explain``."""

from typing import Annotated

import typer

from siltools.cli.options import Results, results_path


def explain(
    sif: Annotated[
        str, typer.Argument(metavar="SIF", help="A SIF, a machine function or a scenario.")
    ],
    run: Annotated[int | None, typer.Option(metavar="N", help="Default: the latest.")] = None,
    db: Results = None,
) -> None:
    """Walk from a verdict to each equation, value, assumption and source cell."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.parts import show_parts
    from siltools.reports.explanation.functions import explain as explanation

    show_parts(explanation(checked_results(results_path(db), run), sif))

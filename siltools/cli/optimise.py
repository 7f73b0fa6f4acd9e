"""``siltools optimise``."""

from typing import Annotated

import typer

from siltools.cli.options import Results, results_path


def optimise(
    sif: Annotated[
        str | None, typer.Argument(metavar="[SIF]", help="Default: each SIF that has options.")
    ] = None,
    db: Results = None,
    whole: Annotated[bool, typer.Option("--all", help="Print every design of the front.")] = False,
) -> None:
    """Show the best designs of the latest run, and the recommended one beside today's."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.design_printing import print_remedies, print_search
    from siltools.cli.terminal import say
    from siltools.model.results.designs import DesignRow, DesignSearch, Remedy
    from siltools.model.results.findings import Finding
    from siltools.model.results.inputs import SifInput

    results = checked_results(results_path(db))
    statuses, views = results.statuses, results.read((DesignSearch, DesignRow, Remedy))
    designs, remedies = views[DesignRow], views[Remedy]
    searches = {row.sif_id: row for row in views[DesignSearch]}
    optioned = {row.sif_id for row in results.read([SifInput], input_table="options")[SifInput]}
    warnings = results.read([Finding], severity="warning")[Finding]
    if sif is not None:
        chosen = [results.status_of(sif)]
    elif not (chosen := [status for status in statuses if status.sif_id in optioned]):
        chosen = [status for status in statuses if status.status == "fail"]
        say("No SIF has rows in the options table, so no designs were searched.")
        say("These single changes would mend the SIFs that fail.\n" if chosen else "No SIF fails.")
    for status in chosen:
        name = status.sif_id
        say(f"{name}  {status.description}".strip(), "bold")
        say(f"Today: {status.status}. {status.reason}")
        if name in searches:
            own = [row for row in designs if row.sif_id == name]
            doubts = [row for row in warnings if row.sif_id == name]
            print_search(status, searches[name], own, doubts, whole=whole)
        else:
            print_remedies([row for row in remedies if row.sif_id == name])
            if sif is not None and name not in optioned:
                say("To search for designs, list alternatives in the options table.", "dim")
        say()

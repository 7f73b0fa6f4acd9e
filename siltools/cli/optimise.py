"""``siltools optimise``."""

from typing import Annotated

import typer

from siltools.cli.options import Results, results_path
from siltools.model.errors import UnusableError
from siltools.model.fields import fold


def optimise(
    sif: Annotated[
        str | None, typer.Argument(metavar="[SIF]", help="Default: each SIF that has options.")
    ] = None,
    db: Results = None,
    whole: Annotated[bool, typer.Option("--all", help="Print every design of the front.")] = False,
) -> None:
    """Show the best designs of the latest run, and the recommended one beside today's."""
    from siltools.cli.design_printing import print_remedies, print_search
    from siltools.cli.terminal import say
    from siltools.model.results.designs import DesignRow, DesignSearch, Remedy
    from siltools.model.results.findings import Finding
    from siltools.model.results.inputs import SifInput
    from siltools.model.results.status import SifStatus
    from siltools.store.connection import reading
    from siltools.store.history import read_rows
    from siltools.store.runs import read_run
    from siltools.validate.near_ids import suggestion

    with reading(results_path(db)) as connection:
        run = read_run(connection).run_id
        statuses = read_rows(connection, SifStatus, run)
        searches = {row.sif_id: row for row in read_rows(connection, DesignSearch, run)}
        optioned = {r.sif_id for r in read_rows(connection, SifInput, run, input_table="options")}
        designs = read_rows(connection, DesignRow, run)
        remedies = read_rows(connection, Remedy, run)
        warnings = read_rows(connection, Finding, run, severity="warning")
    if sif is not None:
        chosen = [status for status in statuses if fold(status.sif_id) == fold(sif)]
        if not chosen:
            hint = suggestion(sif, (status.sif_id for status in statuses))
            raise UnusableError(f"The latest run has no SIF '{sif}'.{hint}")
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

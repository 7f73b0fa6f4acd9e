"""``siltools bypass`` and ``siltools export``."""

from pathlib import Path
from typing import Annotated

import typer

from siltools.cli.options import Results, as_typed, results_path
from siltools.model.errors import UnusableError

Run = Annotated[int | None, typer.Option(metavar="N", help="Default: the latest.")]
_TREES_SHOWN = 20


def bypass(
    tags: Annotated[
        list[str] | None, typer.Argument(metavar="TAG...", help="Items, layers or whole SIFs.")
    ] = None,
    db: Results = None,
) -> None:
    """Say what taking these items out does to each SIF and scenario, with what is out today."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.parts import show_parts
    from siltools.pipeline.stored_plant import StoredPlant
    from siltools.reports.explanation.bypass import explain_bypass

    results = checked_results(results_path(db))
    plant = StoredPlant(results.db, results.run.run_id, results.statuses)
    show_parts(explain_bypass(tags or (), plant.bypass(tags or ())))


def export(
    out: Annotated[Path, typer.Option(metavar="FILE", help="FILE.xml")],
    sif: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this SIF. May be repeated.")
    ] = None,
    scenario: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="The joint failure of this scenario's SIFs, given its cause."
        ),
    ] = None,
    run: Run = None,
    db: Results = None,
) -> None:
    """Write Open-PSA fault trees, so that another engine can check the figures."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.files import write_whole
    from siltools.cli.terminal import say, show_table
    from siltools.own_reports import is_own_document
    from siltools.pipeline.stored_plant import StoredPlant
    from siltools.plant.open_psa import open_psa
    from siltools.reports.text import counted

    if out.suffix.lower() != ".xml":
        raise UnusableError(f"--out must end in .xml, which {out.name} does not.")
    if out.exists() and not (out.is_file() and (not out.stat().st_size or is_own_document(out))):
        raise UnusableError(f"{out} is not a siltools export, and is left as it is. Name another.")
    results = checked_results(results_path(db), run)
    plant = StoredPlant(results.db, results.run.run_id, results.statuses)
    tops, left_out = plant.tops(sif or (), scenario or ())
    document, trees = open_psa(tops)
    write_whole(out, document)
    say(f"Wrote {counted(len(trees), 'fault tree')} of run {results.run.run_id} to {out}")
    shown = trees[:_TREES_SHOWN]
    rows = ([t.name, t.gate, f"{t.mission_time:g}", f"{t.pfd:.4e}"] for t in shown)
    show_table(["Of", "Top gate", "Mission [h]", "Our PFDavg"], rows)
    for tree in shown:
        for note in tree.notes:
            say(f"{tree.name}: {note}")
    if len(trees) > len(shown):
        say(f"and {len(trees) - len(shown):,} more. Each tree's label has its figures and notes.")
    if left_out:
        say(f"Left out: {'; '.join(left_out)}.", "yellow")
    missions = sorted({tree.mission_time for tree in trees})
    hours = f"{missions[0]:g}" if len(missions) == 1 else "HOURS"
    say("To check with SCRAM" + (":" if len(missions) == 1 else ", once for each mission:"))
    flags = f"--bdd --probability 1 --sil 1 --mission-time {hours} --time-step 2"
    say(f"scram {flags} {as_typed(out)}", indent=2)

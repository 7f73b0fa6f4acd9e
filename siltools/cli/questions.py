"""``siltools questions``."""

from pathlib import Path
from typing import Annotated

import typer

from siltools.cli.options import Results, as_typed, results_path


def questions(
    db: Results = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write them as an answers table: .csv or .xlsx."),
    ] = None,
) -> None:
    """List the open questions, those that touch most functions first."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.printing import print_questions
    from siltools.cli.terminal import say
    from siltools.model.results.questions import Question
    from siltools.reports.questions import asked_once, still_open
    from siltools.reports.text import counted

    results = checked_results(results_path(db))
    rows = results.read([Question])[Question]
    unanswered = still_open(rows)
    if out:
        from siltools.reports.answers_table import answers_table

        draft = out.with_name(f".{out.name}.draft")
        draft.write_bytes(answers_table(out, unanswered))
        draft.replace(out)
    else:
        print_questions(unanswered)
    answered = len(asked_once(rows)) - len(unanswered)
    say(f"{counted(len(unanswered), 'open question')}, {answered:,} answered.", "bold")
    if any(row.open_questions is None for row in results.statuses):
        say("This run is from a release that asked no questions. Run the project again.")
    if out:
        say(
            f"Fill in answer and answered_by in {as_typed(out)}, keep it in the project, and rerun."
        )
    elif unanswered:
        say("Mend the input, or accept it: --out answers.csv writes a table to fill in.")

"""The questions, open and answered, as tables."""

from collections.abc import Sequence

from markupsafe import Markup

from siltools.model.results.questions import Question
from siltools.reports import blocks
from siltools.reports.blocks import Column, Panel, Table, present
from siltools.reports.content.sheet_grid import link_kind
from siltools.reports.markup import join
from siltools.reports.questions import asked_once, still_open


def tables(questions: Sequence[Question]) -> list[Panel]:
    """Return the open questions and the answered ones, each once."""
    columns = [
        blocks.name("Id", lambda asked: asked.first.question_id),
        blocks.prose("Question", lambda asked: asked.first.message),
        Column("Where", lambda a: a.first.place, links_to=lambda a: link_kind(a.first.file)),
        blocks.count("Functions", lambda asked: len(asked.sif_ids) or None),
        Column("Among them", "functions"),
        blocks.prose("Answer", "answer"),
    ]
    how = (
        "Mend the input, or accept it in the answers table, which siltools questions --out writes."
    )
    answered = [asked for asked in asked_once(questions) if asked.answer]
    return present(
        Table("Open questions", columns, still_open(questions), how, page_size=10),
        Table("Answered questions", columns, answered, page_size=10),
    )


def beside_verdict(questions: Sequence[Question]) -> Markup:
    """Return one function's questions, each with its answer."""
    return join(
        blocks.notice(
            "answered" if asked.answer else "question",
            f"{asked.first.question_id}: {asked.first.message}",
            f" Answer: {asked.answer}" if asked.answer else "",
        )
        for asked in asked_once(questions)
    )

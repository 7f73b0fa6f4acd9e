"""Turns findings into questions, joins the answers to them, and marks the verdicts they touch."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from siltools.model.fields import fold
from siltools.model.frozen import altered
from siltools.model.reasons import is_put_off
from siltools.model.results.findings import Finding, finding
from siltools.model.results.machines import MachineStatus
from siltools.model.results.questions import Question
from siltools.model.results.status import SifStatus
from siltools.model.tables.answers import Answer

Status = TypeVar("Status", SifStatus, MachineStatus)
_PLACES_NAMED = 5


def ask(findings: Iterable[Finding], answers: Sequence[Answer]) -> list[Question]:
    """Return a row for each question and function, with its answer if it has one.

    The findings have their places, and the answers are the sound rows of their table.
    """
    causes: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    for found in findings:
        if found.level == "question":
            causes[found.code, _subject(found)].append(found)
    given: dict[str, list[Answer]] = defaultdict(list)
    for answer in sorted(answers, key=lambda answer: answer.key):
        if not is_put_off(answer.answer):
            given[fold(answer.question_id)].append(answer)
    questions: list[Question] = []
    for cause, members in causes.items():
        name = _question_id(*cause, *sorted({found.asked_about or "" for found in members}))
        questions += _rows(name, members, given[fold(name)])
    return questions


def on_answers(answers: Sequence[Answer], questions: Iterable[Question]) -> Iterator[Finding]:
    """Yield a finding for each answer that settles nothing."""
    asked = {fold(question.question_id) for question in questions}
    for answer in answers:
        if fold(answer.question_id) not in asked:
            message = (
                f"No question is called {answer.question_id} now, so its answer has lapsed: the "
                "input was mended, or the values that it asked about have changed."
            )
            yield finding("answer_lapsed", message, answer, "question_id")
        elif is_put_off(answer.answer):
            message = f"{answer.question_id} stays open. Say why the input may stand, or mend it."
            yield finding("answer_put_off", message, answer, "answer")


def open_counts(questions: Iterable[Question]) -> Counter[str]:
    """Return how many questions are open for each function, by its folded id."""
    return Counter(fold(row.sif_id) for row in questions if row.sif_id and row.answer is None)


def with_open_questions(status: Status, count: int) -> Status:
    """Return a verdict, new or kept from the run before, that tells of so many open questions."""
    reason = status.reason.removeprefix(_lead(status.status, status.open_questions or 0))
    lead = _lead(status.status, count)
    return altered(status, open_questions=count, reason=lead + reason)


def _lead(status: str, count: int) -> str:
    if status != "pass" or not count:
        return ""
    return f"Provisional, with {count} open question{'s' * (count > 1)}. "


def _subject(found: Finding) -> str:
    """A column that the table lacks altogether is one cause, whichever rows would need it."""
    lacks_column = found.record_key and found.row and found.field and found.typed is None
    return f"{found.input_table}.{found.field}" if lacks_column else found.subject or ""


def _question_id(*parts: str) -> str:
    # The letter keeps a spreadsheet from taking an id such as 12E45678 for a number.
    return "Q-" + hashlib.sha256("\0".join(parts).encode()).hexdigest()[:8].upper()


def _rows(name: str, members: Sequence[Finding], answers: Sequence[Answer]) -> Iterator[Question]:
    def joined(texts: Iterable[str]) -> str | None:
        return "; ".join(dict.fromkeys(filter(None, texts))) or None

    by_function: dict[str | None, list[Finding]] = defaultdict(list)
    for found in sorted(
        members, key=lambda f: (f.file or "", f.sheet or "", f.row or 0, f.message)
    ):
        by_function[found.sif_id].append(found)
    if len(by_function) > 1:
        by_function.pop(None, None)
    for sif_id, (first, *others) in by_function.items():
        yield Question(
            question_id=name,
            code=first.code,
            message=first.message + _also(first, others),
            sif_id=sif_id,
            file=first.file,
            sheet=first.sheet,
            row=first.row,
            field=first.field,
            column_letter=first.column_letter,
            answer=joined(answer.answer for answer in answers),
            answered_by=joined(answer.answered_by for answer in answers),
            answered_on=joined(answer.date for answer in answers),
        )


def _also(first: Finding, others: Sequence[Finding]) -> str:
    """Say where else a function has the same doubt."""
    places = dict.fromkeys(
        f"row {found.row}"
        if (found.file, found.sheet) == (first.file, first.sheet)
        else found.place
        for found in others
        if (found.file, found.sheet, found.row) != (first.file, first.sheet, first.row)
    )
    more = f" and {len(places) - _PLACES_NAMED} more" * (len(places) > _PLACES_NAMED)
    return f" Also asked of {', '.join(list(places)[:_PLACES_NAMED])}{more}." if places else ""

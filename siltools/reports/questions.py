"""Each question once, with the functions that it touches."""

from collections.abc import Iterable
from dataclasses import dataclass

from siltools.model.results.questions import Question

_NAMED = 4


@dataclass(frozen=True)
class Asked:
    first: Question
    """Its row for the first of its functions."""
    sif_ids: tuple[str, ...]

    @property
    def functions(self) -> str:
        """Such as ``A, B, C, D and 7 more``."""
        more = len(self.sif_ids) - _NAMED
        return ", ".join(self.sif_ids[:_NAMED]) + (f" and {more:,} more" if more > 0 else "")

    @property
    def answer(self) -> str | None:
        """The answer, with who gave it and when."""
        row = self.first
        signed = ", ".join(filter(None, (row.answered_by, row.answered_on)))
        return row.answer and f"{row.answer} ({signed})"


def asked_once(questions: Iterable[Question]) -> list[Asked]:
    """Return the open questions and then the others, those that touch most functions first."""
    rows: dict[str, list[Question]] = {}
    for row in questions:
        rows.setdefault(row.question_id, []).append(row)
    found = (Asked(own[0], tuple(r.sif_id for r in own if r.sif_id)) for own in rows.values())
    return sorted(found, key=lambda a: (bool(a.answer), -len(a.sif_ids), a.first.code, a.sif_ids))


def still_open(questions: Iterable[Question]) -> list[Asked]:
    return [asked for asked in asked_once(questions) if not asked.answer]

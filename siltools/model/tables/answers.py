"""The table in which a person accepts what siltools asked about."""

from dataclasses import dataclass

from siltools.model.fields import Kind, Record, column, split_names


@dataclass(frozen=True, kw_only=True)
class Answer(Record):
    """A person's reason why a question does not turn a pass into a fail."""

    table = "answers"
    table_aliases = split_names("answer; Antworten; réponses; respuestas")
    identity = ("question_id",)

    question_id: str = column(Kind.ID, "The question, as siltools names it", required=True)
    answer: str = column(Kind.TEXT, "Why the input may stand as it is", required=True)
    answered_by: str = column(Kind.TEXT, "Who answers for it", required=True)
    date: str = column(Kind.TEXT, "When it was answered", loose_aliases="answered on")

"""What must be settled before a pass can be signed."""

from dataclasses import dataclass

from siltools.model.results.findings import Placed
from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class Question(Placed, Row):
    """Each doubt that could turn a pass into a fail, with a row for each function it touches."""

    view = "questions"
    order = ("question_id", "sif_id")

    question_id: str = output("Names it in the answers table; it changes with the values asked")
    code: str = output("The kind of question, as in findings")
    message: str = output("What is in doubt, what the result would be otherwise, and what to do")
    sif_id: str | None = output("The SIF or machine function; null where it touches none", None)
    file: str | None = output("The file, from the project's folder", None)
    sheet: str | None = output("The sheet, in a workbook", None)
    row: int | None = output("The first row asked about, as a spreadsheet program numbers it", None)
    field: str | None = output("The input column, or its header as it was typed", None)
    column_letter: str | None = output("The column, as a spreadsheet program letters it", None)
    answer: str | None = output("Why the input may stand; null while the question is open", None)
    answered_by: str | None = output("Who answers for it", None)
    answered_on: str | None = output("When it was answered, as it was typed", None)

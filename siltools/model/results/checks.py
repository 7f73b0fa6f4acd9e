"""What validation checked."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class ExpectationResult(Row):
    """Each Great Expectations check that ran. The rows that failed are in findings."""

    view = "expectations"
    order = ("input_table", "field", "expectation")

    input_table: str = output("The input table")
    field: str = output("The column that was checked")
    expectation: str = output("The expectation's name in Great Expectations")
    rule: str = output("What was expected, in words")
    success: bool = output("Whether every row met it")
    rows_checked: int = output("Rows in the table")
    rows_failed: int = output("Rows that did not meet it")

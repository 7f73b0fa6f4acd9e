"""Rules on the rows that rate a machine function's risk."""

from collections.abc import Iterator, Sequence

from siltools.machinery.panel import is_rated
from siltools.machinery.required import GRAPH_PARAMETERS, SCORES, memberships
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.machines import MachineFunction


def check_ratings(rows: Sequence[MachineFunction]) -> Iterator[Finding]:
    """Yield the findings on one function's rows, whose cells were all read and are in range."""
    rated = [row for row in rows if is_rated(row)]
    weighted = len(rated) > 1 and any(row.weight is not None for row in rated)
    for row in rows:
        if not is_rated(row):
            if row.assessor:
                message = f"{row.assessor} gives no rating, and so is not in the pool. Add it."
                yield finding("no_rating", message, row, "assessor")
            continue
        yield from _check_scores(row)
        yield from _check_graph(row)
        if weighted and row.weight is None:
            message = "Other assessors have a weight. This one's is blank, and is taken as 1."
            yield finding("assumed_weight", message, row, "weight")


def _check_scores(row: MachineFunction) -> Iterator[Finding]:
    if all(getattr(row, name) is None for name in SCORES):
        return
    for name, scale in SCORES.items():
        choices = ", ".join(map(str, scale))
        if (score := getattr(row, name)) is None:
            message = (
                f"IEC 62061 needs se, fr, pr and av, and {name} is blank. Use one of: {choices}."
            )
            yield finding("incomplete_rating", message, row, name)
        elif score not in scale:
            message = f"{name} {score} is no score of IEC 62061. Use one of: {choices}."
            yield finding("unknown_rating", message, row, name)


def _check_graph(row: MachineFunction) -> Iterator[Finding]:
    scored = any(getattr(row, name) is not None for name in SCORES)
    blank = [name for name in GRAPH_PARAMETERS if getattr(row, name) is None]
    if blank and scored:
        message = f"Blank, and so derived from the scores of IEC 62061: {', '.join(blank)}."
        yield finding("derived_rating", message, row, blank[0])
    for name in GRAPH_PARAMETERS:
        low, high = f"{name.upper()}1", f"{name.upper()}2"
        if (rating := getattr(row, name)) is None:
            if not scored:
                message = (
                    f"The risk graph needs s, f and p, and {name} is blank. Type {low} or {high}."
                )
                yield finding("incomplete_rating", message, row, name)
            continue
        try:
            memberships(name, rating)
        except ValueError as error:
            yield finding("unknown_rating", f"{error}.", row, name)
        if rating.text == "1":
            message = f"On the scale from 0 to 1, a bare 1 is {high}. If you mean {low}, type that."
            yield finding("one_is_level_two", message, row, name)

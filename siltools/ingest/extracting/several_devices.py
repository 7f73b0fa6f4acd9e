"""Several devices where one is expected: tags in one cell, or rows for one SIF of a register."""

import re
from collections import defaultdict
from collections.abc import Sequence

from siltools.ingest.cells.counts import count_in
from siltools.ingest.cells.parsing import Parsed, Problem, parse_cell, votings_in
from siltools.ingest.drafts import Draft
from siltools.model.fields import Cell, fields_of, fold
from siltools.model.tables.hardware import ElementRow
from siltools.model.voting import Voting

_MOST = 8
_MOON = re.compile(r"\d ?oo ?\d", re.IGNORECASE)
_OTHER_VOTING = Problem(
    "voting_in_doubt", "The cell speaks of another voting than the one that is used."
)
_IN_SERIES = Problem(
    "rows_in_series",
    "The SIF has several rows for this subsystem, so all of them must work. If one backs up "
    "another, give them a voting such as 1oo2.",
)
_AS_CHANNELS = Problem(
    "rows_as_channels", "The SIF's rows for this subsystem are the channels of its voting."
)


def count_devices(element: Draft, cells: Sequence[Cell | None], voting: Voting | None) -> None:
    """Make an element's voting answer for the devices that its cells list.

    ``voting`` is the one that its row or its group states.
    """
    for cell in () if element.has_error("voting") else filter(None, cells):
        # Only "oo" is surely a voting here: a tag may hold "1 of 2" or "10-V-101".
        own = votings_in(cell.text) if _MOON.search(cell.text) else set()
        if own and not voting:
            element.take("voting", cell, parse_cell(cell.text, fields_of(ElementRow)["voting"]))
            return
        if voting and _contradicts(cell.text, own, voting):
            element.report(_OTHER_VOTING, "voting", cell)
        one_channel = element.values.get("channel", "").isdigit()
        # In a row for one channel, PT-1001/2 is the second of PT-1001.
        count = count_in(re.sub(r"(?<=\d{3})/\d$", "", cell.text) if one_channel else cell.text)
        if count <= (voting.n if voting and not one_channel else 1):
            continue
        if voting or "channel" in element.values or count > _MOST:
            message = (
                f"The cell lists {count} devices, but the voting does not account for them. Type "
                f"{count}oo{count} if all must work, or give each device a row."
            )
            element.report(Problem("count_without_voting", message), "voting", cell)
        else:
            element.values["voting"] = Voting(count, count)
            message = (
                f"The cell lists {count} devices and there is no voting, so all must work: "
                f"{count}oo{count}, the safe side. Give the voting if fewer are enough."
            )
            element.report(Problem("counted_devices", message), "voting", cell)
        return


def _contradicts(text: str, own: set[tuple[int, int, bool]], voting: Voting) -> bool:
    if own:
        return all((m, n) != (voting.m, voting.n) for m, n, _ in own)
    return voting.redundant and bool(re.search(r"\b(all|both) must\b", fold(text)))


def count_tags(elements: list[Draft]) -> None:
    """Do so for each row of a table of elements."""
    votings = {_group(each): each.values["voting"] for each in elements if "voting" in each.values}
    for element in elements:
        if len(element.values.get("tag", "")) > 4:
            voting = element.values.get("voting") or votings.get(_group(element))
            count_devices(element, [element.cells["tag"]], voting)


def _group(element: Draft) -> tuple[str, ...]:
    return tuple(fold(element.values.get(name, "")) for name in ("sif_id", "subsystem", "group"))


def arrange_rows(elements: list[Draft]) -> None:
    """Set the elements of one SIF's rows as channels if they fit a voting, else in series."""
    subsystems: dict[tuple[str, ...], dict[int | None, list[Draft]]] = defaultdict(dict)
    for element in elements:
        subsystems[_group(element)].setdefault(element.row, []).append(element)
    for rows in subsystems.values():
        if len(rows) < 2:
            continue
        members = [element for row in rows.values() for element in row]
        votings = {element.values.get("voting") or Voting() for element in members}
        tags = [element.values.get("tag", "") for element in members]
        single = all(tag and count_in(tag) == 1 for tag in tags)
        alike = len(set(map(len, rows.values()))) == 1
        free = all(element.values.get("channel", "all") == "all" for element in members)
        voted = single and alike and free and [voting.n for voting in votings] == [len(rows)]
        for number, row in enumerate(rows.values(), 1):
            for element in row:
                if voted:
                    element.values["channel"] = str(number)
                else:
                    element.values["group"] = f"{element.values.get('group', '')} {number}".strip()
                if number > 1:
                    element.report(_AS_CHANNELS if voted else _IN_SERIES)


def check_count(draft: Draft, cell: Cell, parsed: Parsed) -> None:
    """Three valves in one row fail three times as often as one, unless they are voted."""
    count, voting = parsed.value, draft.values.get("voting")
    if parsed.problem:
        draft.report(parsed.problem, "voting", cell)
    elif isinstance(count, int) and count > (voting.n if voting else 1):
        message = (
            f"The row stands for {count} devices, but its voting does not. Type {count}oo{count} "
            f"if all must work, or 1oo{count} if one is enough."
        )
        draft.report(Problem("count_without_voting", message), "voting", cell)


def check_part_count(part: Draft, cell: Cell, parsed: Parsed) -> None:
    """A machine's row is one part, or one in each of two channels."""
    values = part.values
    kind = values.get("category") or values.get("basic_architecture")
    single = "pfh" in values or kind in ("1", "2", "A", "C") or values.get("category") == "B"
    both = not single and values.get("channel", "all" if kind else "").lower() == "all"
    if parsed.problem:
        part.report(parsed.problem, cell=cell)
    elif isinstance(parsed.value, int) and parsed.value > 1 + both:
        message = (
            f"The row stands for {parsed.value} parts, which all add to the PFH. Give each a row, "
            "or name them as one part if the figure is for them all."
        )
        part.report(Problem("several_parts", message), cell=cell)

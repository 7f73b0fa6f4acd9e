"""A SIF's loop and a scenario's way through the risk graph."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from markupsafe import Markup

from siltools.model.fields import fold
from siltools.model.notation import every_text, scientific
from siltools.model.results.hardware import Contribution
from siltools.model.results.targets import RiskGraphStep
from siltools.model.results.terms import ElementTerms
from siltools.reports.charts.plot import at, keys
from siltools.reports.markup import meter, percent, tag

T = TypeVar("T")

_HEADINGS = {"demand_rate": "Demand"}
_ROW = 27


def grouped(items: Iterable[T], key: Callable[[T], str | None]) -> dict[str, list[T]]:
    """Return the items of each folded key, in the order in which they first come."""
    found: dict[str, list[T]] = {}
    for item in items:
        found.setdefault(fold(key(item) or ""), []).append(item)
    return found


def loop(
    parts: Sequence[Contribution], elements: Sequence[ElementTerms], high_demand: bool
) -> Markup:
    """Return the subsystems in the order given, each with its channels and its share."""
    members = grouped(elements, lambda element: element.subsystem)
    cards = []
    for part in parts:
        rows = members.get(fold(part.subsystem), [])
        groups = list(grouped(rows, lambda row: row.group_name).values())
        voting = next((row.group_voting for row in rows), None)
        joined = f"groups voted {voting}" if voting else "groups in series"
        measure = f"PFDavg {scientific(part.pfd_avg)}"
        if high_demand and part.pfh is not None:
            measure = f"PFH {scientific(part.pfh)}/h"
        aside, figures = joined if len(groups) > 1 else "", f"{measure} · HFT {part.hft}"
        cards.append(stage(part.subsystem, aside, map(_group, groups), part.share, figures))
    return tag("div", "loop", cards)


def stage(
    title: str, aside: str, groups: Iterable[Markup], share: float | None, figures: str
) -> Markup:
    """Return one subsystem of a loop."""
    bar = None if share is None else meter(share, percent(share))
    return tag(
        "div",
        "stage",
        tag("div", "stage-name", title, tag("small", "", aside)),
        tag("div", "groups", groups),
        tag("div", "stage-foot", bar, tag("small", "", figures)),
    )


def channels(caption: str, each: Iterable[Iterable[tuple[str, str]]]) -> Markup:
    """Return parallel channels of parts in series. A part has a name and a line below it."""
    rows = (
        tag("div", "channel", (tag("span", "part", a, tag("small", "", b)) for a, b in channel))
        for channel in each
    )
    return tag("div", "group", tag("small", "", caption), tag("div", "channels", rows))


def _group(rows: Sequence[ElementTerms]) -> Markup:
    numbers = sorted({number for row in rows for number in row.channels})
    each = ([(r.device_id, r.tag) for r in rows if number in r.channels] for number in numbers)
    intervals = sorted({row.test_interval for row in rows})
    tested = f"tested {every_text(*intervals)}"
    return channels(" · ".join(filter(None, (rows[0].group_name, rows[0].voting, tested))), each)


def graph_path(steps: Sequence[RiskGraphStep]) -> Markup:
    """Return each parameter's classes, joined along the crisp path, with their fuzzy degrees."""
    rows = max(len(step.classes) for step in steps)
    marks, path = [], []
    for column, step in enumerate(steps):
        x = at(100 * (column + 0.5) / len(steps))
        heading = _HEADINGS.get(step.parameter, step.parameter.capitalize())
        marks.append(tag("text", "tick middle", heading, x=x, y=12))
        for row, (label, degree) in enumerate(zip(step.classes, step.degrees, strict=True)):
            y = 22 + _ROW * (row + (rows - len(step.classes)) / 2)
            css = "chosen" if label == step.chosen else "partly" if degree else "unused"
            if label == step.chosen:
                path.append((x, y + 11))
            words = f"SIL {label}" if step.parameter == "level" and label.isdigit() else label
            words += f" {degree:.0%}" if 0 < degree < 1 else ""
            width = max(44, 12 + 6 * len(words))
            shift = f"translate({-width // 2})"
            box = tag("rect", "", x=x, y=y, width=width, height=22, rx=6, transform=shift)
            marks.append(tag("g", f"node {css}", box, tag("text", "middle", words, x=x, y=y + 15)))
    lines = (
        tag("line", "path", x1=a[0], y1=a[1], x2=b[0], y2=b[1]) for a, b in itertools.pairwise(path)
    )
    summary = ", ".join(f"{step.parameter} {step.chosen}" for step in steps if step.chosen)
    size = {"width": "100%", "height": str(22 + _ROW * rows)}
    svg = tag("svg", "", lines, marks, role="img", aria_label=summary, **size)
    legend = [("chosen", "Crisp path"), ("partly", "Also holds in the fuzzy graph, to its degree")]
    fuzzy = any(0 < degree < 1 for step in steps for degree in step.degrees)
    return tag("div", "chart", svg, keys(legend) if fuzzy else None)

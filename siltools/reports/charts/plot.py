"""Axes and marks in SVG.

Places are percentages, so a chart fills any width while its text keeps its size.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from siltools.model.notation import scientific
from siltools.reports.markup import Content, tag

MOST_TICKS = 6
_FLOOR = 1e-30


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...] = ()
    title: str = ""
    log: bool = False

    def place(self, value: float) -> float:
        """Return how far along the axis a value lies [%]. One beyond an end lies on that end."""
        value = min(max(value, self.low), self.high)
        if self.log:
            return 100 * math.log(value / self.low) / math.log(self.high / self.low)
        return 100 * (value - self.low) / (self.high - self.low)


def log_axis(values: Iterable[float | None], title: str = "") -> Axis:
    """Return whole decades that hold every value above 0.

    >>> [label for _, label in log_axis([0, 3e-4, 2e-2]).ticks]
    ['1e-4', '1e-3', '1e-2', '0.1']
    """
    powers = [math.log10(max(v, _FLOOR)) for v in values if v and 0 < v < math.inf] or [0.0]
    first = math.floor(min(powers) + 1e-9)
    last = max(math.ceil(max(powers) - 1e-9), first + 1)
    step = math.ceil((last - first) / MOST_TICKS)
    marks = [10.0**power for power in range(first, last + 1, step)]
    if last - first == 1:
        marks[1:1] = [2 * marks[0], 5 * marks[0]]
    ticks = tuple((mark, scientific(mark)) for mark in marks)
    return Axis(10.0**first, 10.0**last, ticks, title, log=True)


def linear_axis(
    low: float,
    high: float,
    title: str = "",
    show: Callable[[float], str] = "{:,g}".format,
    least_step: float = 0.0,
) -> Axis:
    """Return an axis with ticks at round numbers.

    >>> [label for _, label in linear_axis(0, 23).ticks]
    ['0', '5', '10', '15', '20']
    """
    high = high if high > low else low + (abs(low) or 1.0)
    rough = max((high - low) / (MOST_TICKS - 1), least_step)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough * (1 - 1e-9))
    places = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return Axis(low, high, tuple((n * step, show(n * step)) for n in places), title)


def at(percentage: float) -> str:
    return f"{round(percentage, 2):g}%"


class Plot:
    """Collects marks in the axes' own units."""

    def __init__(self, x: Axis, y: Axis, height: int = 210) -> None:
        self.x, self.y, self.height = x, y, height
        self._marks: list[Markup] = []

    def _x(self, value: float) -> str:
        return at(self.x.place(value))

    def _y(self, value: float) -> str:
        return at(100 - self.y.place(value))

    def box(self, x: tuple[float, float], y: tuple[float, float], css: str, tip: str = "") -> None:
        left, right = sorted(map(self.x.place, x))
        bottom, top = sorted(map(self.y.place, y))
        size = {"width": at(right - left), "height": at(top - bottom)}
        self._marks.append(tag("rect", css, _tip(tip), x=at(left), y=at(100 - top), **size))

    def rule(self, x: tuple[float, float], y: tuple[float, float], css: str) -> None:
        ends = {"x1": self._x(x[0]), "x2": self._x(x[1]), "y1": self._y(y[0]), "y2": self._y(y[1])}
        self._marks.append(tag("line", css, **ends))

    def across(self, y: float, css: str) -> None:
        self.rule((self.x.low, self.x.high), (y, y), css)

    def upright(self, x: float, css: str) -> None:
        self.rule((x, x), (self.y.low, self.y.high), css)

    def line(self, points: Iterable[tuple[float, float]], css: str) -> None:
        path = " ".join(
            f"{10 * self.x.place(x):.0f},{1000 - 10 * self.y.place(y):.0f}" for x, y in points
        )
        frame = {"viewBox": "0 0 1000 1000", "preserveAspectRatio": "none"}
        self._marks.append(tag("svg", "", tag("polyline", css, points=path), **frame))

    def dot(self, x: float, y: float, css: str, tip: str = "", radius: float = 3.5) -> None:
        self._marks.append(tag("circle", css, _tip(tip), cx=self._x(x), cy=self._y(y), r=radius))

    def text(self, x: float, y: float, words: str, css: str = "", dx: int = 0, dy: int = 4) -> None:
        """Write at a place, moved by so many pixels. ``css`` may be ``middle`` or ``end``."""
        self._marks.append(tag("text", css, words, x=self._x(x), y=self._y(y), dx=dx, dy=dy))

    def markup(self, summary: str, legend: Sequence[tuple[str, str]] = ()) -> Markup:
        """Return the chart, with a ``summary`` for screen readers and each key's class and name."""
        frame = Plot(self.x, self.y)
        for value, label in self.y.ticks:
            frame.across(value, "grid")
            frame.text(self.x.low, value, label, "tick end", dx=-7)
        for value, label in self.x.ticks:
            frame.upright(value, "grid")
            frame.text(value, self.y.low, label, "tick middle", dy=17)
        frame.across(self.y.low, "axis")
        size = {"width": "100%", "height": str(self.height)}
        svg = tag("svg", "", frame._marks, self._marks, role="img", aria_label=summary, **size)
        return tag(
            "div",
            "chart",
            self.y.title and tag("div", "y-title", self.y.title),
            tag("div", "area" if self.y.ticks else "area bare", svg),
            self.x.title and tag("div", "x-title", self.x.title),
            keys(legend),
        )


def keys(legend: Sequence[tuple[str, str]]) -> Content:
    """Return a legend, from each key's class and name."""
    entries = [tag("span", "", tag("i", f"key {css}"), words) for css, words in legend]
    return tag("div", "legend", entries) if entries else None


def _tip(words: str) -> Content:
    return words and tag("title", "", words)

"""Draws a chart's SVG as a PNG, for Word. It knows the few marks that ``charts`` makes."""

import functools
import importlib.util
import io
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from PIL import Image, ImageDraw, ImageFont

from siltools.reports.formats.pieces import Chart, classes, colours, within

WIDTH = 560
"""Lengths are in the pixels of a web page, 96 to an inch."""
_SCALE = 2.5
_LINE = 17
_LEFT, _RIGHT = 48, 42
_INK, _MUTED, _GREY = "#17263b", "#55657a", "#a9b5c4"
# What the style sheet says by strokes and opacity, as plain colours.
_FIXED = {"grid": "#e1e7ee", "band0": "#f8fafc", "band1": "#ebf1f7", "path": "#1d5fa8"}
_DASHES = {"limit": (6, 4), "average": (2, 3)}
_THIN = ("grid", "axis", "link")


class Picture(NamedTuple):
    png: bytes
    height: int


def picture_of(chart: Chart) -> Picture:
    svg = next(chart.element.iter("svg"))
    above, below = (
        "".join(text for each in within(chart.element, name) for text in each.itertext())
        for name in ("y-title", "x-title")
    )
    keys = list(_legend_lines([key for each in within(chart.element, "legend") for key in each]))
    areas = within(chart.element, "area")
    left = _LEFT if areas and "bare" not in classes(areas[0]) else 18
    top, height = 10 + _LINE * bool(above), int(svg.get("height", "200"))
    foot = top + height + (24 if areas else 4)
    canvas = _Canvas(foot + _LINE * (bool(below) + len(keys)) + 4)
    canvas.frame = left, top, WIDTH - left - _RIGHT, height
    # Bands are see-through on a page, so here they go under the grid.
    for mark in sorted(svg, key=lambda mark: not set(classes(mark)) & {"band0", "band1"}):
        canvas.mark(mark, [])
    canvas.text(2, 13, above, _MUTED)
    canvas.text(WIDTH / 2, foot + 12, below, _MUTED, 0.5)
    for number, line in enumerate(keys, bool(below)):
        canvas.legend(line, foot + 13 + _LINE * number)
    out = io.BytesIO()
    canvas.image.save(out, "PNG", compress_level=3)
    return Picture(out.getvalue(), canvas.height)


@functools.cache
def _font() -> ImageFont.FreeTypeFont:
    """Return DejaVu Sans, which has Greek and Cyrillic. Importing matplotlib would be slow."""
    package = importlib.util.find_spec("matplotlib")
    folder = Path(package.origin or "").parent if package else Path()
    return ImageFont.truetype(folder / "mpl-data/fonts/ttf/DejaVuSans.ttf", round(10.5 * _SCALE))


@functools.lru_cache(maxsize=4096)
def _lettering(text: str) -> Image.Image:
    """Return a line of text as a mask, whose baseline is 12 below its top."""
    mask = Image.new("1", (math.ceil(_font().getlength(text)) + 2, round(16 * _SCALE)))
    ImageDraw.Draw(mask).text((0, 12 * _SCALE), text, 1, _font(), "ls")
    return mask


def _key_width(key: Element) -> float:
    return 36 + _lettering("".join(key.itertext())).width / _SCALE


def _legend_lines(keys: list[Element]) -> Iterator[list[Element]]:
    line: list[Element] = []
    for key in keys:
        if line and sum(map(_key_width, [*line, key])) > WIDTH:
            yield line
            line = []
        line.append(key)
    yield from [line] if line else ()


def _colour(names: list[str]) -> str:
    found = (_FIXED.get(name) or colours("fill").get(name) for name in reversed(names))
    return next(filter(None, found), _GREY)


class _Canvas:
    def __init__(self, height: int) -> None:
        self.height = height
        self.frame = 0, 0, WIDTH, height
        """The left, top, width and height of the area that places are shares of."""
        # With a palette a chart is small, and is written in a few milliseconds.
        self.image = Image.new("P", (round(WIDTH * _SCALE), round(height * _SCALE)), "#ffffff")
        self.draw = ImageDraw.Draw(self.image)

    def _length(self, mark: Element, name: str, axis: int) -> float:
        text = mark.get(name, "0")
        return float(text[:-1]) * self.frame[2 + axis] / 100 if text[-1] == "%" else float(text)

    def _place(self, mark: Element, x: str, y: str) -> tuple[float, float]:
        return self.frame[0] + self._length(mark, x, 0), self.frame[1] + self._length(mark, y, 1)

    def mark(self, mark: Element, around: list[str]) -> None:
        names = around + classes(mark)
        if mark.tag == "line":
            self.line(self._place(mark, "x1", "y1"), self._place(mark, "x2", "y2"), names)
        elif mark.tag == "rect":
            x, y = self._place(mark, "x", "y")
            x += float(re.sub(r"[^-\d.]", "", mark.get("transform", "0")))
            self.box(x, y, self._length(mark, "width", 0), self._length(mark, "height", 1), names)
        elif mark.tag == "circle":
            (x, y), radius = self._place(mark, "cx", "cy"), self._length(mark, "r", 0)
            self.draw.circle((x * _SCALE, y * _SCALE), radius * _SCALE, _colour(names), "#ffffff")
        elif mark.tag == "polyline":
            self._curve(mark, names)
        elif mark.tag == "text":
            x, y = self._place(mark, "x", "y")
            muted = {"tick", "band-name", "unused"}.intersection(names)
            ink = "#ffffff" if "chosen" in names else _MUTED if muted else _INK
            anchor = 0.5 if "middle" in names else 1.0 if "end" in names else 0.0
            x, y = x + self._length(mark, "dx", 0), y + self._length(mark, "dy", 1)
            self.text(x, y, mark.text or "", ink, anchor)
        else:
            for child in mark:
                self.mark(child, names)

    def box(self, x: float, y: float, width: float, height: float, names: list[str]) -> None:
        corners = [edge * _SCALE for edge in (x, y, x + width, y + height)]
        self.draw.rectangle(corners, _colour(names))

    def line(self, start: tuple[float, float], end: tuple[float, float], names: list[str]) -> None:
        length = math.dist(start, end) or 1.0
        dash, gap = next((_DASHES[name] for name in names if name in _DASHES), (length, 0))
        width = 2 if any(name in _THIN for name in names) else 4
        for number in range(math.ceil(length / (dash + gap))):
            first = number * (dash + gap)
            shares = first / length, min((first + dash) / length, 1.0)
            ends = [
                (a + s * (b - a)) * _SCALE for s in shares for a, b in zip(start, end, strict=True)
            ]
            self.draw.line(ends, _colour(names), width)

    def _curve(self, mark: Element, names: list[str]) -> None:
        """A curve's points are in thousandths of the frame."""
        left, top, width, height = self.frame
        pairs = (pair.split(",") for pair in mark.get("points", "").split())
        points = [
            ((left + int(x) * width / 1000) * _SCALE, (top + int(y) * height / 1000) * _SCALE)
            for x, y in pairs
        ]
        if "draws" in names and len(points) > 2:
            self.draw.polygon(points, _colour(names), "#5b92cf")
        elif len(points) > 1:
            self.draw.line(points, _colour(names), 4)

    def text(self, x: float, y: float, words: str, ink: str, anchor: float = 0.0) -> None:
        if words := " ".join(words.split()):
            mask = _lettering(words)
            corner = round(x * _SCALE - anchor * mask.width), round((y - 12) * _SCALE)
            self.draw.bitmap(corner, mask, ink)

    def legend(self, keys: list[Element], y: float) -> None:
        x = (WIDTH - sum(map(_key_width, keys))) / 2
        for key in keys:
            names = classes(key[0])
            if {"curve", "before", *_DASHES}.intersection(names):
                self.line((x, y - 4), (x + 18, y - 4), names)
            else:
                self.box(x + 8, y - 9, 10, 10, names)
            self.text(x + 23, y, "".join(key.itertext()), _MUTED)
            x += _key_width(key)

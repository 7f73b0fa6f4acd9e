"""Builds HTML and SVG. Whatever is not ``Markup`` already is escaped."""

import functools
import re
from collections.abc import Iterable
from importlib import resources
from typing import TypeAlias

from markupsafe import Markup, escape

from siltools.reports.text import printable

Content: TypeAlias = "str | Iterable[Content] | None"

_SMALL_NUMBER = re.compile(r"\d(\.\d{1,20})?e-\d+")

# A sign and a word go with each colour, for print and for the colour-blind.
BADGES = {
    "pass": ("✓", "Pass"),
    "provisional": ("?", "Provisional"),
    "fail": ("✕", "Fail"),
    "invalid": ("!", "Invalid"),
    "no_target": ("○", "No target"),
    "no_design": ("◇", "No design"),
    "error": ("✕", "Error"),
    "question": ("?", "Question"),
    "answered": ("✓", "Answered"),
    "warning": ("▲", "Warning"),
    "note": ("i", "Note"),
    "missing": ("□", "Missing"),
    "changed": ("Δ", "Changed"),
}


def join(content: Content) -> Markup:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str):
        return escape(printable(content))
    return Markup("".join(map(join, content or ())))


def tag(name: str, css: str = "", *content: Content, **attributes: str | float | None) -> Markup:
    """Return an element with a class. An attribute's underscores become hyphens.

    >>> print(tag("td", "id", "<b>", tag("i"), aria_label='"'))
    <td class="id" aria-label="&#34;">&lt;b&gt;<i></i></td>
    """
    written = "".join(
        f' {key.replace("_", "-")}="{escape(value)}"'
        for key, value in {"class": css or None, **attributes}.items()
        if value is not None
    )
    return Markup(f"<{name}{written}>{join(content)}</{name}>")


def unbroken(text: str) -> Markup:
    """Return text in which no line can break between a number and its exponent.

    >>> print(unbroken("<1.5e-4"))
    &lt;<span class="whole">1.5e-4</span>
    """
    if isinstance(text, Markup):
        return text
    return Markup(_SMALL_NUMBER.sub(r'<span class="whole">\g<0></span>', str(join(text))))


def status_words(status: str) -> str:
    return BADGES.get(status, ("", status))[1]


@functools.cache
def badge(status: str) -> Markup:
    """Return a status or a severity as a sign and a word."""
    sign, words = BADGES.get(status, ("", status))
    return tag("span", f"badge {status}", tag("b", "", sign, aria_hidden="true"), words)


def meter(share: float, label: str, css: str = "") -> Markup:
    """Return a bar that is filled to a share [-], with its figure beside it."""
    fill = tag("i", css, style=f"width:{100 * min(max(share, 0.0), 1.0):.1f}%")
    return tag("span", "meter", tag("span", "track", fill), tag("span", "", label))


def percent(share: float) -> str:
    """Return a share, never rounded to all or nothing.

    >>> [percent(share) for share in (0, 0.0002, 0.034, 0.5, 0.996, 0.99999, 1)]
    ['0%', '<0.1%', '3.4%', '50%', '99.6%', '>99.9%', '100%']
    """
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "<0.1%" if share < 0.5 else ">99.9%"
    return f"{share:.1%}" if 0 < share < 0.0995 or 0.99 < share < 1 else f"{share:.0%}"


def asset(name: str) -> str:
    return resources.files("siltools.reports").joinpath("assets", name).read_text(encoding="utf-8")

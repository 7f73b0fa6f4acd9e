"""Reads XML into a tree, with no entities, nothing fetched, and limits on its size."""

import codecs
import re
from dataclasses import dataclass, field
from xml.parsers import expat

from siltools.ingest.limits import MAX_NESTING, MAX_ROWS
from siltools.ingest.opening.delimited import decode

_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]{1,30})")


class MarkupError(ValueError):
    """The XML cannot be read. The message says where, and why."""


@dataclass(slots=True)
class Node:
    """An element, without any namespace prefix."""

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    line: int = 0
    pieces: list[str] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join("".join(self.pieces).split())

    def all(self, *path: str) -> list["Node"]:
        """Return the elements at a path below this one. ``*`` is any tag."""
        nodes = [self]
        for tag in path:
            nodes = [child for node in nodes for child in node.children if tag in (child.tag, "*")]
        return nodes

    def first(self, tag: str) -> "Node":
        """Return the first child with a tag, or an empty element."""
        return next((child for child in self.children if child.tag == tag), None) or Node(tag)


def markup_text(name: str, data: bytes) -> tuple[str, str]:
    """Return an XML file's text, and its encoding if that had to be guessed."""
    text, guess = decode(name, data)
    # Editors save in another encoding and leave the declaration, so it only settles a guess.
    if guess and (declared := _DECLARED.match(data)):
        try:
            return data.decode(codecs.lookup(declared[1].decode()).name), ""
        except (LookupError, ValueError):
            return text, guess
    return text, guess or ""


def parse_markup(text: str) -> Node:
    """Return the root element. Raises ``MarkupError``."""
    body = text.lstrip("\ufeff \t\r\n")
    skipped = text.count("\n", 0, len(text) - len(body))
    parser, open_nodes, count = expat.ParserCreate(), [Node("")], 0

    def refuse(why: str) -> MarkupError:
        return MarkupError(f"line {parser.CurrentLineNumber + skipped}: {why}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if len(open_nodes) > MAX_NESTING:
            raise refuse(f"it is nested deeper than the limit of {MAX_NESTING} levels")
        if (count := count + 1) > MAX_ROWS:
            raise refuse(f"it has more than the limit of {MAX_ROWS:,} elements")
        node = Node(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
        open_nodes[-1].children.append(node)
        open_nodes.append(node)

    def entity(*_: object) -> None:
        raise refuse("it uses entities of its own, which are never expanded")

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_nodes.pop()
    parser.CharacterDataHandler = lambda piece: open_nodes[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(body.rstrip("\x1a\0 \t\r\n"), True)
    except expat.ExpatError as error:
        raise refuse(expat.ErrorString(error.code)) from None
    return open_nodes[0].children[0]

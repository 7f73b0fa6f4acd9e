"""Fault trees in the Open-PSA Model Exchange Format 2.0, for other engines to check our figures.

An exposure that is a sum over tiers becomes a ``periodic-test`` event for each tier. The format has
no event for the rest, such as the common cause of unlike channels, so that is written as the same
formula that ``exact`` uses. Times are in hours.
"""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias, cast
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from siltools.model.notation import every_text
from siltools.plant.equipment import Equipment
from siltools.plant.formulas import Formula, Linear, Value, linear
from siltools.plant.gates import Node, is_defeated
from siltools.plant.joint import causes, mean_pfds
from siltools.plant.tree import tree_of
from siltools.verification.timeline import Clock

_Reference: TypeAlias = tuple[str, str]
"""The kind of a definition, and its name."""
_MARK = "Fault trees written by siltools. Times are in hours."
"""By this, ``own_reports`` tells an export from a user's file."""


class Top(NamedTuple):
    """A top event: all these SIFs are down, given a cause."""

    name: str
    equipment: Equipment
    cause: str = ""


class Written(NamedTuple):
    """What an auditor needs to know of a top gate."""

    name: str
    gate: str
    mission_time: float
    """[h], over which to average it."""
    pfd: float
    """The average that we get [-]."""
    notes: tuple[str, ...]


def open_psa(tops: Sequence[Top]) -> tuple[bytes, list[Written]]:
    """Return a model with a fault tree for each top event, and what was written."""
    root, names = Element("opsa-mef"), _Names()
    SubElement(root, "label").text = _MARK
    gates = [names.new(top.name) for top in tops]
    written = [_Writer(root, names, *pair).write() for pair in zip(tops, gates, strict=True)]
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n", written


class _Names:
    """Makes names that the format allows, and that differ even where letter case is ignored."""

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}

    def new(self, text: str) -> str:
        plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        stem = re.sub(r"[^\w-]+|--+", "_", plain).strip("-_")
        name = stem = stem if stem[:1].isalpha() else f"_{stem}"
        while name.lower() in self.counts:
            self.counts[stem.lower()] += 1
            name = f"{stem}_{self.counts[stem.lower()]}"
        self.counts[name.lower()] = 1
        return name


def _tag(kind: str, /, *children: Element, **attributes: str) -> Element:
    element = Element(kind, attributes)
    element.extend(children)
    return element


def _number(value: float) -> Element:
    return _tag("float", value=f"{value:.12g}")


class _Writer:
    def __init__(self, root: Element, names: _Names, top: Top, gate: str) -> None:
        self.top, self.names, self.gate = top, names, gate
        trees = [tree_of(top.equipment, failed) for failed in causes(top.equipment, top.cause)]
        pfds = [mean_pfds(tree, (frozenset(),))[0] for tree in trees]
        self.pfd = max(pfds)
        self.tree = trees[pfds.index(self.pfd)]
        self.exposures = self.tree.exposures(lambda _, tier: Linear({tier.clock: 1.0}), {})
        self.chances = self.tree.chances(self.exposures, {})
        self.possible = {event: self._can_happen(event) for event in range(len(self.chances))}
        self.titles = list(self._titles())
        self.xml = SubElement(root, "define-fault-tree", name=names.new(f"{gate}-tree"))
        self.references: dict[object, _Reference] = {}
        self.notes: list[str] = []

    def write(self) -> Written:
        label = SubElement(self.xml, "label")
        sifs = " and ".join(sif.name for sif in self.top.equipment.sifs)
        title = f"{sifs} down"
        if failed := ", ".join(self.top.equipment.names(self.tree.failed)):
            title += f", given that {failed} has failed"
        top = self._node(self.tree.top)
        self._define("gate", self.gate, title, _tag(top[0], name=top[1]))
        if any(v.switched is not None for common in self.tree.commons for v in common.votes):
            self.notes.append("A 1oo2D group is one event, with its constant PFD by IEC 61508-6.")
        if not self.tree.is_exact:
            self.notes.append("The tree is past the size that siltools solves: ours is a bound.")
        average = f"Average over {self.tree.horizon:g} hours. siltools gives {self.pfd:.6e}."
        label.text = _printable(" ".join([f"{title}.", average, *self.notes]))
        return Written(self.top.name, self.gate, self.tree.horizon, self.pfd, tuple(self.notes))

    def _titles(self) -> Iterator[tuple[str, str]]:
        """Yield a short name for each event, and what it is in words."""
        items = self.top.equipment.items
        names = [item.name or f"untagged item {place}" for place, item in enumerate(items, 1)]
        yield from ((name, name) for name in names)
        for word, words, events in (
            ("common", "Common cause of", self.tree.commons),
            ("groups", "Common cause between the groups of", self.tree.groups_commons),
            ("spread", "The cause has also taken down", self.tree.spreads),
        ):
            for event in events:
                members = [names[item] for item in event.items]
                yield f"{word}-{members[0]}", f"{words} {', '.join(members)}"

    def _define(self, kind: str, name: str, label: str, body: Element) -> _Reference:
        words = _tag("label")
        words.text = _printable(label)
        self.xml.append(_tag(f"define-{kind}", *([words] if label else []), body, name=name))
        return kind, name

    def _event(self, name: str, label: str, chance: Element) -> _Reference:
        return self._define("basic-event", self.names.new(f"{self.gate}-{name}"), label, chance)

    def _can_happen(self, event: int) -> bool:
        value = (self.exposures if event < len(self.exposures) else self.chances)[event]
        line = linear(value)
        return line is None or max([line.constant, *line.rates.values()]) > 0

    def _node(self, node: Node) -> _Reference:
        if node not in self.references:
            if not is_defeated(node, self.possible):
                self.references[node] = self._event("never", "Nothing can fail", _number(0))
            elif isinstance(node, int):
                self.references[node] = self._leaf(node)
            else:
                inputs = [self._node(n) for n in node.inputs if is_defeated(n, self.possible)]
                self.references[node] = self._vote(node.needed, inputs, "G", "")
        return self.references[node]

    def _vote(self, needed: int, inputs: list[_Reference], name: str, label: str) -> _Reference:
        if len(inputs) == 1:
            return inputs[0]
        for place, (kind, target) in enumerate(inputs):
            if (kind, target) in inputs[:place]:  # The format allows no input twice.
                again = self.names.new(f"{target}-again")
                inputs[place] = self._define("gate", again, "", _tag(kind, name=target))
        kind = {len(inputs): "and", 1: "or"}.get(needed, "atleast")
        body = _tag(kind, *(_tag(each, name=target) for each, target in inputs))
        if kind == "atleast":
            body.set("min", str(needed))
        return self._define("gate", self.names.new(f"{self.gate}-{name}"), label, body)

    def _leaf(self, event: int) -> _Reference:
        name, label = self.titles[event]
        if event in self.tree.failed:
            return self._event(name, f"{label} has failed: it is the cause", _number(1))
        if event < len(self.exposures) and (line := linear(self.exposures[event])):
            return self._vote(1, list(self._tiers(line, name, label)), name, label)
        chance = self.chances[event]
        if isinstance(chance, Formula):
            self.notes.append(f"'{label}' is a formula in the tests' ages: no event type fits.")
            # Engines check that no expression can leave its range, without knowing that it is so.
            ranged = _tag("max", _number(0), _tag("min", _number(1), self._expression(chance)))
            return self._event(name, label, ranged)
        return self._event(name, label, self._expression(chance))

    def _tiers(self, line: Linear, name: str, label: str) -> Iterator[_Reference]:
        for clock, rate in line.rates.items():
            if rate > 0:
                tests = [self._periodic_test(rate, clock, hours) for hours in _intervals(clock)]
                when = every_text(*_intervals(clock))
                found = "tests" if clock.intervals else "the overhaul,"
                yield self._event(
                    f"{name}-{_intervals(clock)[0]:.0f}h",
                    f"{label}: undetected failures, found by {found} {when}",
                    tests[0] if len(tests) == 1 else _tag("min", *tests),
                )
        if line.constant > 0:
            chance = _number(-math.expm1(-line.constant))
            yield self._event(f"{name}-fixed", f"{label}: under repair, or a fixed chance", chance)

    def _periodic_test(self, rate: float, clock: Clock, interval: float) -> Element:
        first = _number(clock.offset or interval)
        return _tag("periodic-test", _number(rate), _number(interval), first, self._time(clock))

    def _time(self, clock: Clock) -> Element:
        """Return the time, which starts over at an overhaul before the end."""
        if clock.overhaul >= self.tree.horizon:
            return _tag("system-mission-time")
        return _remainder(_tag("system-mission-time"), clock.overhaul)

    def _age(self, clock: Clock) -> Element:
        # Before the first test this counts from the start, and the remainder is no less.
        since = _tag("sub", self._time(clock), _number(clock.offset))
        ages = [_remainder(since, hours) for hours in clock.intervals]
        if not ages:
            return self._time(clock)
        early = _tag("lt", self._time(clock), _number(clock.offset))
        tested = ages[0] if len(ages) == 1 else _tag("min", *ages)
        return _tag("ite", early, self._time(clock), tested)

    def _expression(self, value: Value | Clock) -> Element:
        """Return a number, or a parameter, so that what is used again is written once."""
        if not isinstance(value, Linear | Formula | Clock):
            return _number(cast(float, value))
        key = ("age", value) if isinstance(value, Clock) else value
        if key not in self.references:
            if isinstance(value, Clock):
                name, body = "age", self._age(value)
            elif isinstance(value, Linear):
                terms = (
                    _tag("mul", _number(r), self._expression(c)) for c, r in value.rates.items()
                )
                name, body = "exposure", _tag("add", _number(0), _number(value.constant), *terms)
            else:
                name, body = "term", _tag(value.operation, *map(self._expression, value.operands))
            unique = self.names.new(f"{self.gate}-{name}")
            self.references[key] = self._define("parameter", unique, "", body)
        kind, name = self.references[key]
        return _tag(kind, name=name)


def _intervals(clock: Clock) -> tuple[float, ...]:
    return clock.intervals or (clock.overhaul,)


def _remainder(time: Element, period: float) -> Element:
    """The format's own ``mod`` is for whole numbers."""
    whole = _tag("mul", _number(period), _tag("floor", _tag("div", time, _number(period))))
    return _tag("max", _number(0), _tag("sub", time, whole))


def _printable(text: str) -> str:
    """Return text without the characters that XML cannot hold, on one line."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())

"""The probability of a gate, however often an event occurs below it.

What is independent is combined directly. The rest goes into a binary decision diagram (Bryant 1986;
Rauzy 1993), whose probability is a sum of products with no truncation and no cancellation.
"""

import functools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from siltools.plant.equipment import connected
from siltools.plant.gates import Gate, Node, any_of, events_in
from siltools.verification.votes import at_least, tally

MOST_STEPS = 40_000
"""Of building one diagram. Past it, the probability is an upper bound."""
_MOST_VARIABLES = 300  # each is a level of recursion
_FALSE, _TRUE = 0, 1


class Solution(Protocol):
    """A way from the events' probabilities to a gate's. Each is a number or an array."""

    @property
    def is_exact(self) -> bool: ...

    @property
    def size(self) -> int:
        """How many values it holds at once."""

    def __call__(self, chances: Sequence[Any]) -> Any: ...


@dataclass(frozen=True)
class _Event:
    number: int
    is_exact = True
    size = 1

    def __call__(self, chances: Sequence[Any]) -> Any:
        return chances[self.number]


@dataclass(frozen=True)
class _Independent:
    needed: int
    parts: tuple[Solution, ...]

    @property
    def is_exact(self) -> bool:
        return all(part.is_exact for part in self.parts)

    @property
    def size(self) -> int:
        return len(self.parts) + max((part.size for part in self.parts), default=0)

    def __call__(self, chances: Sequence[Any]) -> Any:
        return at_least(self.needed, [p(chances) for p in self.parts]) if self.parts else 0.0


class _Bound(_Independent):
    """Holds for parts that depend on each other, since no failure ever mends anything."""

    is_exact = False

    def __call__(self, chances: Sequence[Any]) -> Any:
        values = [part(chances) for part in self.parts]
        if self.needed == 1:
            return at_least(1, values)  # Esary and Proschan's bound
        if self.needed == len(values):
            return functools.reduce(np.minimum, values)
        return np.minimum(sum(values) / self.needed, 1.0)  # Markov's inequality


@dataclass(frozen=True)
class _Diagram(_Independent):
    nodes: tuple[tuple[int, int, int], ...]
    """A part, and the places of the earlier values that hold if it is down and if it is not."""

    @property
    def size(self) -> int:
        return super().size + len(self.nodes)

    def __call__(self, chances: Sequence[Any]) -> Any:
        down = [part(chances) for part in self.parts]
        up = [1 - chance for chance in down]
        values: list[Any] = [0.0, 1.0]
        for part, high, low in self.nodes:
            value = down[part] if high == _TRUE else down[part] * values[high]
            values.append(value if low == _FALSE else value + up[part] * values[low])
        return values[-1]


class _TooLarge(Exception):
    pass


@functools.lru_cache(maxsize=4096)
def solution_of(node: Node, steps: int = MOST_STEPS) -> Solution:
    """Return how to work out a node's probability, or an upper bound if that takes more steps.

    >>> either = Gate(1, (Gate(2, (0, 1)), Gate(2, (0, 2))))
    >>> solution_of(either)([0.5, 0.5, 0.5]), solution_of(either, steps=0)([0.5, 0.5, 0.5])
    (0.375, 0.4375)
    """
    if isinstance(node, int):
        return _Event(node)
    needed, inputs = node
    apart = _independent_sets(inputs)
    if len(apart) == len(inputs):
        return _Independent(needed, tuple(solution_of(below, steps) for below in inputs))
    if len(apart) > 1 and needed in (1, len(inputs)):
        return _Independent(*_split(node, apart, steps))
    try:
        return _Builder(node, steps).diagram()
    except _TooLarge:
        # The halves share the steps, so that the work stays bounded however many inputs there are.
        middle = len(inputs) // 2
        if needed in (1, len(inputs)):
            return _Bound(*_split(node, [inputs[:middle], inputs[middle:]], steps // 2))
        return _Bound(needed, tuple(solution_of(each, steps // len(inputs)) for each in inputs))


def _split(
    gate: Gate, sets: Sequence[tuple[Node, ...]], steps: int
) -> tuple[int, tuple[Solution, ...]]:
    """Return an OR or an AND as the same gate over these sets of its inputs."""
    is_or = gate.needed == 1
    gates = (some[0] if len(some) == 1 else Gate(1 if is_or else len(some), some) for some in sets)
    return 1 if is_or else len(sets), tuple(solution_of(each, steps) for each in gates)


def _independent_sets(inputs: Sequence[Node]) -> list[tuple[Node, ...]]:
    # An input is known by its place less the count, which is no event's number.
    links = ([place - len(inputs), *events_in(node)] for place, node in enumerate(inputs))
    return [tuple(inputs[key] for key in keys if key < 0) for keys in connected(links)]


class _Builder:
    def __init__(self, top: Gate, steps: int) -> None:
        self.top, self.steps, self.steps_left = top, steps, steps
        self.events = Counter(events_in(top))
        self.copies = Counter(_below(top))
        self.variables: dict[Node, int] = {}
        self.nodes = [(_MOST_VARIABLES, _FALSE, _FALSE), (_MOST_VARIABLES, _TRUE, _TRUE)]
        self.places: dict[tuple[int, int, int], int] = {}
        self.choices: dict[tuple[int, int, int], int] = {}

    def diagram(self) -> _Diagram:
        root = self._gate(self.top)
        used = {root}
        for place in range(root, _TRUE, -1):
            if place in used:
                used.update(self.nodes[place][1:])
        kept = sorted(used - {_FALSE, _TRUE})
        places = {old: new for new, old in enumerate([_FALSE, _TRUE, *kept])}
        nodes = [(v, places[high], places[low]) for v, high, low in (self.nodes[n] for n in kept)]
        parts = tuple(solution_of(node, self.steps) for node in self.variables)
        return _Diagram(0, parts, tuple(nodes))

    def _gate(self, gate: Gate) -> int:
        copies = self.copies[gate]
        own = {n for n in gate.inputs if gate.needed == 1 and self._stands_alone(n, copies)}
        built = [self._input(node) for node in gate.inputs if node not in own]
        built += [self._variable(any_of(own))] if own else []
        # From the last input back, each new variable goes on top, which takes a single step.
        root: int = tally(gate.needed, built[::-1], self._step)
        return root

    def _input(self, node: Node) -> int:
        if isinstance(node, int) or self._stands_alone(node, self.copies[node]):
            return self._variable(node)
        return self._gate(node)

    def _stands_alone(self, node: Node, copies: int) -> bool:
        """Return whether its events occur only in so many copies of it, so that it is one event."""
        inside = Counter(events_in(node))
        return all(self.events[event] == count * max(copies, 1) for event, count in inside.items())

    def _variable(self, node: Node) -> int:
        level = self.variables.setdefault(node, len(self.variables))
        if level >= _MOST_VARIABLES:
            raise _TooLarge
        return self._node(level, _TRUE, _FALSE)

    def _step(self, down: int, fewer: int | None, enough: int | None) -> int:
        return self._choose(down, _TRUE if fewer is None else fewer, enough or _FALSE)

    def _choose(self, test: int, high: int, low: int) -> int:
        """Return the diagram of "if test then high else low"."""
        if test == _TRUE or high == low:
            return high
        if test == _FALSE:
            return low
        if (high, low) == (_TRUE, _FALSE):
            return test
        key = (test, high, low)
        if key not in self.choices:
            if (left := self.steps_left - 1) < 0:
                raise _TooLarge
            self.steps_left = left
            level = min(self.nodes[place][0] for place in key)
            sides = (self.nodes[p][1:] if self.nodes[p][0] == level else (p, p) for p in key)
            down, up = zip(*sides, strict=True)
            self.choices[key] = self._node(level, self._choose(*down), self._choose(*up))
        return self.choices[key]

    def _node(self, level: int, high: int, low: int) -> int:
        if high == low:
            return high
        if (node := (level, high, low)) not in self.places:
            self.places[node] = len(self.nodes)
            self.nodes.append(node)
        return self.places[node]


def _below(gate: Gate) -> Iterator[Node]:
    for node in gate.inputs:
        yield node
        if isinstance(node, Gate):
            yield from _below(node)

"""The logic of a fault tree: voting gates over numbered events."""

import functools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias


class Gate(NamedTuple):
    """Down if at least ``needed`` of its inputs are: 1 for OR, and all of them for AND."""

    needed: int
    inputs: tuple["Node", ...]


Node: TypeAlias = Gate | int
NEVER = Gate(1, ())


def any_of(inputs: Iterable[Node]) -> Node:
    """Return an OR gate, with those below it merged in.

    >>> any_of([2, any_of([1, 2]), NEVER])
    Gate(needed=1, inputs=(1, 2))
    """
    return _any_of(frozenset(inputs))


@functools.lru_cache(maxsize=2**14)
def _any_of(inputs: frozenset[Node]) -> Node:
    merged = sorted({term for node in inputs for term in _terms(node)}, key=_order)
    return merged[0] if len(merged) == 1 else Gate(1, tuple(merged))


def at_least_of(needed: int, inputs: Iterable[Node]) -> Node:
    """Return a voting gate. What takes down all its inputs is lifted out, and so occurs once.

    >>> at_least_of(2, [any_of([0, 1]), any_of([0, 2])])
    Gate(needed=1, inputs=(0, Gate(needed=2, inputs=(1, 2))))
    """
    return any_of(inputs) if needed == 1 else _at_least_of(needed, tuple(inputs))


@functools.lru_cache(maxsize=2**12)
def _at_least_of(needed: int, nodes: tuple[Node, ...]) -> Node:
    common = set.intersection(*(set(_terms(node)) for node in nodes))
    rest = [any_of(set(_terms(node)) - common) for node in nodes]
    rest = sorted((node for node in rest if node != NEVER), key=_order)
    if len(rest) < needed:
        return any_of(common)
    if len(rest) == needed:
        rest = list(dict.fromkeys(rest))
        needed = len(rest)
    return any_of([*common, Gate(needed, tuple(rest))])


def events_in(node: Node) -> Iterator[int]:
    """Yield each event as often as it occurs."""
    if isinstance(node, int):
        yield node
    else:
        for below in node.inputs:
            yield from events_in(below)


def is_defeated(node: Node, down: Mapping[int, Any]) -> Any:
    """Return whether these events alone take the node down. Each is a bool, or an array of them."""
    if isinstance(node, int):
        return down.get(node, False)
    return sum(is_defeated(below, down) for below in node.inputs) >= node.needed


def _terms(node: Node) -> tuple[Node, ...]:
    return node.inputs if isinstance(node, Gate) and node.needed == 1 else (node,)


def _order(node: Node) -> tuple[int, str]:
    return (node, "") if isinstance(node, int) else (2**62, repr(node))

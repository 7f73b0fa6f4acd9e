"""A risk graph's calibration, from a shipped file or the company's own."""

import importlib.resources
import itertools
import math
import tomllib
from collections.abc import Collection
from typing import Any

from siltools.model.bands import LEVEL_LABELS
from siltools.model.calibration import PARAMETERS, Calibration, Scale, code_key
from siltools.model.errors import UnusableError
from siltools.model.sources import Snapshot

SHIPPED = ("offshore", "iec61511")
_Rules = tuple[tuple[tuple[str | None, ...], int], ...]


def read_calibration(snapshot: Snapshot, name: str) -> Calibration:
    """Return the shipped calibration of this name, else the one in that file of the project."""
    if name in SHIPPED:
        return shipped_calibration(name)
    if name not in snapshot.files:
        raise UnusableError(
            f'project.toml: risk_graph = "{name}" names no file of the project. Give the path '
            f"of a calibration file from the project's folder, or {' or '.join(SHIPPED)}."
        )
    try:
        return _calibration(name, tomllib.loads(snapshot.files[name].decode("utf-8-sig")))
    except UnicodeDecodeError as error:
        raise UnusableError(f"{name}: it is not UTF-8 text. Save it as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise UnusableError(f"{name}: mend its TOML: {error}.") from error
    except ValueError as error:
        raise UnusableError(f"{name}: {error}.") from error


def shipped_calibration(name: str = "offshore") -> Calibration:
    """Return the ``offshore`` or the ``iec61511`` calibration."""
    return _calibration(name, _shipped_tables(name))


def _shipped_tables(name: object) -> dict[str, Any]:
    if name not in SHIPPED:
        raise ValueError(f"no calibration {name!r} is shipped. Use {' or '.join(SHIPPED)}")
    file = importlib.resources.files("siltools_data") / "calibrations" / f"{name}.toml"
    return tomllib.loads(file.read_text(encoding="utf-8"))


def _calibration(name: str, tables: dict[str, Any]) -> Calibration:
    sections = (*PARAMETERS, "paths")
    _refuse_unknown(tables, ("based_on", *sections), "the file")
    base = _shipped_tables(tables["based_on"]) if "based_on" in tables else {}
    merged = {}
    for section in sections:
        table = tables.get(section, {} if base else None)
        if not isinstance(table, dict):
            raise ValueError(
                f"it has no table [{section}]. Add one, or start the file with based_on = "
                f'"{SHIPPED[0]}" to take what it leaves out from that calibration'
            )
        # New classes void the base's edges, and new paths replace all of the base's.
        replaces = "classes" in table or (section == "paths" and bool(table))
        merged[section] = table if replaces else {**base.get(section, {}), **table}
    scales = tuple(_scale(parameter, merged[parameter]) for parameter in PARAMETERS)
    rules = _rules(merged["paths"], scales)
    _check_paths(rules, scales)
    return Calibration(name, scales, rules)


def _refuse_unknown(table: dict[str, Any], known: Collection[str], place: str) -> None:
    for key in table:
        if key not in known:
            raise ValueError(f"{place} has an unknown key {key!r}. It takes {', '.join(known)}")


def _scale(parameter: str, table: dict[str, Any]) -> Scale:
    place = f"[{parameter}]"
    _refuse_unknown(table, ("classes", "edges", "top", "aliases"), place)
    classes, edges = table.get("classes"), table.get("edges", [])
    top, aliases = table.get("top"), table.get("aliases", {})
    if not (isinstance(classes, list) and classes and all(map(_is_word, classes))):
        raise ValueError(f"{place} needs classes: one quoted word each, the mildest first")
    if not (isinstance(aliases, dict) and all(name in classes for name in aliases.values())):
        raise ValueError(f'{place} aliases must each name a class: {{ X = "{classes[0]}" }}')
    labels = [code_key(label) for label in (*classes, *aliases)]
    if len(set(labels)) < len(labels):
        raise ValueError(f"{place} gives one label twice. Make its classes and aliases differ")
    if not (isinstance(edges, list) and len(edges) in (0, len(classes) - 1) and _rise(edges)):
        raise ValueError(
            f"{place} needs {len(classes) - 1} edges, one between each two classes: "
            "rising numbers above 0"
        )
    if top is not None and not _rise([*edges, top]):
        raise ValueError(f"{place} top must be a number above the last edge")
    return Scale(
        tuple(classes),
        tuple(map(float, edges)),
        None if top is None else float(top),
        tuple(sorted(aliases.items())),
    )


def _is_word(value: object) -> bool:
    return isinstance(value, str) and value.split() == [value]


def _rise(values: list[Any]) -> bool:
    """Return whether these are finite numbers that rise from above 0."""
    numbers = all(type(value) in (int, float) for value in values)
    return numbers and all(a < b for a, b in itertools.pairwise([0, *values, math.inf]))


def _rules(paths: dict[str, Any], scales: tuple[Scale, ...]) -> _Rules:
    *branches, demand = scales
    rules = []
    for path, labels in paths.items():
        words = path.split()
        classes = [scale.named(word) for scale, word in zip(branches, words, strict=False)]
        if None in classes or not 0 < len(words) <= len(branches):
            example = " ".join(scale.classes[-1] for scale in branches)
            raise ValueError(
                f'[paths] "{path}" is no path. Give a severity class, then the exposure and '
                f'avoidance classes where they matter, such as "{example}"'
            )
        levels = [str(label) for label in labels] if isinstance(labels, list) else []
        if len(levels) != len(demand.classes) or not set(levels) <= set(LEVEL_LABELS):
            raise ValueError(
                f'[paths] "{path}" needs a level for each of {", ".join(demand.classes)}. '
                f"The levels are {', '.join(LEVEL_LABELS)}"
            )
        classes += [None] * (len(branches) - len(classes))
        rules += [
            ((*classes, rate), LEVEL_LABELS.index(label) - 1)
            for rate, label in zip(demand.classes, levels, strict=True)
        ]
    return tuple(sorted(rules, key=repr))


def _check_paths(rules: _Rules, scales: tuple[Scale, ...]) -> None:
    """Refuse a graph with a gap or a fork, or in which a worse class gives a lower level."""
    levels: dict[tuple[str, ...], int] = {}
    for terms, level in rules:
        choices = [(t,) if t else scale.classes for t, scale in zip(terms, scales, strict=True)]
        for path in itertools.product(*choices):
            if path in levels:
                raise ValueError(f'[paths] covers "{" ".join(path[:-1])}" twice. Remove one')
            levels[path] = level
    for path in itertools.product(*(scale.classes for scale in scales)):
        if path not in levels:
            raise ValueError(f'[paths] lacks "{" ".join(path[:-1])}". Add it')
        for place, scale in enumerate(scales):
            step = max(scale.classes.index(path[place]) - 1, 0)
            milder = (*path[:place], scale.classes[step], *path[place + 1 :])
            if levels[milder] > levels[path]:
                raise ValueError(
                    f"[paths] gives {' '.join(path)} a lower level than {' '.join(milder)}. "
                    "List classes from the mildest, and each path's levels from the rarest demand"
                )

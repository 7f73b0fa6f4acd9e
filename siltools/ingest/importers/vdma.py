"""Reads a maker's library of machinery safety figures, in the XML format of VDMA 66413."""

import dataclasses
import hashlib
import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from siltools.ingest.importers.markup import MarkupError, Node, markup_text, parse_markup
from siltools.ingest.importers.vdma_figures import read_figures
from siltools.ingest.recognising import table_named
from siltools.model.errors import UnusableError
from siltools.model.fields import Origin, fold
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.machines import MachineDevice

_ROOT = re.compile(r"<(?:\w+:)?VDMA66413[\s>/]")
_NO_LABEL = ("", "#notapplicable", "n/a", "-")
_ROLES = {"InputFunction": "input", "LogicFunction": "logic", "OutputFunction": "output"}
_FIGURES = ("device_type", "category", "pl", "sil_cl", "pfh", "mttfd", "b10d", "service_life")


def read_library(name: str, data: bytes) -> tuple[list[MachineDevice], list[Finding]]:
    """Return a record for each use case. XML of another kind gives only a finding.

    A use case that cannot be read is kept with its ``problem``, and is an error only for a part
    that names it: the user cannot mend a maker's file.

    Raises:
        UnusableError: It is such a library, but is not well formed or passes a limit.
    """

    def tell(code: str, message: str, line: int | None = None) -> Finding:
        return dataclasses.replace(finding(code, message, subject=name), file=name, row=line)

    try:
        text, guess = markup_text(name, data)
    except UnusableError:
        text, guess = data.decode("latin-1"), ""  # Enough to tell a damaged library by.
    if not text.strip():
        return [], [tell("unread_table", "It is empty: get it again, or remove it.")]
    if not _ROOT.search(text):
        named = table_named(posixpath.splitext(posixpath.basename(name))[0])
        message = "It is no VDMA 66413 library. If it holds a table, save it as xlsx or CSV."
        return [], [tell("unread_table" if named else "unused_file", message)]
    try:
        root = parse_markup(text)
    except MarkupError as error:
        raise UnusableError(f"{name}, {error}. Get the library again from its maker.") from None

    devices: list[MachineDevice] = []
    findings, unknown = [], Counter[str]()
    for maker in root.all("Manufacturer"):
        words = _translations(maker)
        for node in maker.all("Devices", "Device"):
            found = list(_use_cases(node, maker.first("Name").text, words, name, unknown))
            devices += found
            if not found:
                message = "The device has no use case, and so no figures."
                findings.append(tell("no_use_case", message, node.line))
    devices = _with_distinct_ids(devices)
    for device in (device for device in devices if device.problem):
        message = f"'{device.device_id}' cannot be used: {device.problem}"
        findings.append(finding("unusable_use_case", message, device))
    if unknown:
        fields = ", ".join(f"{tag} ({count})" for tag, count in sorted(unknown.items()))
        message = f"These figures are not known, and are not used: {fields}."
        findings.append(tell("unknown_figures", message))
    if guess:
        message = f"It is not UTF-8, and was read as {guess}. Check its accented letters."
        findings.append(tell("code_page", message))
    message = f"Its {len(devices):,} use case(s) are in machine_devices, for parts to name."
    return devices, [*findings, tell("library_read" if devices else "empty_library", message)]


def _translations(maker: Node) -> dict[tuple[str, str], str]:
    """Return the text for each kind of label and key."""
    entries = maker.all("Language", "*", "*")
    return {(entry.tag, entry.attributes.get("Key", "")): _best_text(entry) for entry in entries}


def _best_text(node: Node) -> str:
    """Return the English text, else the first."""
    texts = [text for text in node.all("Text") if text.text]
    english = (t for t in texts if t.attributes.get("LanguageKey", "").lower().startswith("en"))
    return next(english, texts[0]).text if texts else node.text


def _label(node: Node, kind: str, words: dict[tuple[str, str], str]) -> str:
    key = node.attributes.get("Key", "")
    text = words.get((kind, key)) or _best_text(node) or " ".join(key.split())
    return "" if text.lower() in _NO_LABEL or key.lower() == _NO_LABEL[1] else text


def _use_cases(
    device: Node, maker: str, words: dict[tuple[str, str], str], file: str, unknown: Counter[str]
) -> Iterator[MachineDevice]:
    name, group, description, revision = (
        _label(device.first(tag), tag, words)
        for tag in ("Name", "Group", "Description", "Revision")
    )
    number = device.first("PartNumber").text or device.first("Identifier").text or name
    for case in device.all("UseCases", "UseCase"):
        levels = (_label(level, "Constraint", words) for level in case.all("Constraints", "*"))
        labels = [label for label in levels if label]
        roles = [_ROLES.get(n.tag, "") for n in case.all("Function", "*") if _is_true(n)]
        # The id has no separator of a CSV file in it, and outlives a new order of the use cases.
        path = "/".join([f"{number} {revision}".strip(), *(labels or ["any use"])])
        figures, strangers = read_figures(case)
        unknown.update(strangers)
        yield MachineDevice(
            origin=Origin(file, "", case.line),
            device_id=" ".join(re.sub('[,;"|]', " ", path).split()),
            maker=maker,
            part_number=number,
            revision=revision,
            device_name=name,
            description=" ".join([description, _label(case.first("Info"), "Info", words)]).strip(),
            device_group=group,
            use_case=", ".join(labels),
            device_role=", ".join(filter(None, roles)),
            archived=_is_true(device.first("Archive")),
            **figures,
        )


def _is_true(node: Node) -> bool:
    return node.text.lower() in ("true", "1")


def _with_distinct_ids(devices: list[MachineDevice]) -> list[MachineDevice]:
    """Merge repeats. Use cases that differ under one name each get a mark of their figures."""
    namesakes: dict[tuple[str, str], dict[str, MachineDevice]] = defaultdict(dict)
    for device in devices:
        figures = [getattr(device, name) for name in (*_FIGURES, "device_role", "problem")]
        variants = namesakes[device.maker, fold(device.device_id)]
        if variants.setdefault(repr(figures), device).archived and not device.archived:
            variants[repr(figures)] = device
    return [
        dataclasses.replace(device, device_id=f"{device.device_id}/{_mark(figures)}")
        if len(variants) > 1
        else device
        for variants in namesakes.values()
        for figures, device in variants.items()
    ]


def _mark(figures: str) -> str:
    return hashlib.sha256(figures.encode()).hexdigest()[:6]

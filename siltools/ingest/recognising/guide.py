"""What is known of a sheet before it is looked at: what the user says, and what others hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from siltools.ingest.cells.words import plain
from siltools.ingest.layout import Shape
from siltools.ingest.layout_file import Pin
from siltools.ingest.recognising.vocabulary import is_known_header
from siltools.model.fields import Record


@dataclass(frozen=True)
class Guide:
    own: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """From project.toml: for each table, the user's headers and what each stands for."""
    told: type[Record] | None = None
    """From project.toml: the table that the sheet is."""
    pins: tuple[Pin, ...] = ()
    """From layout.toml: the sheet's regions."""
    designed: bool = False
    """Whether another sheet gives the SIFs' hardware."""
    in_service: bool = False
    """Whether the project has that setting, and so means to have logs."""
    devices: frozenset[str] | None = None
    """Where none does, the folded ids of the project's devices."""

    def pinned(self, *shapes: Shape) -> list[Pin]:
        return [pin for pin in self.pins if pin.shape in shapes]

    def after(self, pin: Pin | None) -> "Guide":
        """Return the guide for the next table, which takes another of like pins if there is one."""
        return replace(self, pins=tuple(sorted(self.pins, key=lambda each: each is pin)))

    @cached_property
    def names(self) -> frozenset[str]:
        """Every header and label that is pinned."""
        return frozenset(plain(name) for pin in self.pins for name in pin.columns)

    def is_header(self, text: str) -> bool:
        return is_known_header(text) or bool(self.pins and plain(text.rstrip(": ")) in self.names)

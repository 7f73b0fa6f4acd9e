"""A project's files, as bytes."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Snapshot:
    """Everything that a run reads, read once, so that a save midway cannot mix two versions.

    It is stored with the run, and is all that a replay needs.
    """

    name: str
    """The name of the project's folder or file."""
    files: Mapping[str, bytes] = field(repr=False)
    """Contents by path from the project's folder, with forward slashes. Settings, calibration
    and tables kept elsewhere are among them."""
    unread: tuple[str, ...] = ()
    """Files in the folder of a kind that holds no table. Each gets a note."""

    def digest(self) -> str:
        """Return a SHA-256 that changes when the name or content of any file that is read does."""
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        return hashlib.sha256(json.dumps(hashes, sort_keys=True).encode()).hexdigest()

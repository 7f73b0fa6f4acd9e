"""The hashes of stored rows. Changing them would fail the audit of every stored run."""

import hashlib
import json
from collections.abc import Iterable, Sequence

from siltools.store.views import Values

_ENCODER = json.JSONEncoder(
    sort_keys=True, separators=(",", ":"), default=lambda data: hashlib.sha256(data).hexdigest()
)


def row_hash(names: Sequence[str], owner: str | None, values: Values) -> bytes:
    """Return the SHA-256 of a row as JSON. Nulls are left out, so a new column changes none."""
    content = {name: value for name, value in zip(names, values, strict=True) if value is not None}
    return hashlib.sha256(_ENCODER.encode([owner, content]).encode()).digest()


def view_hash(row_hashes: Iterable[bytes]) -> str:
    """Return the SHA-256 over a view's rows, in any order."""
    return hashlib.sha256(b"".join(sorted(row_hashes))).hexdigest()

"""Writes the files that commands give out."""

import tempfile
from pathlib import Path

from siltools.model.errors import UnusableError


def write_whole(path: Path, content: bytes) -> None:
    """Write a file whole or not at all."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=path.parent) as scratch:
            whole = Path(scratch, "draft")
            whole.write_bytes(content)
            whole.replace(path)
    except OSError as error:
        raise UnusableError(
            f"{path} cannot be written: {error.strerror}. If a program has it open, close it."
        ) from None

"""What lets a rerun keep a result."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class Fingerprint(Row):
    """A hash of all that each function's results depend on. They are reused while it holds."""

    view = "fingerprints"
    order = ("owner",)

    owner: str = output("The function, such as sif:PSHH-101")
    fingerprint: str = output("SHA-256 of its inputs, the settings and the methods' version")

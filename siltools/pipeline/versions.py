"""The software that a result came from."""

import functools
import hashlib
import platform
from importlib import metadata, resources
from pathlib import Path

import siltools

_PACKAGES = (
    "duckdb",
    "great-expectations",
    "numpy",
    "pandas",
    "prefect",
    "pymoo",
    "python-calamine",
    "scipy",
)
_PRESENTATION = ("cli", "reports")


@functools.cache
def package_versions() -> dict[str, str]:
    versions = {name: metadata.version(name) for name in _PACKAGES}
    return {"python": platform.python_version(), "siltools": siltools.__version__, **versions}


@functools.cache
def method_hash() -> str:
    """Return a SHA-256 over all code and data that results depend on.

    A version number would have to be raised by hand, and a forgotten one would keep a wrong
    result alive after its fix.
    """
    root = Path(siltools.__file__).parent
    paths = (*root.rglob("*.py"), *root.rglob("*.toml"))
    sources = {path.relative_to(root).as_posix(): path for path in paths}
    digest = hashlib.sha256()
    for name in sorted(sources):
        if name.partition("/")[0] not in _PRESENTATION:
            digest.update(name.encode() + sources[name].read_bytes())
    calibrations = resources.files("siltools_data").joinpath("calibrations").iterdir()
    for calibration in sorted(calibrations, key=lambda file: file.name):
        digest.update(calibration.read_bytes())
    for package in ("numpy", "scipy"):
        digest.update(metadata.version(package).encode())
    return digest.hexdigest()

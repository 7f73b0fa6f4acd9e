"""What pyproject.toml promises of Python holds. ``make lowest`` does so for the packages."""

import tomllib
from importlib import metadata

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from support.projects import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PYTHONS = list(SpecifierSet(PROJECT["requires-python"]).filter(f"3.{n}" for n in range(40)))


def test_no_locked_dependency_ends_before_the_newest_python_that_we_allow():
    for needed in map(Requirement, PROJECT["dependencies"]):
        allowed = SpecifierSet(metadata.metadata(needed.name).get("Requires-Python", ""))
        assert PYTHONS[-1] in allowed, needed.name


def test_the_readme_and_the_makefile_give_the_same_range():
    for name in ("README.md", "Makefile"):
        text = (ROOT / name).read_text(encoding="utf-8")
        assert f"Python {PYTHONS[0]} to {PYTHONS[-1]}" in text

"""SCRAM, an independent fault-tree engine."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")


def scram_pfds(path, hours, step=2):
    """Return the PFDavg of each top gate of an Open-PSA file."""
    flags = ["--bdd", "--probability", "1", "--sil", "1", "--mission-time", f"{hours:g}"]
    ran = subprocess.run(["scram", *flags, "--time-step", str(step), path], capture_output=True)
    assert ran.returncode == 0, ran.stderr.decode()
    found = ElementTree.fromstring(ran.stdout).iter("safety-integrity-levels")
    return {each.get("name"): float(each.get("PFD-avg")) for each in found}

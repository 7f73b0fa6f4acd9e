"""Run by ``make lowest``, among the lowest versions that pyproject.toml allows.

It checks that each lower bound is the version installed, and takes an example through Prefect.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version

SILTOOLS = Path(sys.executable).with_name("siltools")
COMMANDS = (
    "init plant --example meg-pump",
    "run plant --draws 1000",
    "run plant --draws 2000 --dask local",
    "audit --replay 1",
    "report --out plant/report.xlsx",
    "status",
)


def untrue_bounds():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    for needed in map(Requirement, project["dependencies"]):
        (bound,) = (clause.version for clause in needed.specifier if clause.operator == ">=")
        if Version(installed := metadata.version(needed.name)) != Version(bound):
            yield f"{needed}: the lowest that goes with the others is {installed}"


def see_a_change_published_by_a_schedule():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    with Path("plant/project.toml").open("a") as settings:
        settings.write("\n")
    words = [SILTOOLS, "schedule", "plant", "--every", "1h", "--timezone", "Europe/Oslo"]
    with subprocess.Popen([*words, "--port", port]) as schedule:
        try:
            deadline = time.monotonic() + 400
            while subprocess.run([SILTOOLS, "status"], capture_output=True, check=False).returncode:
                if schedule.poll() is not None or time.monotonic() > deadline:
                    sys.exit("The schedule published nothing.")
                time.sleep(3)
        finally:
            schedule.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(PREFECT_HOME=f"{folder}/prefect", PREFECT_API_URL="")
        for words in COMMANDS:
            subprocess.run([SILTOOLS, *words.split()], check=True, timeout=600)
        see_a_change_published_by_a_schedule()
    sys.exit("\n".join(untrue_bounds()) or 0)

"""Writes the made-up plant to a folder."""

import argparse
from pathlib import Path

from .generate import write_plant

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("directory", type=Path)
parser.add_argument("sifs", type=int, nargs="?", default=400)
arguments = parser.parse_args()
write_plant(arguments.directory, arguments.sifs)

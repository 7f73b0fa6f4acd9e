"""A risk graph's calibration."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Calibration:
    name: str

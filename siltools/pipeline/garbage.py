"""Tunes the garbage collector of our own processes, never that of a caller's."""

import gc


def collect_garbage_rarely() -> None:
    """Spare a process of ours the collector's passes over rows, which hold no cycles."""
    gc.set_threshold(200_000, 50, 100)

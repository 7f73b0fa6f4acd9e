"""Tunes the garbage collector of our own processes, never that of a caller's."""

import gc


def collect_garbage_rarely(*, short_lived: bool = False) -> None:
    """Spare a process of ours the collector's passes over rows, which hold no cycles.

    One that ends with its run can afford to leave more garbage.
    """
    gc.set_threshold(2_000_000 if short_lived else 200_000, 50, 100)

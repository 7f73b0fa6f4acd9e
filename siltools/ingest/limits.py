"""The sizes past which a project is refused at once, before it can exhaust the machine."""

MAX_FILE_BYTES = 200 * 10**6
MAX_UNPACKED_BYTES = 10**9
MAX_ROWS = 1_000_000
MAX_ROWS_ABOVE_HEADER = 100
MAX_CELLS = 50_000_000
"""In the rectangle from A1 to a sheet's last filled cell, which is held in memory whole."""
MAX_SIFS = 100_000
MAX_DRAWS = 1_000_000
MAX_NESTING = 100
"""Levels of JSON or XML."""

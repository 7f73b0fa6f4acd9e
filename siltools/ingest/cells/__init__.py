"""What one cell's text says: numbers, units, votings and the usual phrases."""

from siltools.ingest.cells.parsing import parse_cell

__all__ = ["parse_cell"]

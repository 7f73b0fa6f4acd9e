"""Files to typed tables, each cell with its file, sheet and row."""
